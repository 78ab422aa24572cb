//! Walks the strategy of the covering game, with one input for each successor in the language.

use super::matching::distinct_choices;
use super::rules::CoveringGame;
use crate::arena::state::State;
use crate::hints::winning_region::OpenState;
use crate::solve::strategy::{Located, SymbolicStrategy};
use boundsynth_data::bdd::Region;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::{self, Edge};
use boundsynth_data::{Bdd, budget};

/// A state of the machine that spells words.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    state: State,
    language_state: usize,
    memory: Vec<u32>,
}

/// States of the language that lack inputs of their own.
type Crowded = Vec<usize>;

/// The states of the machine that cover the language, with holes for the inputs that they leave.
pub fn covering_states(
    game: &CoveringGame,
    strategy: &SymbolicStrategy,
) -> Result<Vec<OpenState>, Crowded> {
    let mut walk = Walk {
        game,
        strategy,
        nodes: Numbering::default(),
    };
    walk.number(game.region.start(), 0, &[]);
    let mut states = Vec::new();
    while let Some(node) = walk.nodes.get(states.len()).cloned() {
        budget::within(walk.nodes.len(), machine::MAX_STATES, "machine states");
        states.push(walk.open_state(node)?);
    }
    Ok(states)
}

struct Walk<'a> {
    game: &'a CoveringGame<'a>,
    strategy: &'a SymbolicStrategy,
    nodes: Numbering<Node>,
}

impl<'a> Walk<'a> {
    fn locate(&self, state: &State, language_state: usize, memory: &[u32]) -> Located<'a> {
        let value = |var| self.game.value(var, &state.0, language_state, 0);
        self.strategy
            .locate(|states| states.contains(value), memory)
    }

    fn number(&mut self, state: State, language_state: usize, old_memory: &[u32]) -> usize {
        let memory = self.locate(&state, language_state, old_memory).memory;
        self.nodes.number(Node {
            state,
            language_state,
            memory,
        })
    }

    /// The letters of these edges from the node, once the successor is named.
    fn letters(&self, edges: &Region, node: &Node, successor: usize) -> Bdd {
        let width = self.game.region.arena.alphabet.width();
        edges.substitute(&|var| {
            if var < width {
                Bdd::var(var)
            } else {
                Bdd::constant(
                    self.game
                        .value(var, &node.state.0, node.language_state, successor),
                )
            }
        })
    }

    /// A Moore state's output, which must leave inputs for all successors.
    fn output(&self, node: &Node, moves: &Region) -> Bdd {
        let (arena, role) = (&self.game.region.arena, self.game.region.role());
        if !role.first {
            return Bdd::TRUE;
        }
        let latches = (arena.alphabet.width()..).zip(node.state.0.iter().copied());
        let here = arena
            .space
            .cube(latches)
            .and(&self.game.is_present(node.language_state));
        role.writes
            .pick(self.letters(&self.game.assignable(&moves.and(&here)), node, 0))
    }

    fn open_state(&mut self, node: Node) -> Result<OpenState, Crowded> {
        let game = self.game;
        let role = game.region.role();
        let successors = &game.language.next[node.language_state];
        let located = self.locate(&node.state, node.language_state, &node.memory);
        let steps = game.region.steps_from(&node.state);
        let output = self.output(&node, located.moves);
        let offer = |&successor: &usize| {
            self.letters(located.moves, &node, successor)
                & self.letters(&game.legal, &node, successor)
                & output
                & role.reads.proper()
        };
        let offers = Vec::from_iter(successors.iter().map(offer));
        // With as many inputs as there are successors, a successor always finds a free one.
        let inputs_of = |offer: &Bdd| {
            offer
                .valuations(&role.reads.vars)
                .take(successors.len())
                .collect()
        };
        let inputs = distinct_choices(&Vec::from_iter(offers.iter().map(inputs_of)))
            .map_err(|places| Vec::from_iter(places.into_iter().map(|place| successors[place])))?;

        let mut edges = Vec::new();
        for ((&successor, offer), input) in successors.iter().zip(offers).zip(inputs) {
            let letter = input & role.writes.pick(offer & input);
            let memory =
                located.memory_after(|edges| self.letters(edges, &node, successor).meets(letter));
            let target = self.number(steps.after(letter), successor, &memory);
            edges.push(Edge {
                moves: letter,
                target,
            });
        }
        Ok(OpenState {
            states: vec![node.state],
            edges,
            permitted: output,
        })
    }
}
