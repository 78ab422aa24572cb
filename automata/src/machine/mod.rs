//! Finite-state strategies of either player.

mod cycle_search;
mod merging;
mod redirection;
mod threats;

use crate::bdd::HasGuards;
use crate::graph::{self, Numbering};
use crate::{Alphabet, Bdd, Parity, Player, Role, budget};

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
    pub fn of(role: Role, state_labelled: bool) -> Labelling {
        match (role.first, state_labelled) {
            (true, _) => Labelling::Source,
            (false, false) => Labelling::Edge,
            (false, true) => Labelling::Target,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Pairs of a read and a written letter. The edges of one state read different letters.
    pub moves: Bdd,
    pub target: usize,
}

/// It starts in state 0. A partial machine lacks edges; a permissive one leaves a choice of what to write.
#[derive(Clone, Debug)]
pub struct Machine {
    pub player: Player,
    pub edges: Vec<Vec<Edge>>,
    /// The names of the first states, which no change to the machine may drop or renumber.
    pub names: Vec<String>,
}

impl HasGuards for Machine {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        self.edges.iter_mut().flatten().for_each(|edge| visit(&mut edge.moves));
    }
}

/// One edge for each target.
pub fn joined(moves: impl IntoIterator<Item = (usize, Bdd)>) -> Vec<Edge> {
    graph::join_guards(moves).into_iter().map(|(target, moves)| Edge { moves, target }).collect()
}

impl Machine {
    pub fn new(player: Player, edges: Vec<Vec<Edge>>) -> Machine {
        Machine { player, edges, names: Vec::new() }
    }

    /// The part of an implicit machine that is reachable from `first`, whose members keep their order.
    pub fn explore<S: Clone + Eq + std::hash::Hash>(
        player: Player,
        first: impl IntoIterator<Item = S>,
        mut successors: impl FnMut(S) -> Vec<(Bdd, S)>,
    ) -> Machine {
        let edges = first.into_iter().collect::<Numbering<S>>().explore(|state, states| {
            budget::within(states.len(), MAX_STATES, "machine states");
            let live = successors(state).into_iter().filter(|edge| !edge.0.is_false());
            joined(live.map(|(moves, target)| (states.number(target), moves)))
        });
        Machine::new(player, edges)
    }

    /// The one state that allows every move.
    pub fn anything(player: Player) -> Machine {
        Machine::new(player, vec![vec![Edge { moves: Bdd::TRUE, target: 0 }]])
    }

    pub fn states(&self) -> usize {
        self.edges.len()
    }

    pub fn moves(&self, state: usize) -> Bdd {
        Bdd::any(self.edges[state].iter().map(|edge| edge.moves))
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        self.edges.iter().flatten().map(|edge| edge.moves)
    }

    /// A name for every state, all different.
    pub fn state_names(&self) -> Vec<String> {
        let taken: Numbering<&str> = self.names.iter().map(String::as_str).collect();
        let fresh =
            (self.names.len()..).map(|number| format!("m{number}")).filter(|name| taken.find(name.as_str()).is_none());
        self.names.iter().cloned().chain(fresh).take(self.states()).collect()
    }

    /// The machine with changed edges, without the unnamed states that are no longer reached.
    fn rebuilt(&self, successors: impl FnMut(usize) -> Vec<(Bdd, usize)>) -> Machine {
        Machine { names: self.names.clone(), ..Machine::explore(self.player, 0..self.names.len().max(1), successors) }
    }

    /// Allows only the moves in `allowed`.
    pub fn restricted(&self, allowed: Bdd) -> Machine {
        self.rebuilt(|state| self.edges[state].iter().map(|edge| (edge.moves & allowed, edge.target)).collect())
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

    /// Runs two machines side by side, each of which leaves open what the other writes.
    pub fn beside(self, other: &Machine) -> Machine {
        Machine::explore(self.player, [(0, 0)], |(left, right)| {
            let pairs = self.edges[left].iter().flat_map(|a| other.edges[right].iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| (a.moves & b.moves, (a.target, b.target))).collect()
        })
    }

    /// Makes every choice, so that each read letter has one edge and one answer. Spare numbers of a lettered side
    /// are read like the last letter, and never written.
    pub fn decided(&self, alphabet: &Alphabet) -> Machine {
        let role = alphabet.role(self.player);
        let (readable, last) = (role.reads.proper(), role.reads.code(role.reads.count() - 1));
        let (writable, last_written) = (role.writes.proper(), role.writes.code(role.writes.count() - 1));
        let proper = |moves: Bdd| {
            let moves = if readable == Bdd::TRUE { moves } else { readable.ite(moves, moves.given(last)) };
            if writable == Bdd::TRUE { moves } else { moves & writable | role.domain(moves & !writable) & last_written }
        };
        self.rebuilt(|state| {
            let mut edges: Vec<(Bdd, usize)> =
                self.edges[state].iter().map(|edge| (proper(edge.moves), edge.target)).collect();
            let label = role.first.then(|| role.writes.pick(role.playable(Bdd::any(edges.iter().map(|edge| edge.0)))));
            let mut unanswered = Bdd::TRUE;
            for (moves, _) in &mut edges {
                *moves &= unanswered & label.unwrap_or(Bdd::TRUE);
                unanswered &= !role.domain(*moves);
            }
            let all = Bdd::any(edges.iter().map(|edge| edge.0));
            let chosen = role.least_answers(all);
            edges.iter_mut().filter(|_| chosen != all).for_each(|edge| edge.0 &= chosen);
            edges
        })
    }

    /// The edges of a state as triples of read letters, one written letter and a target.
    pub fn rows(&self, state: usize, role: Role) -> Vec<(Bdd, Bdd, usize)> {
        let mut rows = Vec::new();
        for edge in &self.edges[state] {
            let answers = role.writes.occurring(edge.moves.exists(role.read_vars), MAX_LETTERS);
            rows.extend(answers.into_iter().map(|written| (edge.moves.given(written), written, edge.target)));
        }
        rows
    }

    /// Splits the states of a decided second mover until all edges into a state write the same letter.
    pub fn target_labelled(&self, alphabet: &Alphabet) -> Machine {
        let role = alphabet.role(self.player);
        let rows: Vec<_> = (0..self.states()).map(|state| self.rows(state, role)).collect();
        let label = |state: usize| (state, rows.iter().flatten().find(|row| row.2 == state).map(|row| row.1));
        let split = Machine::explore(self.player, (0..self.names.len().max(1)).map(label), |(state, _)| {
            rows[state].iter().map(|&(read, written, target)| (read & written, (target, Some(written)))).collect()
        });
        Machine { names: self.names.clone(), ..split }
    }

    /// The words that follow this partial machine until they reach a hole.
    pub fn behaviour(&self, alphabet: &Alphabet) -> Parity {
        let (role, free) = (alphabet.role(self.player), self.states());
        let steps = (0..free).map(|state| {
            let steps = self.edges[state].iter().map(|edge| (edge.moves, edge.target));
            steps.chain([(!role.domain(self.moves(state)), free)]).collect()
        });
        Parity::safety(steps.chain([vec![(Bdd::TRUE, free)]]))
    }
}
