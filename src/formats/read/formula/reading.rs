//! What the parser is told beside the text, and what it tells beside the formula.

use super::grammar::Grammar;
use crate::model::{Clause, Dialect};
use boundsynth_data::Ltl;
use regex_lite::Regex;

/// The default is for guards and labels, in which each word is a name or one of our own operators.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    pub grammar: Grammar,
    /// Whether the operators of other tools are known, such as `WX`, `last` and the prime.
    pub borrows_words: bool,
    pub is_finite: bool,
    /// A word that one of these matches counts as declared.
    pub patterns: &'a [Regex],
}

/// A formula as it was read.
pub struct ParsedFormula {
    pub formula: Ltl,
    /// The assumptions and guarantees that it is made of.
    pub clauses: Vec<Clause>,
    /// They are not logged yet, since the text may be read again in another dialect.
    pub warnings: Vec<String>,
    /// The tool that its spelling of the weak next points to, unless it also has Spot's `X[!]`.
    pub likely_dialect: Option<Dialect>,
}

impl ParsedFormula {
    pub fn with_logged_warnings(mut self) -> Self {
        for warning in self.warnings.drain(..) {
            log::warn!("{warning}");
        }
        self
    }
}
