//! Keeps constraints for solvers that start afresh on each call, and for checking a model.

use crate::formats::read::reply::ModelCheck;
use crate::formats::write::{dimacs, smtlib};
use crate::model::EncodingFormat;
use boundsynth_data::budget::{self, Stop};
use boundsynth_encodings::{
    Block, FunctionSink, Inequality, IntegerSink, Lit, Model, QuantifierSink, Sink, Size,
};
use std::io::Write;

/// As a sink, it takes what its format can state.
pub struct Recording {
    pub format: EncodingFormat,
    /// Each clause ends in literal 0.
    literals: Vec<Lit>,
    inequalities: Vec<(Vec<Lit>, Inequality)>,
    blocks: Vec<(Lit, Block)>,
    declarations: Vec<String>,
    assertions: Vec<String>,
}

fn taken<T>(part: Option<T>) -> T {
    part.unwrap_or_else(|| {
        budget::internal_error("constraints were sent to a sink that does not take them")
    })
}

impl Recording {
    pub fn new(format: EncodingFormat) -> Recording {
        Recording {
            format,
            literals: Vec::new(),
            inequalities: Vec::new(),
            blocks: Vec::new(),
            declarations: Vec::new(),
            assertions: Vec::new(),
        }
    }

    /// The assumptions become clauses of one literal.
    pub fn replay(&self, sink: &mut dyn Sink, assumptions: &[Lit], size: Size) {
        for variable in 1..=size.booleans as i32 {
            sink.declare_boolean(Lit(variable));
        }
        for number in 0..size.integers {
            taken(sink.integers()).declare_integer(number);
        }
        for &(variable, block) in &self.blocks {
            taken(sink.quantifiers()).quantify(variable, block);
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
            taken(sink.integers()).inequality(literals, inequality);
        }
        for command in &self.declarations {
            taken(sink.functions()).declaration(command);
        }
        for command in &self.assertions {
            taken(sink.functions()).assertion(command);
        }
    }

    /// One call as a whole file.
    pub fn write(&self, out: impl Write, assumptions: &[Lit], size: Size) -> std::io::Result<()> {
        if self.format == EncodingFormat::Smtlib {
            let mut writer = smtlib::Writer::new(out, &[], !self.declarations.is_empty());
            self.replay(&mut writer, assumptions, size);
            return writer.finish(size);
        }
        let prefix = (self.format == EncodingFormat::Qdimacs).then(|| {
            let mut prefix = dimacs::Prefix::default();
            self.replay(&mut prefix, assumptions, size);
            prefix
        });
        let clauses = size.constraints + assumptions.len() as u64;
        let mut writer = dimacs::Writer::new(out, &[], size.booleans, clauses, prefix.as_ref());
        self.replay(&mut writer, assumptions, size);
        writer.finish()
    }

    /// The solver's model, unless it is false.
    pub fn confirmed(
        &self,
        model: Model,
        assumptions: &[Lit],
        size: Size,
        solver: impl std::fmt::Display,
    ) -> Model {
        let mut check = ModelCheck::new(&model);
        self.replay(&mut check, assumptions, size);
        if check.broken.is_some() {
            Stop::Failed(format!("the solver `{solver}` returned a false model")).raise();
        }
        model
    }
}

impl Sink for Recording {
    fn clause(&mut self, literals: &[Lit]) {
        self.literals.extend(literals.iter().chain(&[Lit(0)]));
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        (self.format == EncodingFormat::Smtlib).then_some(self as _)
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        (self.format == EncodingFormat::Qdimacs).then_some(self as _)
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        (self.format == EncodingFormat::Smtlib).then_some(self as _)
    }
}

impl IntegerSink for Recording {
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.inequalities
            .push((literals.to_vec(), inequality.clone()));
    }
}

impl QuantifierSink for Recording {
    fn quantify(&mut self, variable: Lit, block: Block) {
        self.blocks.push((variable, block));
    }
}

impl FunctionSink for Recording {
    fn declaration(&mut self, command: &str) {
        self.declarations.push(command.into());
    }

    fn assertion(&mut self, command: &str) {
        self.assertions.push(command.into());
    }
}
