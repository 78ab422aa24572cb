//! What the kinds of random problem have in common, and how one with a fault is shrunk.

use crate::fault::Fault;
use crate::setups::Setups;
use fastrand::Rng;

pub trait Case: Sized {
    fn random(random: &mut Rng) -> Self;

    fn examine(&self, setups: &Setups) -> Result<(), Fault>;

    /// The problems that are one step simpler.
    fn simpler(&self) -> Vec<Self>;

    /// The name and text of each input.
    fn files(&self) -> Vec<(&'static str, String)>;

    /// The command line that poses the problem on those files.
    fn command(&self) -> String;
}

/// Takes simpler problems as long as one of them has a fault too.
pub fn shrunk<C: Case>(mut case: C, mut fault: Fault, setups: &Setups) -> (C, Fault) {
    let with_fault = |simpler: C| simpler.examine(setups).err().map(|fault| (simpler, fault));
    while let Some(found) = case.simpler().into_iter().find_map(with_fault) {
        (case, fault) = found;
    }
    (case, fault)
}

/// The list without each of its items in turn.
pub fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|place| [&items[..place], &items[place + 1..]].concat())
}
