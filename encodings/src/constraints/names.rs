//! The map from variables to their meaning, as comments of an exported file. `docs/formats.md` describes it.
//! A variable without a name is a helper.

use super::encoder::Encoder;
use super::model::{Int, Lit};
use std::fmt::{Arguments, Display, Formatter, Result};

/// It is formatted only by a sink that keeps comments.
struct Listed<'a>(&'a [Lit]);

impl Display for Listed<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.0
            .iter()
            .try_for_each(|literal| write!(out, " {}", literal.dimacs()))
    }
}

impl Encoder<'_> {
    /// Names literals of which each stands for one state, signal or slot, in their order.
    pub fn name(&mut self, name: Arguments, literals: &[Lit]) {
        self.sink
            .comment(format_args!("var {name} each{}", Listed(literals)));
    }

    /// The number is a constant, or was made as a variable.
    pub fn name_number(&mut self, name: Arguments, number: &Int) {
        let mut entry = |value: Arguments| self.sink.comment(format_args!("var {name} {value}"));
        match number {
            Int::Bits(bits) => entry(format_args!("binary{}", Listed(bits))),
            Int::Unary(steps) => entry(format_args!("unary{}", Listed(steps))),
            Int::Linear(terms, constant) => match terms[..] {
                [] => entry(format_args!("constant {constant}")),
                [(_, variable), ..] => entry(format_args!("integer {variable}")),
            },
        }
    }
}
