//! What a solver replies, and the check of its model.

use boundsynth_encodings::{
    Block, FunctionSink, Inequality, IntegerSink, Lit, Model, QuantifierSink, Sink,
};
use rustc_hash::FxHashSet;

/// What a solver says, before any of it is checked.
pub enum Reply {
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

/// Finds the first constraint that a model breaks. It passes over those with functions or with variables of an inner
/// block, of which a model says nothing.
pub struct ModelCheck<'a> {
    model: &'a Model,
    quantified: FxHashSet<usize>,
    pub checked: u64,
    /// Its number, from 1.
    pub broken: Option<u64>,
}

impl<'a> ModelCheck<'a> {
    pub fn new(model: &'a Model) -> Self {
        ModelCheck {
            model,
            quantified: FxHashSet::default(),
            checked: 0,
            broken: None,
        }
    }

    fn check(&mut self, literals: &[Lit], inequality: Option<&Inequality>) {
        self.checked += 1;
        let may_hold = |&literal: &Lit| {
            self.model.holds(literal) || self.quantified.contains(&literal.variable())
        };
        if !literals.iter().any(may_hold)
            && !inequality.is_some_and(|inequality| inequality.holds(self.model))
        {
            self.broken.get_or_insert(self.checked);
        }
    }
}

impl Sink for ModelCheck<'_> {
    fn clause(&mut self, literals: &[Lit]) {
        self.check(literals, None);
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        Some(self)
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        Some(self)
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        Some(self)
    }
}

impl QuantifierSink for ModelCheck<'_> {
    fn quantify(&mut self, variable: Lit, _: Block) {
        self.quantified.insert(variable.variable());
    }
}

impl FunctionSink for ModelCheck<'_> {
    fn declaration(&mut self, _: &str) {}

    fn assertion(&mut self, _: &str) {
        self.checked += 1;
    }
}

impl IntegerSink for ModelCheck<'_> {
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.check(literals, Some(inequality));
    }
}
