//! A SAT solver that is an object of Python. `boundsynth/_backend.py` gives each such solver the one method that this calls.

use boundsynth::{Backend, Interruption};
use pyo3::prelude::*;
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
use rustsat::types::{Clause, Lit, TernaryVal};
use std::sync::Arc;

/// Takes an exception of the solver, which ends the work.
type OnException = dyn Fn(PyErr) + Send + Sync;

struct Shared {
    /// Calling it gives a new session.
    sessions: Py<PyAny>,
    on_exception: Box<OnException>,
}

pub fn backend(sessions: Py<PyAny>, on_exception: Box<OnException>) -> Backend {
    let shared = Arc::new(Shared {
        sessions,
        on_exception,
    });
    Backend::rustsat(move |interruption| Solver {
        shared: shared.clone(),
        session: None,
        interruption,
        unsent: Vec::new(),
        model: Vec::new(),
    })
}

struct Solver {
    shared: Arc<Shared>,
    session: Option<Py<PyAny>>,
    interruption: Interruption,
    /// They wait for the next call, so that the interpreter's lock is taken once for all.
    unsent: Vec<Vec<i32>>,
    /// The variables that hold, in order.
    model: Vec<i32>,
}

/// What a session says after one turn.
#[derive(FromPyObject)]
enum Reply {
    Unsatisfiable(#[expect(dead_code, reason = "it is always false")] bool),
    Model(Vec<i32>),
}

impl Solver {
    /// `None` if the solver has no answer yet.
    fn take_turn(&mut self, py: Python, assumptions: &[i32]) -> PyResult<Option<Reply>> {
        let session = match &mut self.session {
            Some(session) => session,
            empty => empty.insert(self.shared.sessions.call0(py)?),
        };
        let clauses = std::mem::take(&mut self.unsent);
        session
            .call_method1(py, "take_turn", (clauses, assumptions))?
            .extract(py)
    }
}

impl SolveIncremental for Solver {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> anyhow::Result<SolverResult> {
        let assumptions = Vec::from_iter(assumptions.iter().map(|literal| literal.to_ipasir()));
        while !self.interruption.is_due() {
            match Python::try_attach(|py| self.take_turn(py, &assumptions)) {
                None => break,
                Some(Ok(None)) => {}
                Some(Ok(Some(Reply::Unsatisfiable(_)))) => return Ok(SolverResult::Unsat),
                Some(Ok(Some(Reply::Model(model)))) => {
                    self.model = model;
                    self.model.sort_unstable();
                    return Ok(SolverResult::Sat);
                }
                Some(Err(exception)) => {
                    (self.shared.on_exception)(exception);
                    anyhow::bail!("it raised an exception");
                }
            }
        }
        Ok(SolverResult::Interrupted)
    }

    fn core(&mut self) -> anyhow::Result<Vec<Lit>> {
        anyhow::bail!("it is never asked for a core")
    }
}

impl Solve for Solver {
    fn signature(&self) -> &'static str {
        "a solver in Python"
    }

    fn solve(&mut self) -> anyhow::Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, literal: Lit) -> anyhow::Result<TernaryVal> {
        let is_set = self.model.binary_search(&literal.to_ipasir().abs()).is_ok();
        Ok((is_set == literal.is_pos()).into())
    }

    fn add_clause_ref<C: AsRef<rustsat::types::Cl> + ?Sized>(
        &mut self,
        clause: &C,
    ) -> anyhow::Result<()> {
        self.unsent.push(
            clause
                .as_ref()
                .iter()
                .map(|literal| literal.to_ipasir())
                .collect(),
        );
        Ok(())
    }
}

impl<C: std::borrow::Borrow<Clause>> Extend<C> for Solver {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        for clause in clauses {
            // Keeping a clause cannot fail.
            _ = self.add_clause_ref(clause.borrow());
        }
    }
}
