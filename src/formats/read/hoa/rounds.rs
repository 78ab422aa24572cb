//! Spot's games, in which each state has an owner and a round is two edges.

use super::parse::{Automaton, Edge};
use crate::formats::read::faults::{Parsed, Span, fault};
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Bdd, Player, budget};

/// What is left of the game beside its automaton.
pub struct Turns {
    /// The system is whoever writes the controllable signals.
    pub first: Player,
    /// The rounds in which the environment plays a letter that it has no edge for, by their state.
    illegal: Vec<(usize, Bdd)>,
    /// No state has this number.
    unused_state: usize,
    header: Span,
}

/// Gives the automaton one edge for each round. `None` if it is no game, and so has them already.
pub fn join_rounds(game: &mut Automaton) -> Parsed<Option<Turns>> {
    let Some((owners, header)) = game.owners.take() else {
        return Ok(None);
    };
    let mut ends = game.edges.iter().flat_map(|edge| [edge.from, edge.to]);
    let start = match game.starts[..] {
        [(start, _)] if start < owners.len() && ends.all(|state| state < owners.len()) => start,
        _ => {
            return fault(
                header,
                "`spot-state-player` needs a player for each state, and one initial state",
            );
        }
    };
    let mut leaving = vec![Vec::new(); owners.len()];
    let mut covered = vec![Bdd::FALSE; owners.len()];
    for edge in &game.edges {
        require_move(game, edge, &owners, covered[edge.from])?;
        covered[edge.from] |= edge.guard;
        leaving[edge.from].push(edge);
    }
    let (mut rounds, mut illegal) = (Vec::new(), Vec::new());
    for state in (0..owners.len()).filter(|&state| owners[state] == owners[start]) {
        if !owners[state] {
            illegal.push((state, !covered[state]));
        }
        for first in &leaving[state] {
            if owners[state] {
                illegal.push((state, first.guard & !covered[first.to]));
            }
            rounds.extend(leaving[first.to].iter().map(|second| round(first, second)));
        }
    }
    game.edges = rounds;
    Ok(Some(Turns {
        first: if owners[start] {
            Player::System
        } else {
            Player::Environment
        },
        illegal,
        unused_state: owners.len(),
        header,
    }))
}

/// An automaton's letters must tell which edge the owner has chosen.
fn require_move(game: &Automaton, edge: &Edge, owners: &[bool], earlier: Bdd) -> Parsed<()> {
    let is_own = |signal: u32| {
        let controllable = game.controllable.as_ref();
        controllable.is_none_or(|outputs| outputs.contains(&(signal as usize)) == owners[edge.from])
    };
    let flaw = match edge {
        _ if owners[edge.to] == owners[edge.from] => "lead to a state of the other player",
        _ if !edge.guard.support().into_iter().all(is_own) => "speak only of its owner's signals",
        _ if edge.guard.meets(earlier) => "share no letter with another of its state",
        _ => return Ok(()),
    };
    fault(
        edge.span.clone(),
        format!("under `spot-state-player`, an edge must {flaw}"),
    )
}

fn round(first: &Edge, second: &Edge) -> Edge {
    budget::checkpoint();
    let mut marks = [&first.marks[..], &second.marks].concat();
    marks.sort_unstable();
    marks.dedup();
    Edge {
        from: first.from,
        guard: first.guard & second.guard,
        to: second.to,
        marks,
        span: second.span.clone(),
    }
}

impl Turns {
    /// A player without an edge loses. For the system the automaton says so already.
    pub fn accept_illegal_inputs(&self, automaton: &mut Automaton) {
        let illegal = self
            .illegal
            .iter()
            .filter(|(_, letters)| !letters.is_false());
        if illegal.clone().next().is_none() {
            return;
        }
        let of_edges = automaton
            .edges
            .iter()
            .flat_map(|edge| edge.marks.iter().copied());
        let of_atoms = automaton
            .acceptance
            .atoms()
            .into_iter()
            .filter_map(|atom| match *atom {
                Acceptance::Inf(mark) | Acceptance::Fin(mark) => Some(mark),
                _ => None,
            });
        let mark = of_edges.chain(of_atoms).max().map_or(0, |last| last + 1);
        let sink = self.unused_state;
        automaton.edges.extend(
            illegal
                .chain([&(sink, Bdd::TRUE)])
                .map(|&(from, guard)| Edge {
                    from,
                    guard,
                    to: sink,
                    marks: vec![mark],
                    span: self.header.clone(),
                }),
        );
        automaton.acceptance =
            Acceptance::any([automaton.acceptance.clone(), Acceptance::Inf(mark)]);
    }
}
