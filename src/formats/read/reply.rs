//! What a solver replies, and the check of its model.

use boundsynth_encodings::{Inequality, IntegerSink, Lit, Model, Sink};

/// What a solver says, before any of it is checked.
pub enum Reply {
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

/// Finds the first constraint that a model breaks.
pub struct ModelCheck<'a> {
    model: &'a Model,
    pub checked: u64,
    /// Its number, from 1.
    pub broken: Option<u64>,
}

impl<'a> ModelCheck<'a> {
    pub fn new(model: &'a Model) -> Self {
        ModelCheck {
            model,
            checked: 0,
            broken: None,
        }
    }

    fn check(&mut self, literals: &[Lit], inequality: Option<&Inequality>) {
        self.checked += 1;
        if !literals.iter().any(|&literal| self.model.holds(literal))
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
}

impl IntegerSink for ModelCheck<'_> {
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.check(literals, Some(inequality));
    }
}
