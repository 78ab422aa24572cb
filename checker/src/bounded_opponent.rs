//! Checks a machine against every opponent of a given size. No solver takes part.
//!
//! Two machines have one play, which closes its loop when a pair of their states repeats. So a
//! depth-first search can fill in the opponent's table transition by transition, only as far as
//! that play needs it, and judge each closed play. States are used in order, since renaming them
//! changes no play.

use crate::lost_prefixes::LostPrefixes;
use crate::{lost_play, meets};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Words;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{
    Alphabet, Bdd, Labelling, Lasso, Ltl, Machine, OmegaAutomaton, Player, Property, Role, budget,
    tuning,
};
use rustc_hash::FxHashMap;

/// The price of judging one play.
const PLAY: budget::Work = budget::Work::nanos(20_000);

/// Plays that were judged are remembered up to this number.
const MAX_REMEMBERED: usize = 1 << 20;

/// A play that the machine loses against an opponent of at most `size` states, which has this
/// labelling.
pub fn lost_bounded_play(
    machine: &Machine,
    property: &Property,
    alphabet: &Alphabet,
    size: usize,
    labelling: Labelling,
) -> Option<Lasso> {
    // What no opponent at all can win, no bounded one can.
    lost_play(machine, property, alphabet)?;
    let role = alphabet.role(machine.player);
    let read_letters = distinct_letters(machine, property, role);
    let prefixes = || LostPrefixes::new(machine, property, alphabet, &read_letters);
    // They must not cost more than to judge each sequence of the opponent's letters.
    let length = if labelling == Labelling::Source {
        size
    } else {
        size * machine.states()
    };
    let plays = read_letters
        .len()
        .saturating_pow(length.min(64) as u32)
        .min(1 << 32);
    let prefixes =
        budget::attempt(tuning::lost_prefixes().min(PLAY * plays), prefixes).unwrap_or_default();
    let first = prefixes
        .as_ref()
        .map_or(Vec::new(), |own| own.first.clone());
    let mut search = Search {
        prefixes,
        machine,
        property,
        role,
        labelling,
        size,
        read_letters,
        transitions: FxHashMap::default(),
        labels: vec![None; size],
        path: Vec::new(),
        letters: Vec::new(),
        won_plays: Numbering::default(),
    };
    search.from(
        Position {
            machine: 0,
            opponent: 0,
        },
        1,
        &first,
    )
}

/// One read letter of each class that neither the machine nor the property tells apart.
fn distinct_letters(machine: &Machine, property: &Property, role: Role) -> Vec<Bdd> {
    let mut guards: Vec<Bdd> = machine.guards().collect();
    if let Words::Finite { alive } = property.words {
        guards.push(Bdd::var(alive));
    }
    guards.extend(propositions(&property.formula));
    guards.extend(property.automata.iter().flat_map(OmegaAutomaton::guards));
    let Some(classes) = role.read_classes(guards, MAX_LETTERS) else {
        budget::give_up("the inputs are too many to try")
    };
    classes
        .into_iter()
        .map(|class| role.reads.pick(class))
        .collect()
}

/// The largest subformulas without a temporal operator.
fn propositions(formula: &Ltl) -> Vec<Bdd> {
    match formula.to_guard() {
        Some(guard) => vec![guard],
        None => formula.operands().flat_map(propositions).collect(),
    }
}

/// A state of each.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    machine: usize,
    opponent: usize,
}

/// What the opponent does in one state, on one letter of the machine.
#[derive(Clone, Copy)]
struct Transition {
    written: Bdd,
    target: usize,
}

struct Search<'a> {
    machine: &'a Machine,
    property: &'a Property,
    /// The machine's role.
    role: Role<'a>,
    /// The opponent's labelling and size.
    labelling: Labelling,
    size: usize,
    read_letters: Vec<Bdd>,
    /// The opponent so far: its table by state and the machine's letter, and the labels of its
    /// states.
    transitions: FxHashMap<(usize, Bdd), Transition>,
    labels: Vec<Option<usize>>,
    /// The play so far.
    path: Vec<Position>,
    letters: Vec<Bdd>,
    won_plays: Numbering<Lasso>,
    /// Without them, no play is cut short.
    prefixes: Option<LostPrefixes>,
}

