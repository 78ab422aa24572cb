//! A solver at work for a search, with its time and size counted.

use super::cadical::Cadical;
use super::proving::{Confirmed, Proving};
use super::record;
use super::registry::{is_cadical, new_cadical, new_solver};
use super::solver::{Load, Solver};
use crate::model::{Confirmation, Numbers, Options, Phase};
use crate::runtime::Context;
use boundsynth_data::budget;
use boundsynth_data::tuning;
use boundsynth_encodings::{Constraints, Encoder, Encoding, Lit, Model, UnaryLimits};

/// What it means for the answer if a solver finds no model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refutation {
    /// A verdict or a lower bound rests on it.
    Decisive,
    /// The search only goes on elsewhere.
    Incidental,
    /// Another encoding is refuted already, and only a checked proof is wanted.
    Repeated,
}

impl Refutation {
    pub fn decisive_if(is_decisive: bool) -> Refutation {
        if is_decisive {
            Refutation::Decisive
        } else {
            Refutation::Incidental
        }
    }

    /// CaDiCaL's proof costs little, so it is checked wherever a witness would be. Another solver's
    /// refutation must be found a second time, which only certifying is worth.
    fn needs_proof(self, options: &Options) -> bool {
        self == Refutation::Decisive
            && (options.certify || options.witness && is_cadical(&options.backend))
    }
}

impl Numbers {
    pub(crate) fn unary_limits(self) -> UnaryLimits {
        match self {
            Numbers::Auto => UnaryLimits::SMALL_RANKS,
            Numbers::Binary => UnaryLimits::NONE,
            Numbers::Order => UnaryLimits::WIDE,
        }
    }
}

/// One solver with its constraints so far.
pub struct Session<'a> {
    context: &'a Context,
    refutation: Refutation,
    constraints: Constraints<Box<dyn Solver>>,
}

impl<'a> Session<'a> {
    /// For a search that no verdict rests on if it finds nothing.
    pub fn new(context: &'a Context) -> Self {
        Session::with(context, Refutation::Incidental)
    }

    pub fn with(context: &'a Context, refutation: Refutation) -> Self {
        Session::for_load(context, refutation, Load::FewHardCalls)
    }

    pub fn for_load(context: &'a Context, refutation: Refutation, load: Load) -> Self {
        let (options, backend) = (&context.options, &context.options.backend);
        let solver: Box<dyn Solver> = match refutation.needs_proof(options) {
            _ if refutation == Refutation::Repeated => Box::new(Proving::new(Cadical::default())),
            // Only the last of many calls refutes, so only that is made again with a proof.
            true if is_cadical(backend) && !(backend.is_auto() && load == Load::ManyEasyCalls) => {
                Box::new(Proving::new(new_cadical(options)))
            }
            true => Box::new(Confirmed::new(new_solver(options, load))),
            false => new_solver(options, load),
        };
        let solver = match &options.record {
            Some(folder) => record::recorded(solver, load, folder),
            None => solver,
        };
        // An outside solver tells its version only when it is run once more.
        if context.statistics().solver.is_none() || backend.is_auto() && solver.is_incremental() {
            let version = solver.version();
            context.statistics().add_solver(version);
        }
        let mut constraints = Constraints::new(solver);
        constraints.unary_limits = context.options.numbers.unary_limits();
        Session {
            context,
            refutation,
            constraints,
        }
    }

    pub fn context(&self) -> &'a Context {
        self.context
    }

    pub fn refutation(&self) -> Refutation {
        self.refutation
    }

    pub fn encode<T>(&mut self, encode: impl FnOnce(&mut Encoder) -> T) -> T {
        self.context
            .timed(Phase::Encoding, || encode(&mut self.constraints))
    }

    /// `None` if the constraints and the assumptions are unsatisfiable.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Option<Model> {
        let size = self.constraints.size;
        self.context
            .statistics()
            .count_solver_call(size.constraints, u64::from(size.booleans + size.integers));
        let model = self.context.timed(Phase::Solving, || {
            self.constraints.sink.solve(assumptions, size)
        });
        log::trace!(
            "{} constraints and {} assumptions: {}",
            size.constraints,
            assumptions.len(),
            if model.is_some() { "a model" } else { "none" }
        );
        model
    }

    /// A solution within the bound, or what the checker has confirmed of the refutation.
    pub fn find<E: Encoding>(
        mut self,
        encoding: &E,
        bound: usize,
    ) -> Result<E::Solution, Confirmation> {
        let variables = self.encode(|encoder| encoding.encode(encoder, bound));
        let model = self.solve(&[]).ok_or_else(|| self.confirmation())?;
        let solution = encoding.decode(&variables, &model);
        Ok(solution.unwrap_or_else(|| budget::internal_error("a model cannot be decoded")))
    }

    /// What the checker has confirmed of the last call, if that has found no model.
    pub fn confirmation(&self) -> Confirmation {
        self.constraints.sink.confirmation()
    }

    pub fn has_integers(&self) -> bool {
        self.constraints.has_integers
    }

    /// Whether constraints that are switched off now cost more than starting again would.
    pub fn is_cluttered(&self) -> bool {
        !self.constraints.sink.is_incremental()
            || self.constraints.size.constraints > tuning::cluttered_solver() as u64
    }
}
