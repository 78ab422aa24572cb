//! What a backend must be able to do.

use crate::model::{Confirmation, Options};
use boundsynth_encodings::{Lit, Model, Sink, Size};

/// What a search asks of its solver, by which that is chosen and set up. Only sums take more of
/// integers than their differences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    FewHardCalls,
    /// Large formulas and little search, where CaDiCaL's simplification does not pay.
    ManyEasyCalls,
    Sums,
    Quantifiers,
    Functions,
}

/// What the user has said about a solver's own search.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    pub seed: Option<u32>,
    pub options: &'a [(String, String)],
}

impl Settings<'_> {
    pub fn of(options: &Options) -> Settings<'_> {
        Settings {
            seed: options.solver_seed,
            options: &options.solver_options,
        }
    }

    /// For a solver whose options are all whole numbers, with the seed among them. `set` says whether it took one.
    pub fn set_numbers(self, mut set: impl FnMut(&str, i32) -> bool) -> Result<(), BadOption> {
        /// The greatest seed that all such solvers take.
        const SEEDS: u32 = 2_000_000_000;
        if let Some(seed) = self.seed {
            set("seed", (seed % SEEDS) as i32);
        }
        self.set_each(|name, value| {
            let number = value
                .parse()
                .or_else(|_| value.parse::<bool>().map(i32::from));
            number.is_ok_and(|number| set(name, number))
        })
    }

    pub fn set_each(self, mut set: impl FnMut(&str, &str) -> bool) -> Result<(), BadOption> {
        let is_word = |text: &str| !text.contains('\0');
        let mut options = self.options.iter();
        match options.find(|(name, value)| !(is_word(name) && is_word(value) && set(name, value))) {
            Some((name, value)) => Err(BadOption(format!("{name}={value}"))),
            None => Ok(()),
        }
    }
}

/// The solver lacks this option, or does not take this value.
#[derive(Debug)]
pub struct BadOption(pub String);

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
