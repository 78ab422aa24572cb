//! Finite-state strategies of either player: the papers' transducers.

use crate::bdd::HasGuards;
use crate::graph::{self, Numbering};
use crate::{Alphabet, Bdd, Player, Role, budget};
use serde::{Deserialize, Serialize};

/// Machines stop growing at this many states, and lists of letters at this length.
pub const MAX_STATES: usize = 1_000_000;
pub const MAX_LETTERS: usize = 1 << 16;

/// What decides the letter that a machine writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labelling {
    /// The state that it leaves: a first mover.
    Source,
    /// The state and the letter read: a Mealy machine.
    Edge,
    /// The state that it reaches.
    Target,
}

impl Labelling {
    /// The papers count the states of a second mover as `state_labelled`; synthesis tools count
    /// those of a Mealy machine.
    pub fn of(role: Role, state_labelled: bool) -> Labelling {
        match (role.first, state_labelled) {
            (true, _) => Labelling::Source,
            (false, false) => Labelling::Edge,
            (false, true) => Labelling::Target,
        }
    }
}

/// An edge stands for all the transitions between two states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    /// Pairs of a read and a written letter. The edges of one state read different letters.
    pub moves: Bdd,
    pub target: usize,
}

crate::portable!(Edge { moves; target });

/// It starts in state 0. A partial machine lacks edges; a permissive one leaves a choice of what to
/// write.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Machine {
    pub player: Player,
    pub edges: Vec<Vec<Edge>>,
    /// The names of the first states, which no change to the machine may drop or renumber.
    pub names: Vec<String>,
}

crate::portable!(Machine { edges; player, names });

/// One edge for each target.
pub fn joined(moves: impl IntoIterator<Item = (usize, Bdd)>) -> Vec<Edge> {
    graph::join_guards(moves)
        .into_iter()
        .map(|(target, moves)| Edge { moves, target })
        .collect()
}

/// The edges of a state that has these answers to disjoint sets of letters. Each set grows, as far
/// as that simplifies its guard, into the letters that are in none. The last has no rival left, so
/// it takes all that remain.
pub fn widened(rows: &[Row]) -> Vec<Edge> {
    let mut contested = Bdd::any(rows.iter().map(|row| row.read));
    let mut unanswered = Bdd::TRUE;
    joined(rows.iter().map(|row| {
        let letters = row.read.given(contested) & unanswered;
        contested &= !row.read;
        unanswered &= !letters;
        (row.target, letters & row.written)
    }))
}

impl Machine {
    pub fn new(player: Player, edges: Vec<Vec<Edge>>) -> Machine {
        Machine {
            player,
            edges,
            names: Vec::new(),
        }
    }

    /// The part of an implicit machine that is reachable from `first`, whose members keep their
    /// order.
    pub fn explore<S: Clone + Eq + std::hash::Hash>(
        player: Player,
        first: impl IntoIterator<Item = S>,
        mut successors: impl FnMut(S) -> Vec<(Bdd, S)>,
    ) -> Machine {
        let edges = first
            .into_iter()
            .collect::<Numbering<S>>()
            .explore(|state, states| {
                budget::within(states.len(), MAX_STATES, "machine states");
                let live = successors(state)
                    .into_iter()
                    .filter(|(moves, _)| !moves.is_false());
                joined(live.map(|(moves, target)| (states.number(target), moves)))
            });
        Machine::new(player, edges)
    }

    /// The one state that allows every move.
    pub fn anything(player: Player) -> Machine {
        Machine::new(
            player,
            vec![vec![Edge {
                moves: Bdd::TRUE,
                target: 0,
            }]],
        )
    }

    pub fn states(&self) -> usize {
        self.edges.len()
    }

    /// The pairs of a read and a written letter that the state allows.
    pub fn moves(&self, state: usize) -> Bdd {
        Bdd::any(self.edges[state].iter().map(|edge| edge.moves))
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        self.edges.iter().flatten().map(|edge| edge.moves)
    }

    /// A name for every state, all different.
    pub fn state_names(&self) -> Vec<String> {
        let taken: Numbering<&str> = self.names.iter().map(String::as_str).collect();
        let fresh = (self.names.len()..)
            .map(|number| format!("m{number}"))
            .filter(|name| taken.find(name.as_str()).is_none());
        self.names
            .iter()
            .cloned()
            .chain(fresh)
            .take(self.states())
            .collect()
    }

    /// The machine with changed edges, without the unnamed states that are no longer reached.
    pub fn rebuilt(&self, successors: impl FnMut(usize) -> Vec<(Bdd, usize)>) -> Machine {
        Machine {
            names: self.names.clone(),
            ..Machine::explore(self.player, 0..self.names.len().max(1), successors)
        }
    }

    /// Keeps the least answer of each edge to each letter that it reads. Holes stay.
    pub fn with_least_answers(&self, alphabet: &Alphabet) -> Machine {
        let role = alphabet.role(self.player);
        let mut machine = self.clone();
        for edge in machine.edges.iter_mut().flatten() {
            edge.moves = role.least_answers(edge.moves);
        }
        machine
    }

    /// Allows only the moves in `allowed`.
    pub fn restricted(&self, allowed: Bdd) -> Machine {
        self.rebuilt(|state| {
            self.edges[state]
                .iter()
                .map(|edge| (edge.moves & allowed, edge.target))
                .collect()
        })
    }

