//! Puts each witness and argument before the checker, and ends the job if the checker refuses it.

mod arguments;
mod causes;
mod circuits;
mod machines;
mod refusal;
mod trees;

pub use arguments::{
    beats_at_hole, has_small_plays, if_affordable, plays_starting_with, plays_writing,
    require_endless_word, require_lost_root, require_two_labels, require_violation_by,
};
pub use causes::{hints_involved, keeps_to, only_broken_trace};
pub use circuits::{has_circuit_play, lost_circuit_play, require_same_machine, verify_circuit};
pub use machines::{
    CHECKED_FIRST, broken_hint, play_with, property_for, require_lost, require_opponents,
    require_shape, require_size, require_winning, verify, with_hints,
};
pub use refusal::refuse;
pub use trees::{
    require_covering, require_crowded, require_distribution, require_obeying, require_ranking,
    require_shortage,
};
