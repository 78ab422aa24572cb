//! What the command line shares with the library beside the public interface: files, processes,
//! memory and wording. None of it poses, solves or shows a problem, and none of it is stable.

pub use crate::formats::names::{file_stem, quoted};
pub use crate::formats::read::partition::{entries, file_beside as part_file_beside};
pub use crate::formats::write::table::columns;
pub use crate::model::wording::counted;
pub use crate::model::{FileId, VERSION, extension};
pub use crate::runtime::memory::address_cap;
pub use crate::runtime::process::{find_program, split_command};

/// Files that are written whole or not at all.
pub mod output {
    pub use crate::formats::write::output::{Draft, over_input, print, whole_path, write};
}

/// For an allocator to which the system refuses memory.
pub mod refusal {
    pub use crate::runtime::refusal::{MESSAGE, report};
}
