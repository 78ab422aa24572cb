//! Witnesses as plain data, with names in place of variables. They hold no BDD, so they can go to
//! any thread.

mod certificate;
mod circuit;
mod guard;
mod machine;
mod play;
mod tree;

pub use certificate::{Certificate, Flow, Group, RankedWeight, WeightDistribution, WeightRanking};
pub use circuit::{Circuit, Node, Wire};
pub use guard::Guard;
pub use machine::{Edge, Machine};
pub use play::{Lasso, Step};
pub use tree::{Child, Tree, TreeState};
