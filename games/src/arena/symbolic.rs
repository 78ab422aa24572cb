//! The product of all latches as BDDs. A set of states is over the latches; a set of edges is over
//! signals too.

use crate::arena::condition::Condition;
use crate::arena::latches::{Gate, Latch, LatchNetwork, Term, Terms};
use boundsynth_data::bdd::{Region, Space};
use boundsynth_data::certificate::Colour;
use boundsynth_data::graph::Numbering;
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Player, Var};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The signals are the first variables, and the latches follow them.
#[derive(Clone)]
pub struct Arena<'a> {
    pub alphabet: &'a Alphabet,
    pub space: Space,
    /// For each variable, its value after an edge; signals stand for themselves.
    pub next: Vec<Region>,
    /// The first value of each latch.
    pub initial: Vec<bool>,
    pub sticky_latches: Vec<usize>,
    /// The sets of edges that the condition speaks of.
    pub colours: Vec<Region>,
    /// Whether the system wins, given which colours recur.
    pub acceptance: Bdd,
    /// The variables that each player writes, as a cube.
    pub signals: ByPlayer<Region>,
    /// For each list of sticky latches that are set, the other latches that still matter.
    pub cones: RefCell<FxHashMap<Vec<usize>, Rc<[usize]>>>,
}

impl<'a> Arena<'a> {
    pub fn new(
        circuit: &LatchNetwork,
        condition: &Condition<Terms>,
        alphabet: &'a Alphabet,
    ) -> Self {
        let arena = Arena::without_colours(circuit, alphabet);
        let mut colours = Numbering::default();
        let condition = arena
            .condition(condition)
            .simplified(&arena.space.constant(true));
        let acceptance = condition.over_colours(&mut colours);
        arena.coloured(colours.into_items(), &acceptance)
    }

    pub fn without_colours(circuit: &LatchNetwork, alphabet: &'a Alphabet) -> Self {
        let width = alphabet.width();
        let space = Space::new(crate::arena::order::initial_order(circuit, width));
        let signals = (0..width).map(|var| space.literal(var, true));
        let gates = evaluate_gates(&space, circuit, width);
        let next_value = |latch: &Latch| {
            latch
                .set_by
                .iter()
                .fold(sum(&space, &latch.next, width), |set, &gate| {
                    set.or(&gates[gate])
                })
        };
        let next = signals
            .chain(circuit.latches.iter().map(next_value))
            .collect();
        Arena {
            alphabet,
            next,
            initial: circuit.latches.iter().map(|latch| latch.initial).collect(),
            sticky_latches: (0..circuit.latches.len())
                .filter(|&latch| circuit.latches[latch].is_sticky)
                .collect(),
            colours: Vec::new(),
            cones: RefCell::default(),
            acceptance: Bdd::TRUE,
            signals: ByPlayer::new(|player| space.import(alphabet.written_by(player).cube())),
            space,
        }
    }

    /// The condition on sets of the arena's edges.
    pub fn condition(&self, condition: &Condition<Terms>) -> Condition<Region> {
        condition.map(&mut |terms| sum(&self.space, terms, self.alphabet.width()))
    }

    pub fn coloured(self, colours: Vec<Region>, acceptance: &Acceptance) -> Self {
        log::debug!(
            "game on {} signals, {} latches and {} colours",
            self.alphabet.width(),
            self.initial.len(),
            colours.len()
        );
        Arena {
            colours,
            acceptance: acceptance.over(&|colour| colour),
            ..self
        }
    }

    /// The same game, whose states keep every latch that a colour may ever depend on.
    pub fn without_sticky_latches(&self) -> Self {
        Arena {
            sticky_latches: Vec::new(),
            cones: RefCell::default(),
            ..self.clone()
        }
    }

    /// The edges that have one of the colours.
    pub fn edges_with(&self, colours: impl IntoIterator<Item = Colour>) -> Region {
        let no_edges = self.space.constant(false);
        colours.into_iter().fold(no_edges, |edges, colour| {
            edges.or(&self.colours[colour as usize])
        })
    }

    /// Whether the set has the state with these values of the latches.
    pub fn holds_in(&self, states: &Region, latches: &[bool]) -> bool {
        states.contains(|var| latches[(var - self.alphabet.width()) as usize])
    }
}

/// How the players move. The algorithm needs only that `forcing` is monotone, and that one player
/// can force a set of edges exactly where the other cannot force the rest.
pub trait Rules {
    fn has_start(&self, states: &Region) -> bool;

    /// A set that no edge leaves, if not all states need be decided.
    fn states(&self) -> Option<Region> {
        None
    }

    /// The preimage.
    fn edges_into(&self, states: &Region) -> Region;

    /// The controllable predecessor: the states in which the player can make the round take one of
    /// these edges.
    fn forcing(&self, player: Player, edges: &Region) -> Region;
}

impl Rules for Arena<'_> {
    fn has_start(&self, states: &Region) -> bool {
        self.holds_in(states, &self.initial)
    }

    /// It puts each latch's next value in its place.
    fn edges_into(&self, states: &Region) -> Region {
        states.compose(&self.next)
    }

    fn forcing(&self, player: Player, edges: &Region) -> Region {
        let first = self.alphabet.first;
        // ∃ first ∀ second, for the edges that the second mover does not want.
        let first_avoids = |wanted_by_second: &Region| {
            let second_can_answer = wanted_by_second.exists(&self.signals[first.opponent()]);
            second_can_answer.complement().exists(&self.signals[first])
        };
        if player == first {
            first_avoids(&edges.complement())
        } else {
            first_avoids(edges).complement()
        }
    }
}

fn evaluate_gates(space: &Space, circuit: &LatchNetwork, width: Var) -> Vec<Region> {
    let mut values: Vec<Region> = Vec::new();
    for gate in circuit.gates.iter() {
        values.push(match gate {
            Gate::Terms(terms) => sum(space, terms, width),
            Gate::Not(operand) => values[*operand].complement(),
            Gate::All(operands) => operands.iter().fold(space.constant(true), |all, &operand| {
                all.and(&values[operand])
            }),
        });
    }
    values
}

/// Halving keeps the intermediate BDDs small.
fn sum(space: &Space, terms: &[Term], width: Var) -> Region {
    match terms {
        [] => space.constant(false),
        [Term { latches, guard }] => {
            let mut source = space.constant(true);
            for &(latch, value) in latches.iter().rev() {
                source = source.and(&space.literal(width + latch, value));
            }
            source.and(&space.import(*guard))
        }
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            sum(space, left, width).or(&sum(space, right, width))
        }
    }
}
