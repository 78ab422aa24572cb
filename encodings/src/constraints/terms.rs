//! Terms over uninterpreted functions, for a sink that takes those. They are kept as the text of SMT-LIB, where
//! Boolean variable k is `bk` and integer variable k is `nk`.

use super::encoder::{CONSTRAINT, Encoder};
use super::model::{Int, Lit};
use super::sink::FunctionSink;
use boundsynth_data::budget;
use std::fmt::{Display, Formatter, Write};

/// Each assertion about functions starts so, and no clause does.
pub const CONJUNCTION: &str = "(assert (and ";

#[derive(Clone, Copy, Debug)]
pub enum Sort {
    Bool,
    Int,
}

#[derive(Clone)]
pub struct Term(String);

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl From<Lit> for Term {
    fn from(literal: Lit) -> Term {
        let variable = Term(format!("b{}", literal.variable()));
        if literal.is_positive() {
            variable
        } else {
            !variable
        }
    }
}

impl From<&Int> for Term {
    fn from(number: &Int) -> Term {
        match number {
            Int::Linear(terms, _) if terms.len() == 1 => Term(format!("n{}", terms[0].1)),
            _ => budget::internal_error("a function is tied to what is no integer variable"),
        }
    }
}

impl std::ops::Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        Term::apply("not", [self])
    }
}

/// As a quantifier or a definition lists them.
fn sorted(variables: &[(Term, Sort)]) -> String {
    let each = variables
        .iter()
        .map(|(name, sort)| format!("({name} {sort:?})"));
    Vec::from_iter(each).join(" ")
}

impl Term {
    /// A constant, or the name of a variable.
    pub fn of(word: impl Display) -> Term {
        Term(word.to_string())
    }

    pub fn apply(function: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let mut text = format!("({function}");
        for argument in arguments {
            // Writing to a string cannot fail.
            _ = write!(text, " {argument}");
        }
        Term(text + ")")
    }

    /// The standard asks for two operands at least.
    pub fn all(conjuncts: impl IntoIterator<Item = Term>) -> Term {
        let mut conjuncts = Vec::from_iter(conjuncts);
        conjuncts.resize(conjuncts.len().max(2), Term::of(true));
        Term::apply("and", conjuncts)
    }

    pub fn implying(self, conclusion: Term) -> Term {
        Term::apply("=>", [self, conclusion])
    }

    pub fn equals(self, other: impl Into<Term>) -> Term {
        Term::apply("=", [self, other.into()])
    }

    pub fn for_all(self, variables: &[(Term, Sort)]) -> Term {
        match variables {
            [] => self,
            _ => Term(format!("(forall ({}) {self})", sorted(variables))),
        }
    }

    /// Each group of names is bound in those after it, and in this term.
    pub fn with_names(self, groups: &[Vec<(Term, Term)>]) -> Term {
        let binding = |group: &Vec<(Term, Term)>| {
            let each = group
                .iter()
                .map(|(name, value)| format!("({name} {value})"));
            format!("(let ({}) ", Vec::from_iter(each).join(" "))
        };
        let bindings = String::from_iter(groups.iter().map(binding));
        Term(format!("{bindings}{self}{}", ")".repeat(groups.len())))
    }
}

impl Encoder<'_> {
    fn function_sink(&mut self) -> &mut dyn FunctionSink {
        let sink = self.sink.functions();
        sink.unwrap_or_else(|| budget::internal_error("the solver takes no functions"))
    }

    pub fn declare_function(&mut self, name: &str, arguments: &[Sort], result: Sort) {
        let sorts = Vec::from_iter(arguments.iter().map(|sort| format!("{sort:?}"))).join(" ");
        self.function_sink()
            .declaration(&format!("(declare-fun {name} ({sorts}) {result:?})"));
    }

    pub fn define_predicate(&mut self, name: &str, parameters: &[(Term, Sort)], body: &Term) {
        let parameters = sorted(parameters);
        self.function_sink()
            .declaration(&format!("(define-fun {name} ({parameters}) Bool {body})"));
    }

    pub fn require_terms(&mut self, conjuncts: impl IntoIterator<Item = Term>) {
        let assertion = Term::apply("assert", [Term::all(conjuncts)]);
        self.size.constraints += 1;
        budget::spend(CONSTRAINT * assertion.0.len().div_ceil(20));
        self.function_sink().assertion(&assertion.0);
    }
}