    /// Leaves the signals of the positive cube open.
    pub fn forgetting(mut self, signals: Bdd) -> Machine {
        self.each_guard(&mut |moves| *moves = moves.exists(signals));
        self
    }

    /// Writes the signals of the cube as it says, whatever the machine wrote before.
    pub fn writing(self, cube: Bdd) -> Machine {
        let mut machine = self.forgetting(Bdd::of_vars(&cube.support()));
        machine.each_guard(&mut |moves| *moves &= cube);
        machine
    }

    /// Acts as if the signals of the cube, which it reads, had the cube's values.
    pub fn assuming(&self, cube: Bdd) -> Machine {
        self.rebuilt(|state| {
            let edges = self.edges[state].iter();
            edges
                .map(|edge| (edge.moves.given(cube), edge.target))
                .collect()
        })
    }

    /// Runs two machines side by side, each of which leaves open what the other writes.
    pub fn beside(self, other: &Machine) -> Machine {
        Machine::explore(self.player, [(0, 0)], |(left, right)| {
            let pairs = graph::pairs(&self.edges[left], &other.edges[right]);
            pairs
                .map(|(own, others)| (own.moves & others.moves, (own.target, others.target)))
                .collect()
        })
    }

    /// Whether each edge has one answer to each letter that it reads.
    pub fn is_output_deterministic(&self, alphabet: &Alphabet) -> bool {
        let role = alphabet.role(self.player);
        self.guards()
            .map(|moves| moves & role.writes.proper())
            .all(|moves| role.least_answers(moves) == moves)
    }

    /// The read letters for which the state has no edge.
    pub fn hole(&self, state: usize, role: Role) -> Bdd {
        !role.domain(self.moves(state)) & role.reads.proper()
    }

    pub fn has_holes(&self, alphabet: &Alphabet) -> bool {
        let role = alphabet.role(self.player);
        (0..self.states()).any(|state| !self.hole(state, role).is_false())
    }

    /// Whether it has one edge and one answer for each letter, so that it leaves nothing open.
    pub fn is_completely_specified(&self, alphabet: &Alphabet) -> bool {
        !self.has_holes(alphabet) && self.is_output_deterministic(alphabet)
    }

    /// Makes every choice, so that each read letter has one edge and one answer. Spare numbers are
    /// read like the last one, and never written.
    pub fn determinized(&self, alphabet: &Alphabet) -> Machine {
        let role = alphabet.role(self.player);
        self.rebuilt(|state| {
            let edges = self.edges[state].iter().map(|edge| Edge {
                moves: role
                    .writes
                    .without_spare_numbers(role.reads.reading_spare_numbers(edge.moves)),
                ..*edge
            });
            let chosen = choose_moves(edges.collect(), role);
            chosen
                .into_iter()
                .map(|edge| (edge.moves, edge.target))
                .collect()
        })
    }

    /// The edges of a state, split by the letter that they write.
    pub fn rows(&self, state: usize, role: Role) -> Vec<Row> {
        let mut rows = Vec::new();
        for edge in &self.edges[state] {
            for written in role
                .writes
                .occurring(edge.moves.exists(role.read_vars), MAX_LETTERS)
            {
                rows.push(Row {
                    read: edge.moves.given(written),
                    written,
                    target: edge.target,
                });
            }
        }
        rows
    }

    /// Splits the states of a decided second mover until all edges into a state write the same
    /// letter.
    pub fn target_labelled(&self, alphabet: &Alphabet) -> Machine {
        let role = alphabet.role(self.player);
        let rows: Vec<Vec<Row>> = (0..self.states())
            .map(|state| self.rows(state, role))
            .collect();
        // A new state is an old one with a label. Those that must keep their numbers take the first
        // that enters them.
        let with_first_label = |state: usize| {
            let entering = rows.iter().flatten().find(|row| row.target == state);
            (state, entering.map(|row| row.written))
        };
        let kept = (0..self.names.len().max(1)).map(with_first_label);
        let split = Machine::explore(self.player, kept, |(state, _)| {
            let edge = |row: &Row| (row.read & row.written, (row.target, Some(row.written)));
            rows[state].iter().map(edge).collect()
        });
        Machine {
            names: self.names.clone(),
            ..split
        }
    }
}

/// The part of an edge that writes one letter.
#[derive(Clone, Copy)]
pub struct Row {
    pub read: Bdd,
    pub written: Bdd,
    pub target: usize,
}

/// Keeps one edge and one answer for each read letter: the first edge, and the least answer.
fn choose_moves(mut edges: Vec<Edge>, role: Role) -> Vec<Edge> {
    let all_moves = |edges: &[Edge]| Bdd::any(edges.iter().map(|edge| edge.moves));
    let label = if role.first {
        role.writes.pick(role.playable(all_moves(&edges)))
    } else {
        Bdd::TRUE
    };
    let mut unanswered = Bdd::TRUE;
    for edge in &mut edges {
        edge.moves &= unanswered & label;
        unanswered &= !role.domain(edge.moves);
    }
    let offered = all_moves(&edges);
    let chosen = role.least_answers(offered);
    if chosen != offered {
        for edge in &mut edges {
            edge.moves &= chosen;
        }
    }
    edges
}
