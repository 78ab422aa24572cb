//! A first pass over a formula, which keeps only what goes before its constraints in a file.

use crate::formats::write::dimacs::Prefix;
use crate::model::EncodingFormat;
use boundsynth_encodings::{FunctionSink, Inequality, IntegerSink, Lit, QuantifierSink, Sink};

/// The encoder keeps the counts.
pub struct Survey {
    format: EncodingFormat,
    pub comments: Vec<String>,
    pub prefix: Option<Prefix>,
    pub has_functions: bool,
}

impl Survey {
    pub fn new(format: EncodingFormat) -> Survey {
        Survey {
            format,
            comments: Vec::new(),
            prefix: (format == EncodingFormat::Qdimacs).then(Prefix::default),
            has_functions: false,
        }
    }
}

impl Sink for Survey {
    fn clause(&mut self, literals: &[Lit]) {
        if let Some(prefix) = &mut self.prefix {
            prefix.clause(literals);
        }
    }

    fn declare_boolean(&mut self, variable: Lit) {
        if let Some(prefix) = &mut self.prefix {
            prefix.declare_boolean(variable);
        }
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        (self.format == EncodingFormat::Smtlib).then_some(self as _)
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        self.prefix.as_mut()?.quantifiers()
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        (self.format == EncodingFormat::Smtlib).then_some(self as _)
    }

    /// SMT-LIB has its comments in place; DIMACS allows them only at the top.
    fn comment(&mut self, text: std::fmt::Arguments) {
        if self.format != EncodingFormat::Smtlib {
            self.comments.push(text.to_string());
        }
    }
}

impl IntegerSink for Survey {
    fn inequality(&mut self, _: &[Lit], _: &Inequality) {}
}

impl FunctionSink for Survey {
    fn declaration(&mut self, _: &str) {
        self.has_functions = true;
    }

    fn assertion(&mut self, _: &str) {}
}
