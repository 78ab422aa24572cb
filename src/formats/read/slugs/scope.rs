//! The variables of a file.

use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::gr1::Draft;
use crate::formats::read::typed::Value;
use crate::model::wording::unknown;
use std::collections::BTreeMap;

pub struct Scope<'a> {
    /// The whole file.
    pub text: &'a str,
    pub variables: BTreeMap<&'a str, Value>,
    pub draft: Draft,
}

impl Scope<'_> {
    /// A name, or with a prime its next value.
    pub fn variable(&self, word: &str, span: Span) -> Parsed<Value> {
        let unprimed = word.strip_suffix('\'');
        match self.variables.get(unprimed.unwrap_or(word)) {
            Some(value) if unprimed.is_some() => Ok(value.next()),
            Some(value) => Ok(value.clone()),
            None => fault(
                span,
                unknown(
                    "variable",
                    unprimed.unwrap_or(word),
                    self.variables.keys().copied(),
                ),
            ),
        }
    }
}
