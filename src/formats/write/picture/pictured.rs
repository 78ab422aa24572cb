//! A witness, with the look that each of its edges has.

use crate::model::{Basis, Fingerprint, Witness};
use boundsynth_data::{Alphabet, Bdd, Machine, graph};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Plain,
    Initial,
    /// Learned, and forced by the specification.
    Forced,
    /// Filler, or completed without a hint.
    Faint,
    /// Not as in the old machine.
    Changed,
}

impl Look {
    /// Its class in SVG, after a blank.
    pub(super) fn class(self) -> &'static str {
        match self {
            Look::Plain => "",
            Look::Initial => " initial",
            Look::Forced => " forced",
            Look::Faint => " faint",
            Look::Changed => " changed",
        }
    }

    pub(super) fn unless_filler(is_covering: bool) -> Look {
        if is_covering {
            Look::Plain
        } else {
            Look::Faint
        }
    }

    /// The first node of a machine or tree is its initial one.
    pub(super) fn of_node(self, number: usize) -> Look {
        if number == 0 { Look::Initial } else { self }
    }
}

#[derive(Clone, Copy)]
pub struct Pictured<'a> {
    pub witness: &'a Witness,
    pub alphabet: &'a Alphabet,
    /// The partial machine that it completes, or the old one that it `is_mended` from. Their states
    /// are its first.
    pub given: Option<&'a Machine>,
    pub is_mended: bool,
    pub fingerprint: Option<Fingerprint>,
}

impl Pictured<'_> {
    fn given_for(&self, machine: &Machine) -> Option<&Machine> {
        self.given.filter(|given| {
            given.player == machine.player && matches!(self.witness, Witness::Machine(_))
        })
    }

    /// Splits the inputs of a state by how their edges are drawn.
    pub fn looks(&self, machine: &Machine, state: usize) -> Vec<(Bdd, Look)> {
        let Some(given) = self.given_for(machine) else {
            let look = |(inputs, basis)| match basis {
                None | Some(Basis::Example) => (inputs, Look::Plain),
                Some(Basis::Forced) => (inputs, Look::Forced),
                Some(_) => (inputs, Look::Faint),
            };
            return self.witness.bases(state).into_iter().map(look).collect();
        };
        let Some(old_edges) = given.edges.get(state) else {
            return vec![(
                Bdd::TRUE,
                if self.is_mended {
                    Look::Changed
                } else {
                    Look::Faint
                },
            )];
        };
        let role = self.alphabet.role(machine.player);
        let alike = graph::pairs(&machine.edges[state], old_edges)
            .filter(|(own, old)| own.target == old.target);
        let (kept, answered) = (
            role.domain(Bdd::any(alike.map(|(own, old)| own.moves & old.moves))),
            role.domain(given.moves(state)),
        );
        vec![
            (kept, Look::Plain),
            (answered & !kept, Look::Changed),
            (!answered, Look::Faint),
        ]
    }

    /// What those looks mean.
    pub fn legend(&self, machine: &Machine) -> Option<&'static str> {
        match (self.witness, self.given_for(machine)) {
            (Witness::Learned { .. }, _) => {
                Some("Solid edges are from examples, dotted ones forced, and dashed ones guessed.")
            }
            (_, Some(_)) if self.is_mended => Some(
                "Thick magenta edges are changed, and dashed ones fill a hole of the old machine.",
            ),
            (_, Some(_)) => Some("Solid edges were given, and dashed ones added."),
            _ => None,
        }
    }
}
