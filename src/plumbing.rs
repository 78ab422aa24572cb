//! What the command line and the Python package share with the library beside the public interface:
//! files, processes, memory and wording. None of it poses, solves or shows a problem, and none of
//! it is stable.

pub use crate::backend::require_suited;
pub use crate::formats::names::{file_stem, quoted};
pub use crate::formats::read::partition::{entries, file_beside as part_file_beside};
pub use crate::formats::write::code::require_prefix;
pub use crate::formats::write::table::columns;
pub use crate::formats::write::text_answer::changes as changes_as_text;
pub use crate::formats::write::wishes::text as wishes_as_text;
pub use crate::model::query::as_traces as queries_as_traces;
pub use crate::model::wording::counted;
pub use crate::model::{FileId, VERSION, extension};
pub use crate::runtime::memory::address_cap;
pub use crate::runtime::process::{find_program, split_command};

pub use crate::runtime::stragglers::wait_for_stragglers;
pub use crate::runtime::system;
pub use boundsynth_data::budget::fork::PerProcess;
pub use boundsynth_data::tuning;

/// The text of a file, decoded and with uniform line ends.
pub fn text_of(input: &crate::model::Input) -> &str {
    input.text()
}

/// Files that are written whole or not at all.
pub mod output {
    pub use crate::formats::write::output::{Draft, over_input, print, whole_path, write};
}

/// For an allocator to which the system refuses memory, and for a thread that it refuses.
pub mod refusal {
    pub use crate::runtime::refusal::{MESSAGE, make_room, report, set_room_to_unwind_aside};
    pub use crate::runtime::{NO_THREAD, is_worker};
}

/// Answers and runs as bytes, for another process.
pub mod pickling {
    pub use crate::api::pickling::{load_answer, load_run, save_answer, save_run};
}
