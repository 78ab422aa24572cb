//! Example traces, a partial machine, and a language to cover.

use crate::cover::OutputLanguage;
use crate::{Machine, Trace};

/// What the system's machine must do, beside meeting the specification.
#[derive(Default)]
pub struct Hints {
    pub traces: Vec<Trace>,
    pub partial: Option<Machine>,
    pub cover: Option<OutputLanguage>,
}

crate::shareable!(Hints {
    traces,
    partial,
    cover
});

impl Hints {
    pub fn is_empty(&self) -> bool {
        self.traces.is_empty() && !self.constrain_structure()
    }

    /// Whether a hint is about more than each play by itself, so that no game captures it.
    pub fn constrain_structure(&self) -> bool {
        self.partial.is_some() || self.cover.is_some()
    }
}
