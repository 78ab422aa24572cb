//! What the `winning_region` says of hints. It tells in each single state which moves keep the game
//! won. On it, `covering` is a second game that spells the words of a language.

pub mod covering;
pub mod detour;
pub mod lost_cycles;
pub mod winning_region;
