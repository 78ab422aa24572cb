//! Kissat, embedded. It solves once, so each call gets a new one.

use super::Solver;
use super::recording::Recording;
use boundsynth_automata::budget::{Budget, Stop};
use boundsynth_encodings::constraints::Size;
use boundsynth_encodings::{Lit, Model, Sink};
use rustsat::solvers::{ControlSignal, Solve, SolverResult, Terminate};
use rustsat::types::TernaryVal;

#[derive(Default)]
pub struct Kissat(Recording);

struct Call(rustsat_kissat::Kissat<'static>);

fn sure<T>(result: Result<T, impl std::fmt::Display>) -> T {
    result.unwrap_or_else(|cause| Stop::Failed(format!("Kissat failed: {cause}")).raise())
}

fn convert(literal: Lit) -> rustsat::types::Lit {
    sure(rustsat::types::Lit::from_ipasir(literal.0))
}

impl Sink for Call {
    fn clause(&mut self, literals: &[Lit]) {
        sure(self.0.add_clause(literals.iter().copied().map(convert).collect()));
    }
}

impl Sink for Kissat {
    fn clause(&mut self, literals: &[Lit]) {
        self.0.add(literals, None);
    }
}

impl Solver for Kissat {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let (mut call, budget) = (Call(rustsat_kissat::Kissat::default()), Budget::current());
        call.0.attach_terminator(
            move || if budget.is_spent() { ControlSignal::Terminate } else { ControlSignal::Continue },
        );
        self.0.replay(&mut call, assumptions, size);
        let result = sure(call.0.solve());
        let holds = |variable| variable > 0 && sure(call.0.lit_val(convert(Lit(variable)))) == TernaryVal::True;
        match result {
            SolverResult::Sat => {
                Some(Model { booleans: (0..=size.booleans as i32).map(holds).collect(), integers: Vec::new() })
            }
            SolverResult::Unsat => None,
            SolverResult::Interrupted => Stop::Cancelled.raise(),
        }
    }

    fn is_incremental(&self) -> bool {
        false
    }

    fn version(&self) -> String {
        format!("Kissat {}", rustsat_kissat::Kissat::version())
    }
}
