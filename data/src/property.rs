//! What every play must satisfy, as the specification states it.

use crate::ltl::Words;
use crate::{Ltl, OmegaAutomaton};

/// The plays that satisfy the formula and that every automaton accepts.
///
/// The checker judges a property as it stands. The engines first translate it into a `Goal`.
#[derive(Clone, Debug)]
pub struct Property {
    pub formula: Ltl,
    /// The part of a play that the formula is about. The automata always read the whole play.
    pub words: Words,
    pub automata: Vec<OmegaAutomaton>,
}

crate::shareable!(Property { automata; formula, words });

impl From<Ltl> for Property {
    fn from(formula: Ltl) -> Property {
        Property {
            formula,
            words: Words::Infinite,
            automata: Vec::new(),
        }
    }
}

impl From<OmegaAutomaton> for Property {
    fn from(automaton: OmegaAutomaton) -> Property {
        Property {
            automata: vec![automaton],
            ..Property::anything()
        }
    }
}

impl Property {
    /// The property that every play has.
    pub fn anything() -> Property {
        Property::from(Ltl::constant(true))
    }

    /// The formula alone, over the same kind of words.
    pub fn alike(&self, formula: Ltl) -> Property {
        Property {
            words: self.words,
            ..formula.into()
        }
    }

    /// This property, for plays that the automata accept too.
    pub fn and(&self, automata: impl IntoIterator<Item = OmegaAutomaton>) -> Property {
        let mut property = self.clone();
        property.automata.extend(automata);
        property
    }
}
