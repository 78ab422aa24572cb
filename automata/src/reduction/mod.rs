//! Makes machines smaller without a solver: by merging states, and by redirecting edges where the
//! goal allows it.

mod cycle_search;
mod merging;
mod product;
mod redirection;

pub use merging::{compacted, merged_across_holes, without_bisimilar};
pub use redirection::{Order, redirected};
