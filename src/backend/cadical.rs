//! CaDiCaL, embedded.

use super::solver::{BadOption, Settings, Solver};
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_encodings::{Lit, Model, Sink, Size};
use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};

pub const NAME: &str = "cadical";

pub struct Cadical {
    solver: CaDiCal,
}

/// CaDiCaL asks it after each few decisions or conflicts, which so measure its work.
struct WhenSpent {
    between_calls: Work,
}

impl WhenSpent {
    /// A step propagates more in a larger formula.
    fn for_formula(size: Size) -> WhenSpent {
        WhenSpent {
            between_calls: Work::nanos(110 * size.constraints.isqrt()),
        }
    }
}

impl Terminator for WhenSpent {
    fn terminated(&mut self) -> bool {
        budget::is_spent_after(self.between_calls)
    }
}

impl Cadical {
    pub fn new(settings: Settings) -> Result<Cadical, BadOption> {
        let mut solver = CaDiCal::new();
        // Factoring adds variables of its own, which would clash with ours. Most of ours are false
        // in a model. No "lucky" assignment is one, and each call would try them all.
        let options = [
            ("quiet", 1),
            ("factor", 0),
            ("phase", 0),
            ("lucky", 0),
            ("binary", 0),
        ];
        for (option, value) in options {
            solver.set(option, value);
        }
        settings.set_numbers(|name, value| {
            let may_set = CaDiCal::is_valid_option(name) && name != "factor";
            may_set && solver.set(name, value) && solver.get(name) == value
        })?;
        Ok(Cadical { solver })
    }

    /// It tells the tracer each step of its proof, with the clauses that the step follows from.
    pub fn traced_by(mut self, tracer: impl ProofTracer + 'static) -> Cadical {
        let (with_antecedents, with_final_clauses) = (true, false);
        self.solver
            .connect_proof_tracer1(tracer, with_antecedents, with_final_clauses);
        self
    }

    /// After "unsatisfiable", derives the clause that denies the assumptions.
    pub fn conclude(&mut self) {
        self.solver.conclude();
    }
}

impl Default for Cadical {
    fn default() -> Cadical {
        Cadical::new(Settings::default()).expect("no option is set")
    }
}

impl Sink for Cadical {
    fn clause(&mut self, literals: &[Lit]) {
        for literal in literals {
            self.solver.add(literal.dimacs());
        }
        self.solver.add(0);
    }
}

impl Solver for Cadical {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.solver.resize(size.booleans as i32);
        self.solver.connect_terminator(WhenSpent::for_formula(size));
        for literal in assumptions {
            self.solver.assume(literal.dimacs());
        }
        match self.solver.solve() {
            Status::SATISFIABLE => {
                let booleans = (0..=size.booleans as i32)
                    .map(|variable| variable > 0 && self.solver.val(variable) > 0)
                    .collect();
                Some(Model {
                    booleans,
                    integers: Vec::new(),
                })
            }
            Status::UNSATISFIABLE => None,
            Status::UNKNOWN => Stop::Cancelled.raise(),
        }
    }

    fn version(&self) -> String {
        format!("CaDiCaL {}", CaDiCal::version())
    }
}
