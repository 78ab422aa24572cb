//! What every encoding offers. The search and `export` both go through this.

use crate::constraints::{Encoder, Model};

/// A problem as constraints. The value holds the problem, and each call gives a bound on the size of
/// its solution (as in Faymonville, Finkbeiner, Rabe and Tentrup, *Encodings of bounded synthesis*).
pub trait Encoding {
    /// The variables that hold a solution. A search may add constraints through them.
    type Variables;
    type Solution;

    /// What a model is, in words, such as "a weight distribution".
    fn sought(&self, bound: usize) -> String;

    /// Writes constraints that have a model exactly if there is a solution within the bound. It names the
    /// variables of a solution with [`Encoder::name`], and writes the same each time.
    fn encode(&self, encoder: &mut Encoder, bound: usize) -> Self::Variables;

    /// `None` if the variables do not fit the problem, as those from a damaged file may not.
    fn decode(&self, variables: &Self::Variables, model: &Model) -> Option<Self::Solution>;
}
