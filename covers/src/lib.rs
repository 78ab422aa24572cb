//! Coverability without a solver: least weights, the winning region of a Büchi specification, and
//! the trees that certificates describe (Chatterjee and Piterman, *Coverability: Realizability
//! Lower Bounds*).

mod directed_weights;
mod distribution;
mod flow_bounds;
mod least_weights;
mod missing_word;
mod omega_word;
mod ranking;
mod transport;
mod tree_arena;
mod unfolding;

pub use distribution::Distribution;
pub use flow_bounds::{crowded_word, uniform_ranking};
pub use least_weights::{LeastWeights, least_weights};
pub use missing_word::missing_word;
pub use omega_word::{OmegaWord, unacceptable_word};
pub use ranking::Ranking;
pub use tree_arena::TreeArena;
pub use unfolding::{LabelledNode, Node, Unfolding, unfold};
