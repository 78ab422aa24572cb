//! Coverability without a solver: least weights, the winning region of a Büchi specification, and
//! the trees that certificates describe (Chatterjee and Piterman, *Coverability: Realizability
//! Lower Bounds*).

mod arena;
mod directed_weights;
mod distribution;
mod endless_word;
mod flow_bounds;
mod least_weights;
mod missing_word;
mod ranking;
mod transport;
mod unfolding;

pub use arena::Arena;
pub use distribution::Distribution;
pub use endless_word::{EndlessWord, unacceptable_word};
pub use flow_bounds::{crowded_word, uniform_ranking};
pub use least_weights::{LeastWeights, least_weights};
pub use missing_word::missing_word;
pub use ranking::Ranking;
pub use unfolding::{LabelledNode, Node, Unfolding, unfold};
