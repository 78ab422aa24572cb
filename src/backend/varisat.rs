//! Varisat, embedded.

use super::solver::{BadOption, Settings, Solver};
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_encodings::{Lit, Model, Sink, Size};
use varisat::{ExtendFormula, ProofFormat};

pub const NAME: &str = "varisat";

pub struct Varisat {
    solver: varisat::Solver<'static>,
    clause: Vec<varisat::Lit>,
}

/// The length of the proof measures its work.
const BYTE_OF_PROOF: Work = Work::nanos(100);

/// Varisat cannot be interrupted, but it stops when writing its proof fails.
struct FailsWhenSpent;

impl std::io::Write for FailsWhenSpent {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if budget::is_spent_after(BYTE_OF_PROOF * bytes.len()) {
            Err(std::io::Error::other("stopped"))
        } else {
            Ok(bytes.len())
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    /// It makes no random choice, so it has no seed.
    pub fn new(settings: Settings) -> Result<Varisat, BadOption> {
        let mut solver = varisat::Solver::new();
        settings.set_each(|name, value| {
            let update = serde_json::from_str(&format!("{{{name:?}: {value}}}"));
            update.is_ok_and(|update| solver.config(&update).is_ok())
        })?;
        solver.write_proof(FailsWhenSpent, ProofFormat::Varisat);
        Ok(Varisat {
            solver,
            clause: Vec::new(),
        })
    }

    fn convert(&mut self, literals: &[Lit]) {
        self.clause.clear();
        self.clause.extend(
            literals
                .iter()
                .map(|literal| varisat::Lit::from_dimacs(literal.dimacs() as isize)),
        );
    }
}

impl Sink for Varisat {
    fn clause(&mut self, literals: &[Lit]) {
        self.convert(literals);
        self.solver.add_clause(&self.clause);
    }
}

impl Solver for Varisat {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.convert(assumptions);
        self.solver.assume(&self.clause);
        self.solver
            .solve()
            .unwrap_or_else(|_| Stop::Cancelled.raise())
            .then(|| {
                let mut booleans = vec![false; size.booleans as usize + 1];
                for literal in self.solver.model().into_iter().flatten() {
                    booleans[literal.index() + 1] = literal.is_positive();
                }
                Model {
                    booleans,
                    integers: Vec::new(),
                }
            })
    }

    fn version(&self) -> String {
        "Varisat 0.2".into()
    }
}
