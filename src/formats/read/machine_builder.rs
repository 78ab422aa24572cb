//! Collects a machine from the edges that a file lists.

use super::edge_list::EdgeList;
use super::faults::{Parsed, Span, fault};
use super::slips::warn_of_misspelled_states;
use crate::formats::write::guards::GuardPrinter;
use crate::model::GivenEdge;
use boundsynth_automata::parity::Step;
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Bdd, Machine, Player, Role};

/// A machine as a file gives it.
pub struct MachineFile {
    /// Its edges read different letters, but may leave outputs open.
    pub machine: Machine,
    /// Where the file first mentions each state, if it does.
    pub spans: Vec<Span>,
    /// The edges one by one, if the file lists them.
    pub listed: Vec<GivenEdge>,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

/// How many different answers to one letter the edges to one state may offer.
#[derive(Clone, Copy, PartialEq)]
pub enum Answers {
    One,
    Several,
}

pub struct MachineBuilder<'a> {
    alphabet: &'a Alphabet,
    role: Role<'a>,
    edges: EdgeList<String>,
    listed: Vec<GivenEdge>,
}

impl<'a> MachineBuilder<'a> {
    pub fn new(alphabet: &'a Alphabet, player: Player, initial: String, span: &Span) -> Self {
        MachineBuilder {
            alphabet,
            role: alphabet.role(player),
            edges: EdgeList::new(initial, span),
            listed: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        ends: [String; 2],
        moves: Bdd,
        answers: Answers,
        span: &Span,
    ) -> Parsed<()> {
        let [from, target] = ends.map(|name| self.edges.state(name, span));
        self.listed.push(GivenEdge {
            from,
            moves,
            target,
            span: span.clone(),
        });
        let may_share = |earlier: &Step, letters| {
            answers == Answers::Several || earlier.guard & letters == moves & letters
        };
        let step = Step {
            guard: moves,
            target,
            priority: 0,
        };
        let Err(clash) = self
            .edges
            .add(from, step, self.role.domain(moves), may_share)
        else {
            return Ok(());
        };
        let name = &self.edges.names[from];
        let letters = GuardPrinter::new(self.alphabet).letters(self.role.reads, clash);
        fault(
            span.clone(),
            format!(
                "the machine is not deterministic: state `{name}` has two edges for \
                 the {} `{letters}`",
                self.role.player.opponent().writes()
            ),
        )
    }

    pub fn finish(self) -> MachineFile {
        let EdgeList { names, states } = self.edges;
        warn_of_misspelled_states(&names, |state| !states[state].edges.is_empty());
        let edges = states.iter().map(|state| {
            joined(
                state
                    .edges
                    .iter()
                    .map(|(step, _)| (step.target, step.guard)),
            )
        });
        let machine = Machine {
            player: self.role.player,
            edges: edges.collect(),
            names: names.into_items(),
        };
        MachineFile {
            machine,
            spans: states.into_iter().map(|state| state.span).collect(),
            listed: self.listed,
            notes: Vec::new(),
        }
    }
}
