//! Where the time went, and how large the constraints were.

use serde::{Deserialize, Serialize};

const BETWEEN_SOLVERS: &str = " and ";

/// Times are summed over threads; sizes are those of the largest solver call.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Statistics {
    /// By the clock, since the limits began to count.
    pub seconds: f64,
    /// From formulas to automata.
    pub translation_seconds: f64,
    /// Writing constraints.
    pub encoding_seconds: f64,
    /// In the solver.
    pub solving_seconds: f64,
    /// Solving games.
    pub game_seconds: f64,
    /// In the checker.
    pub checking_seconds: f64,
    /// How often a solver was asked.
    pub solver_calls: u64,
    /// Of the largest call.
    pub variables: u64,
    /// Of the largest call.
    pub clauses: u64,
    /// The [solvers](Self::solvers), in one line.
    pub solver: Option<String>,
    /// The name of the [engine](crate::Engine::known) that gave the verdict, if one did.
    pub decided_by: Option<String>,
    /// Of the witness, if it is a circuit.
    pub latches: Option<usize>,
    /// Its AND gates.
    pub gates: Option<usize>,
    /// The number of edges in which the machine differs from that of
    /// [`near`](crate::Synthesis::near).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<u64>,
}

/// The kinds of work whose time is counted apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    Reading,
    Translation,
    Encoding,
    Solving,
    Game,
    Checking,
    Writing,
}

impl Phase {
    pub fn activity(self) -> &'static str {
        match self {
            Phase::Reading => "reading the input",
            Phase::Translation => "translating",
            Phase::Encoding => "encoding",
            Phase::Solving => "solving",
            Phase::Game => "solving a game",
            Phase::Checking => "checking",
            Phase::Writing => "writing",
        }
    }
}

impl Statistics {
    pub(crate) fn add_seconds(&mut self, phase: Phase, seconds: f64) {
        match phase {
            Phase::Translation => self.translation_seconds += seconds,
            Phase::Encoding => self.encoding_seconds += seconds,
            Phase::Solving => self.solving_seconds += seconds,
            Phase::Game => self.game_seconds += seconds,
            Phase::Checking => self.checking_seconds += seconds,
            Phase::Reading | Phase::Writing => {}
        }
    }

    /// The solvers that were used, each with its version.
    pub fn solvers(&self) -> impl Iterator<Item = &str> {
        self.solver
            .iter()
            .flat_map(|all| all.split(BETWEEN_SOLVERS))
    }

    pub(crate) fn add_solver(&mut self, version: String) {
        if !self.solvers().any(|known| known == version) {
            let mut all = Vec::from_iter(self.solvers().chain([version.as_str()]));
            all.sort_unstable();
            self.solver = Some(all.join(BETWEEN_SOLVERS));
        }
    }

    pub(crate) fn count_solver_call(&mut self, clauses: u64, variables: u64) {
        self.solver_calls += 1;
        if (clauses, variables) > (self.clauses, self.variables) {
            self.clauses = clauses;
            self.variables = variables;
        }
    }
}
