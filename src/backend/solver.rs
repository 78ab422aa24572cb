//! What a backend must be able to do.

use crate::model::Confirmation;
use boundsynth_encodings::{Lit, Model, Sink, Size};

/// What a search asks of its solver, by which that is chosen and set up. Only sums take more of
/// integers than their differences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    FewHardCalls,
    /// Large formulas and little search, where CaDiCaL's simplification does not pay.
    ManyEasyCalls,
    Sums,
}

/// A sink that can solve what it was given.
pub trait Solver: Sink {
    /// A model under the assumptions, or `None` if there is none. Anything else stops the work.
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model>;

    /// What the checker has confirmed of the last refutation.
    fn confirmation(&self) -> Confirmation {
        Confirmation::TRUSTED
    }

    /// Whether a call profits from the earlier ones.
    fn is_incremental(&self) -> bool {
        true
    }

    fn version(&self) -> String;
}
