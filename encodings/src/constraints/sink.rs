//! Where constraints go.

use super::model::{Lit, Model};
use num_bigint::BigInt;

/// The sum of the coefficients times their variables is at least the bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// Each coefficient with the number of its variable.
    pub terms: Vec<(i64, u32)>,
    pub bound: BigInt,
}

impl Inequality {
    pub fn holds(&self, model: &Model) -> bool {
        self.terms
            .iter()
            .map(|&(factor, number)| BigInt::from(model.variable(number)) * factor)
            .sum::<BigInt>()
            >= self.bound
    }
}

/// Takes constraints: a solver, a file or a counter.
pub trait Sink {
    fn clause(&mut self, literals: &[Lit]);

    /// The sink itself, if it takes integers. Otherwise they are lowered to clauses.
    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        None
    }

    /// The sink itself, if it takes quantified variables.
    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        None
    }

    /// The sink itself, if it takes uninterpreted functions. It then takes integers too.
    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        None
    }

    fn declare_boolean(&mut self, _variable: Lit) {}

    fn comment(&mut self, _text: std::fmt::Arguments) {}
}

/// An inequality can be sent only through this trait, so no sink drops one by oversight.
///
/// ```compile_fail
/// use boundsynth_encodings::IntegerSink;
///
/// struct Forgetful;
///
/// impl IntegerSink for Forgetful {}
/// ```
pub trait IntegerSink {
    fn declare_integer(&mut self, _number: u32) {}

    /// One of the literals or the inequality holds.
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality);
}

/// The place of a variable in the prefix ∃ ∀ ∃ of a quantified formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    Outer,
    Universal,
    Inner,
}

pub trait QuantifierSink {
    /// A variable of which nothing is said is in the outer block.
    fn quantify(&mut self, variable: Lit, block: Block);
}

/// It takes commands of SMT-LIB, each of one line.
pub trait FunctionSink {
    fn declaration(&mut self, command: &str);

    fn assertion(&mut self, command: &str);
}

impl<S: Sink + ?Sized> Sink for Box<S> {
    fn clause(&mut self, literals: &[Lit]) {
        (**self).clause(literals);
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        (**self).integers()
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        (**self).quantifiers()
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        (**self).functions()
    }

    fn declare_boolean(&mut self, variable: Lit) {
        (**self).declare_boolean(variable);
    }

    fn comment(&mut self, text: std::fmt::Arguments) {
        (**self).comment(text);
    }
}

impl Sink for Vec<Vec<Lit>> {
    fn clause(&mut self, literals: &[Lit]) {
        self.push(literals.to_vec());
    }
}
