//! Any solver that implements RustSAT's traits.

use super::interruption::Interruption;
use super::recording::Recording;
use super::solver::Solver;
use crate::model::{Backend, BackendKind, EncodingFormat, Plugin};
use boundsynth_data::budget::{self, Stop};
use boundsynth_encodings::{Lit, Model, Sink, Size};
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
use rustsat::types::{Clause, TernaryVal};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// The type behind a [`Plugin`].
type Maker = Box<dyn Fn() -> Box<dyn Solver> + Send + Sync>;

impl Backend {
    /// Any solver with RustSAT's `SolveIncremental`. `make` gives a new one whenever a search needs
    /// it, and should connect it to the [`Interruption`].
    ///
    /// ```
    /// use boundsynth::{Backend, Options, Specification, Synthesis, Verdict};
    ///
    /// let mut options = Options::default();
    /// options.backend = Backend::rustsat(|interruption| {
    ///     let mut solver = rustsat_batsat::BasicSolver::default();
    ///     solver.batsat_mut().cb_mut().set_stop(move || interruption.is_due());
    ///     solver
    /// });
    ///
    /// let arbiter = Specification::formula("G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)");
    /// let mut problem = Synthesis::new(arbiter.inputs(["r1", "r2"]));
    /// problem.sys_states = Some(1);
    /// assert_eq!(problem.solve(&options)?.verdict(), Verdict::Unrealizable);
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn rustsat<S: SolveIncremental + 'static>(
        make: impl Fn(Interruption) -> S + Send + Sync + 'static,
    ) -> Backend {
        Backend::made_by(Box::new(move || {
            Box::new(Incremental {
                instance: Instance::new(&make),
                recording: Recording::new(EncodingFormat::Dimacs),
            })
        }))
    }

    /// Like [`Backend::rustsat`], for a solver with only `Solve`. Each call gets a new one, with all
    /// clauses so far.
    pub fn rustsat_restarting<S: Solve + 'static>(
        make: impl Fn(Interruption) -> S + Send + Sync + 'static,
    ) -> Backend {
        let make = Arc::new(make);
        Backend::made_by(Box::new(move || {
            let make = Arc::clone(&make);
            Box::new(Restarting::new(move |interruption| make(interruption)))
        }))
    }

    fn made_by(maker: Maker) -> Backend {
        Backend {
            kind: BackendKind::Plugin(Plugin(AssertUnwindSafe(Arc::new(maker)))),
        }
    }
}

pub fn new_solver(plugin: &Plugin) -> Box<dyn Solver> {
    let maker: &Maker = plugin
        .0
        .downcast_ref()
        .expect("only this module makes plugins");
    maker()
}

/// One solver, with the clauses that it was given.
struct Instance<S> {
    solver: S,
    interruption: Interruption,
    /// A solver need not know the variables after the last that it has seen.
    last_variable: usize,
}

impl<S: Solve> Instance<S> {
    fn new(make: impl Fn(Interruption) -> S) -> Self {
        let interruption = Interruption::new();
        Instance {
            solver: make(interruption.clone()),
            interruption,
            last_variable: 0,
        }
    }

    fn or_fail<T>(&self, result: Result<T, impl std::fmt::Display>) -> T {
        let name = self.solver.signature();
        result.unwrap_or_else(|cause| {
            Stop::Failed(format!("the solver `{name}` failed: {cause}")).raise()
        })
    }

    fn converted(&mut self, literals: &[Lit]) -> Vec<rustsat::types::Lit> {
        let variables = literals.iter().map(|literal| literal.variable());
        self.last_variable = variables.fold(self.last_variable, usize::max);
        let convert = |literal: &Lit| {
            rustsat::types::Lit::new(literal.variable() as u32 - 1, !literal.is_positive())
        };
        literals.iter().map(convert).collect()
    }

    fn model_after<E: std::fmt::Display>(
        &mut self,
        call: impl FnOnce(&mut S) -> Result<SolverResult, E>,
    ) -> Option<Model> {
        let result = self.interruption.during(|| call(&mut self.solver));
        let holds = |index: usize| {
            let value = self
                .solver
                .lit_val(rustsat::types::Lit::positive(index as u32));
            self.or_fail(value) == TernaryVal::True
        };
        match self.or_fail(result) {
            SolverResult::Sat => Some(Model {
                // A model has no variable 0.
                booleans: std::iter::once(false)
                    .chain((0..self.last_variable).map(holds))
                    .collect(),
                integers: Vec::new(),
            }),
            SolverResult::Unsat => None,
            SolverResult::Interrupted => {
                budget::checkpoint();
                budget::give_up(format!("the solver `{}` gave up", self.solver.signature()))
            }
        }
    }
}

impl<S: Solve> Sink for Instance<S> {
    fn clause(&mut self, literals: &[Lit]) {
        let clause = Clause::from_iter(self.converted(literals));
        let added = self.solver.add_clause(clause);
        self.or_fail(added);
    }
}

struct Incremental<S> {
    instance: Instance<S>,
    recording: Recording,
}

impl<S: Solve> Sink for Incremental<S> {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.clause(literals);
        self.instance.clause(literals);
    }
}

impl<S: SolveIncremental> Solver for Incremental<S> {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let converted = self.instance.converted(assumptions);
        let model = self
            .instance
            .model_after(|solver| solver.solve_assumps(&converted))?;
        Some(
            self.recording
                .confirmed(model, assumptions, size, self.instance.solver.signature()),
        )
    }

    fn version(&self) -> String {
        self.instance.solver.signature().into()
    }
}

/// For a solver that solves once.
pub struct Restarting<Make> {
    make: Make,
    recording: Recording,
}

impl<S: Solve, Make: Fn(Interruption) -> S> Restarting<Make> {
    pub fn new(make: Make) -> Self {
        Restarting {
            make,
            recording: Recording::new(EncodingFormat::Dimacs),
        }
    }
}

impl<Make> Sink for Restarting<Make> {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.clause(literals);
    }
}

impl<S: Solve, Make: Fn(Interruption) -> S> Solver for Restarting<Make> {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let mut instance = Instance::new(&self.make);
        self.recording.replay(&mut instance, assumptions, size);
        let model = instance.model_after(S::solve)?;
        Some(
            self.recording
                .confirmed(model, assumptions, size, instance.solver.signature()),
        )
    }

    fn is_incremental(&self) -> bool {
        false
    }

    fn version(&self) -> String {
        Instance::new(&self.make).solver.signature().into()
    }
}
