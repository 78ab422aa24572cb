//! All that the system can do without losing: the game, solved for every state of its arena.
//!
//! Hints fix the first states of a machine. While those stay in the winning region and close no lost
//! cycle among themselves, the strategy can take over wherever they leave a hole.

use crate::arena::state::{State, Steps};
use crate::arena::symbolic::{Arena, Rules};
use crate::extract::machine::Extraction;
use crate::extract::walk::Entry;
use crate::solve::method::Method;
use crate::solve::strategy::{SymbolicStrategy, Wanted};
use crate::solve::zielonka::Extent;
use boundsynth_automata::{Goal, Parity, translate};
use boundsynth_data::bdd::Region;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::omega::{self, Acceptance, Mark, OmegaAutomaton};
use boundsynth_data::{Alphabet, Bdd, Machine, Player, Role, budget, graph};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;

const MAX_LISTED: usize = 200_000;

/// The states from which the system wins, with a strategy for all of them.
pub struct WinningRegion<'a> {
    pub(super) arena: Arena<'a>,
    pub(super) strategy: Rc<SymbolicStrategy>,
    /// The edges into the region.
    pub(super) staying: Region,
    settling: OnceCell<Region>,
}

/// A state of a machine that is not finished.
pub struct OpenState {
    /// Those of the arena that its histories lead to.
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
    /// The moves that may fill its hole, if they are winning.
    pub permitted: Bdd,
}

impl<'a> WinningRegion<'a> {
    /// `None` if the system loses from the start.
    pub fn new(goal: &Goal, alphabet: &'a Alphabet) -> Option<Self> {
        let (arena, victory) = Method::EmersonLei.solve_on_bdds(
            goal.into(),
            alphabet,
            Extent::AllStates,
            Wanted::Strategy,
        );
        (victory.winner == Player::System).then(|| WinningRegion {
            staying: arena.edges_into(&victory.lost.complement()),
            settling: OnceCell::new(),
            strategy: victory.strategy,
            arena,
        })
    }

