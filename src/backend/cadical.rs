//! CaDiCaL, embedded.

use super::Solver;
use boundsynth_automata::budget::{Budget, Stop};
use boundsynth_encodings::constraints::Size;
use boundsynth_encodings::{Constraints, Encoder, Lit, Model, Sink};
use cadical_sys::{CaDiCal, Status, Terminator};

pub struct Cadical(CaDiCal);

struct WhenSpent(Budget);

impl Terminator for WhenSpent {
    fn terminated(&mut self) -> bool {
        self.0.is_spent()
    }
}

impl Cadical {
    pub fn new() -> Cadical {
        let mut solver = CaDiCal::new();
        // Factoring adds variables of its own, which would clash with ours. Most of ours are false in a model.
        for (option, value) in [("quiet", 1), ("factor", 0), ("phase", 0), ("binary", 0)] {
            solver.set(option, value);
        }
        Cadical(solver)
    }
}

impl Sink for Cadical {
    fn clause(&mut self, literals: &[Lit]) {
        literals.iter().for_each(|literal| self.0.add(literal.0));
        self.0.add(0);
    }
}

impl Solver for Cadical {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.0.resize(size.booleans as i32);
        self.0.connect_terminator(WhenSpent(Budget::current()));
        assumptions.iter().for_each(|literal| self.0.assume(literal.0));
        match self.0.solve() {
            Status::SATISFIABLE => {
                let booleans =
                    (0..=size.booleans as i32).map(|variable| variable > 0 && self.0.val(variable) > 0).collect();
                Some(Model { booleans, integers: Vec::new() })
            }
            Status::UNSATISFIABLE => None,
            Status::UNKNOWN => Stop::Cancelled.raise(),
        }
    }

    fn version(&self) -> String {
        format!("CaDiCaL {}", CaDiCal::version())
    }
}

/// Whether the clauses are unsatisfiable; if so, `path` holds a DRAT proof of that.
pub fn refute_with_proof(path: &str, encode: impl FnOnce(&mut Encoder)) -> bool {
    let mut solver = Cadical::new();
    if !solver.0.trace_proof2(path) {
        Stop::Failed(format!("{path}: the proof cannot be written")).raise();
    }
    let mut constraints = Constraints::new(solver);
    encode(&mut constraints);
    let refuted = constraints.sink.solve(&[], constraints.size).is_none();
    constraints.sink.0.close_proof_trace(false);
    refuted
}
