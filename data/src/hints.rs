//! Example traces, a partial machine, a language to cover, and what the machine must be able to do.

use crate::cover::OutputLanguage;
use crate::{Ltl, Machine, Trace};

/// A formula that the user wants of a machine, beside the specification.
#[derive(Clone, Debug)]
pub struct Wish {
    pub formula: Ltl,
    /// As it was written, on one line.
    pub text: String,
    /// Where the specification's file has it, from 1.
    pub line: Option<usize>,
}

/// A wish that some play must grant, and not every one. That play must keep the assumptions.
#[derive(Clone, Debug)]
pub struct Possibility {
    pub wish: Wish,
    /// The formula must be possible from each point of each play that keeps the assumptions (`AG E` in
    /// CTL*). Otherwise it need be so only from the start (`E`).
    pub is_always: bool,
}

/// What the system's machine must do, beside meeting the specification.
#[derive(Clone, Default)]
pub struct Hints {
    pub traces: Vec<Trace>,
    pub partial: Option<Machine>,
    pub cover: Option<OutputLanguage>,
    /// Whether a word of the language counts only on a play that keeps the assumptions.
    pub cover_keeps_assumptions: bool,
    pub possibilities: Vec<Possibility>,
    /// Those of the specification. They are listed only if a wish or the language speaks of them.
    pub assumptions: Vec<Ltl>,
}

crate::shareable!(Hints {
    traces, partial, cover; cover_keeps_assumptions, possibilities, assumptions
});

impl Hints {
    pub fn is_empty(&self) -> bool {
        self.traces.is_empty() && !self.constrain_structure()
    }

    /// Whether a hint is about more than each play by itself, so that the game does not capture it.
    pub fn constrain_structure(&self) -> bool {
        self.need_states() || !self.possibilities.is_empty()
    }

    /// Whether a hint demands something of each play, and so adds an automaton to the game.
    pub fn constrain_plays(&self) -> bool {
        !self.traces.is_empty() || self.partial.is_some()
    }

    /// Whether a hint is checked on a list of the states, which a circuit does not have.
    pub fn need_states(&self) -> bool {
        self.partial.is_some() || self.cover.is_some()
    }

    /// The plays that keep the assumptions.
    pub fn assumed(&self) -> Ltl {
        Ltl::all(self.assumptions.iter().cloned())
    }

    /// The plays on which a word of the language counts, unless all do.
    pub fn assumed_for_cover(&self) -> Option<Ltl> {
        let applies = self.cover.is_some() && self.cover_keeps_assumptions;
        (applies && !self.assumptions.is_empty()).then(|| self.assumed())
    }
}