    pub fn role(&self) -> Role<'a> {
        self.arena.alphabet.role(Player::System)
    }

    pub fn start(&self) -> State {
        self.arena.start()
    }

    pub fn steps_from(&self, state: &State) -> Steps<'_> {
        self.arena.steps_from(state)
    }

    /// The moves after which the system still wins.
    pub fn winning_moves(&self, state: &State) -> Bdd {
        self.role()
            .playable(self.arena.letters_of(&self.staying, &state.0))
    }

    /// The edges after which the system wins every play.
    pub(super) fn settling(&self) -> &Region {
        self.settling.get_or_init(|| {
            let (arena, nothing) = (&self.arena, self.arena.space.constant(false));
            let unsettled = arena.unsettled_states(&arena.losing_cases(Player::System), &nothing);
            arena.edges_into(&unsettled.complement())
        })
    }

    pub fn settling_moves(&self, state: &State) -> Bdd {
        self.arena.letters_of(self.settling(), &state.0)
    }

    /// For each colour of the arena, the letters that have it in this state.
    pub fn colours(&self, state: &State) -> Rc<[Bdd]> {
        let colours = self.arena.colours.iter();
        colours
            .map(|colour| self.arena.letters_of(colour, &state.0))
            .collect()
    }

    /// The region state by state. It accepts the won plays that never leave it.
    pub fn automaton(&self) -> Parity {
        let edges = Numbering::starting_with(self.start()).explore(|state, states| {
            budget::within(states.len(), MAX_LISTED, "winning states of the arena");
            let colours = self.colours(&state);
            let mut edges = Vec::new();
            for (letters, next) in self
                .steps_from(&state)
                .successors(self.winning_moves(&state))
            {
                let target = states.number(next);
                edges.extend(graph::overlaps(letters, &colours).into_iter().map(
                    |(guard, present)| omega::Edge {
                        guard,
                        target,
                        marks: present.into_iter().map(|colour| colour as Mark).collect(),
                    },
                ));
            }
            edges
        });
        let acceptance = self.arena.acceptance.fold(
            &mut FxHashMap::default(),
            &mut Acceptance::constant,
            &mut |colour, low, high| {
                Acceptance::any([
                    Acceptance::all([Acceptance::Fin(colour), low]),
                    Acceptance::all([Acceptance::Inf(colour), high]),
                ])
            },
        );
        translate::parity(&OmegaAutomaton::deterministic(edges, 0, acceptance)).reduced()
    }

    /// The winning moves that may fill the hole. A Moore state that has an edge already has its
    /// output, and so its moves are given for all inputs.
    pub fn ways_out(&self, open: &OpenState) -> Bdd {
        let role = self.role();
        let given = Bdd::any(open.edges.iter().map(|edge| edge.moves));
        let hole = !role.domain(given);
        let moves = Bdd::all(open.states.iter().map(|state| self.winning_moves(state)))
            & open.permitted
            & hole;
        if role.first && !hole.is_false() {
            role.playable(given | moves)
        } else {
            moves
        }
    }

    /// A machine that contains the partial one, if the strategy can fill each hole for all histories of
    /// its state at once. Where it cannot, another strategy may.
    pub fn extending(&self, partial: &Machine) -> Option<Machine> {
        let mut pairs = Numbering::starting_with((0, self.start()));
        let edges = pairs.explore(|(own, state): (usize, State), pairs| {
            budget::within(pairs.len(), MAX_LISTED, "histories of the partial machine");
            let steps = self.steps_from(&state);
            let winning = self.winning_moves(&state);
            let mut edges = Vec::new();
            for edge in &partial.edges[own] {
                if !edge.moves.implies(winning) {
                    return None;
                }
                let parts = steps.successors(edge.moves).into_iter();
                edges.extend(parts.map(|(moves, next)| Edge {
                    moves,
                    target: pairs.number((edge.target, next)),
                }));
            }
            Some(edges)
        });
        let edges: Vec<Vec<Edge>> = edges.into_iter().collect::<Option<_>>()?;
        let colours = Vec::from_iter(pairs.iter().map(|(_, state)| self.colours(state)));
        let open = |edges: &Vec<Edge>| OpenState {
            states: Vec::new(),
            edges: edges.clone(),
            permitted: Bdd::TRUE,
        };
        let mut states = Vec::from_iter(partial.edges.iter().map(open));
        for (own, state) in pairs.into_items() {
            states[own].states.push(state);
        }
        let can_be_filled = |open: &OpenState| {
            let given = Bdd::any(open.edges.iter().map(|edge| edge.moves));
            !open.states.is_empty() && self.role().can_force(given | self.ways_out(open))
        };
        let is_winning = states.iter().all(can_be_filled)
            && !self.has_lost_cycle(edges.iter().map(Vec::as_slice).zip(&colours));
        is_winning.then(|| Machine {
            names: partial.names.clone(),
            ..self.completed(&states)
        })
    }

    /// The permissive machine that starts with these states, and follows the strategy from their holes.
    /// It wins unless they have a lost cycle, since a play leaves them at most once.
    pub fn completed(&self, states: &[OpenState]) -> Machine {
        let role = self.role();
        let entries = states.iter().map(|open| Entry {
            states: &open.states,
            moves: self.ways_out(open),
        });
        let mut machine = Extraction {
            arena: &self.arena,
            strategy: &self.strategy,
            winner: Player::System,
            entries: &Vec::from_iter(entries),
            may_solve_again: true,
        }
        .machine();
        for (filling, open) in machine.edges.iter_mut().zip(states) {
            let hole = !role.domain(Bdd::any(open.edges.iter().map(|edge| edge.moves)));
            let given = open.edges.iter().map(|edge| (edge.target, edge.moves));
            *filling =
                joined(given.chain(filling.iter().map(|edge| (edge.target, edge.moves & hole))));
        }
        machine
    }
}
