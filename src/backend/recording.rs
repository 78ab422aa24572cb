//! Keeps constraints for solvers that start afresh on each call.

use boundsynth_data::budget;
use boundsynth_encodings::{Inequality, IntegerSink, Lit, Sink, Size};

#[derive(Default)]
pub struct Recording {
    /// Each clause ends in literal 0.
    literals: Vec<Lit>,
    inequalities: Vec<(Vec<Lit>, Inequality)>,
}

impl Recording {
    pub fn add(&mut self, literals: &[Lit], inequality: Option<&Inequality>) {
        match inequality {
            Some(inequality) => self
                .inequalities
                .push((literals.to_vec(), inequality.clone())),
            None => self.literals.extend(literals.iter().chain(&[Lit(0)])),
        }
    }

    /// The assumptions become clauses of one literal.
    pub fn replay(&self, sink: &mut dyn Sink, assumptions: &[Lit], size: Size) {
        for variable in 1..=size.booleans as i32 {
            sink.declare_boolean(Lit(variable));
        }
        for number in 0..size.integers {
            integers_of(sink).declare_integer(number);
        }
        let clauses = self
            .literals
            .split(|literal| literal.dimacs() == 0)
            .filter(|clause| !clause.is_empty());
        for (place, clause) in clauses.chain(assumptions.chunks(1)).enumerate() {
            if place.is_multiple_of(1 << 14) {
                budget::checkpoint();
            }
            sink.clause(clause);
        }
        for (literals, inequality) in &self.inequalities {
            integers_of(sink).inequality(literals, inequality);
        }
    }
}

fn integers_of(sink: &mut dyn Sink) -> &mut dyn IntegerSink {
    sink.integers()
        .unwrap_or_else(|| budget::internal_error("integers were sent to a sink that has none"))
}