impl Search<'_> {
    /// Goes on from the position, with `used` opponent states in use. The play so far leads to
    /// these `nodes` of the lost prefixes.
    fn from(&mut self, at: Position, used: usize, nodes: &[usize]) -> Option<Lasso> {
        if let Some(loop_start) = self.path.iter().position(|&earlier| earlier == at) {
            return self.if_lost(
                Lasso {
                    letters: self.letters.clone(),
                    loop_start,
                }
                .shortened(),
            );
        }
        if !self.can_still_be_lost(nodes) {
            return None;
        }
        self.path.push(at);
        let lost =
            (0..self.read_letters.len()).find_map(|letter| self.after(at, letter, used, nodes));
        self.path.pop();
        lost
    }

    fn if_lost(&mut self, play: Lasso) -> Option<Lasso> {
        budget::checkpoint();
        let wants_property = self.machine.player == Player::System;
        if self.won_plays.find(&play).is_none() && meets(&play, self.property) != wants_property {
            return Some(play);
        }
        if self.won_plays.len() < MAX_REMEMBERED {
            self.won_plays.number(play);
        }
        None
    }

    /// Lets the opponent write the letter with this number, if its table so far allows that, and
    /// tries each state that it may go to.
    fn after(
        &mut self,
        at: Position,
        letter: usize,
        used: usize,
        nodes: &[usize],
    ) -> Option<Lasso> {
        let read = self.read_letters[letter];
        let nodes = match &self.prefixes {
            Some(prefixes) => {
                Some(prefixes.after(nodes, letter)).filter(|nodes| !nodes.is_empty())?
            }
            None => Vec::new(),
        };
        if self.labelling == Labelling::Source && !self.may_be_labelled(at.opponent, letter) {
            return None;
        }
        let edge = *self.machine.edges[at.machine]
            .iter()
            .find(|edge| edge.moves.meets(read))?;
        let answer = self.role.writes.pick(edge.moves & read);
        let known = self.transitions.get(&(at.opponent, answer)).copied();
        let mut targets = match known {
            Some(transition) if transition.written != read => return None,
            Some(transition) => transition.target..transition.target + 1,
            None => 0..self.size.min(used + 1),
        };
        self.letters.push(read & answer);
        let lost = targets.find_map(|target| {
            let labelled = if self.labelling == Labelling::Source {
                at.opponent
            } else {
                target
            };
            if self.labelling != Labelling::Edge && !self.may_be_labelled(labelled, letter) {
                return None;
            }
            let old_label = self.labels[labelled].replace(letter);
            self.transitions.insert(
                (at.opponent, answer),
                Transition {
                    written: read,
                    target,
                },
            );
            let lost = self.from(
                Position {
                    machine: edge.target,
                    opponent: target,
                },
                used.max(target + 1),
                &nodes,
            );
            self.labels[labelled] = old_label;
            lost
        });
        if known.is_none() {
            self.transitions.remove(&(at.opponent, answer));
        }
        self.letters.pop();
        lost
    }

    fn may_be_labelled(&self, state: usize, letter: usize) -> bool {
        self.labels[state].is_none_or(|label| label == letter)
    }

    /// A labelled opponent can add only as many letters as it has states without a label.
    fn can_still_be_lost(&self, nodes: &[usize]) -> bool {
        let labels = || self.labels.iter().flatten().copied();
        let prefixes = self
            .prefixes
            .as_ref()
            .filter(|_| self.labelling != Labelling::Edge);
        prefixes.is_none_or(|prefixes| {
            prefixes.may_be_lost(nodes, labels(), self.size - labels().count())
        })
    }
}
