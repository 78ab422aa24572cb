//! From a program to a machine that meets the specification.
//!
//! The shield keeps each step safe. What is left are cycles on which the program never does what it must do some
//! day. The machine follows such a cycle for as long as any example does. Then it makes a detour: it heads for the
//! colour that the cycle lacks, and goes on with the program once it has seen it.

use super::interpreter::Interpreter;
use super::program::Program;
use crate::shield::{Position, Shield};
use boundsynth_automata::past_monitor::Memory;
use boundsynth_automata::reduction;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Bdd, Machine, Player, Role, budget, tuning};
use boundsynth_games::{Approach, Colour, LostCycles, State};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Where a history leads in the program and in the shield.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    memory: Memory,
    position: Position,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    place: Place,
    wait: Option<Wait>,
}

/// For how many steps a play has been on lost cycles that lack this colour.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Wait {
    colour: Colour,
    steps: usize,
}

/// The moves from one place, split by where they lead.
type Steps = Rc<[(Bdd, Place)]>;

/// A program under its shield.
pub struct Product<'s, 'a> {
    shield: &'s mut Shield<'a>,
    interpreter: Interpreter<'a>,
    /// The colours that the lost cycles through a place lack.
    lacking: FxHashMap<(Memory, State), BTreeSet<Colour>>,
    /// A longer wait starts a detour.
    patience: usize,
    approaches: FxHashMap<Colour, Approach<'a>>,
    /// By the colour that is approached, if any.
    steps: FxHashMap<(Place, Option<Colour>), Steps>,
}

/// The nodes of a product, breadth first, with their edges.
struct Graph {
    nodes: Numbering<Node>,
    edges: Vec<Vec<Edge>>,
}

impl<'s, 'a> Product<'s, 'a> {
    pub fn new(shield: &'s mut Shield<'a>, program: &Program) -> Self {
        Product {
            interpreter: Interpreter::new(program, shield.role),
            shield,
            lacking: FxHashMap::default(),
            patience: usize::MAX,
            approaches: FxHashMap::default(),
            steps: FxHashMap::default(),
        }
    }

    /// What the program does in its first states, whether or not that wins in the long run.
    pub fn beginning(mut self) -> Machine {
        Machine::new(
            Player::System,
            self.explore(|number, _| number < tuning::rival_states())
                .edges,
        )
    }

    /// The machine, if the program has no lost cycle.
    pub fn without_detours(mut self) -> Option<Machine> {
        let (graph, lost) = self.explore_all();
        lost.is_empty().then(|| finished(graph, self.shield.role))
    }

    /// `None` if some lost cycle is of a kind that no detour mends.
    pub fn with_detours(mut self) -> Option<Machine> {
        loop {
            let (graph, lost) = self.explore_all();
            if lost.is_empty() {
                return Some(finished(graph, self.shield.role));
            }
            let mut is_news = false;
            for cycles in lost {
                let colour = self.shield.region.missing_colour(&cycles.colours)?;
                for (source, _) in cycles.edges {
                    is_news |= self
                        .lacking
                        .entry(graph.nodes[source].place.key())
                        .or_default()
                        .insert(colour);
                }
            }
            is_news.then_some(())?;
            self.patience = usize::MAX;
            let in_examples = |node: &Node| !node.place.position.nodes.is_empty();
            let nodes = self.explore(|_, node| in_examples(node)).nodes;
            let waits = nodes
                .iter()
                .filter(|node| in_examples(node))
                .filter_map(|node| node.wait);
            self.patience = waits.map(|wait| wait.steps).max().unwrap_or(0);
        }
    }

    fn explore_all(&mut self) -> (Graph, Vec<LostCycles>) {
        let graph = self.explore(|number, _| {
            budget::within(number, tuning::program_states(), "states of a program");
            true
        });
        let colours = graph.nodes.iter().map(|node| {
            self.shield
                .choices(&node.place.position.state)
                .colours
                .clone()
        });
        let colours = Vec::from_iter(colours);
        let lost = self
            .shield
            .region
            .lost_cycles(graph.edges.iter().map(Vec::as_slice).zip(&colours));
        (graph, lost)
    }

    /// Only the wanted nodes get edges. `is_wanted` also gets their numbers.
    fn explore(&mut self, is_wanted: impl Fn(usize, &Node) -> bool) -> Graph {
        let place = Place {
            memory: self.interpreter.start(),
            position: self.shield.start(),
        };
        let mut nodes = Numbering::starting_with(Node { place, wait: None });
        let edges =
            nodes.explore(
                |node, nodes| match is_wanted(nodes.number(node.clone()), &node) {
                    true => joined(
                        self.successors(&node)
                            .into_iter()
                            .map(|(moves, next)| (nodes.number(next), moves)),
                    ),
                    false => Vec::new(),
                },
            );
        Graph { nodes, edges }
    }

    /// One colour is waited for at a time. They take turns, so none is lacking for ever.
    fn successors(&mut self, Node { place, wait }: &Node) -> Vec<(Bdd, Node)> {
        let detour = wait.filter(|wait| wait.steps > self.patience);
        let choices = self.shield.choices(&place.position.state);
        let seeing = wait.map_or(Bdd::TRUE, |wait| choices.colours[wait.colour as usize]);
        let mut successors = Vec::new();
        for (moves, place) in self.steps(place, detour.map(|wait| wait.colour)).iter() {
            let lacking = self
                .lacking
                .get(&place.key())
                .into_iter()
                .flatten()
                .copied();
            let later = lacking
                .clone()
                .filter(|&colour| Some(colour) > wait.map(|wait| wait.colour));
            let next_turn = later
                .chain(lacking.clone())
                .next()
                .map(|colour| Wait { colour, steps: 0 });
            let longer = wait.filter(|wait| lacking.clone().any(|colour| colour == wait.colour));
            let longer = longer.map(|wait| Wait {
                steps: wait.steps + 1,
                ..wait
            });
            for (moves, wait) in [
                (*moves & seeing, next_turn),
                (*moves & !seeing, detour.or(longer).or(next_turn)),
            ] {
                successors.extend((!moves.is_false()).then(|| {
                    (
                        moves,
                        Node {
                            place: place.clone(),
                            wait,
                        },
                    )
                }));
            }
        }
        successors
    }

    /// Inputs that break the assumptions get no step.
    fn steps(&mut self, place: &Place, approached: Option<Colour>) -> Steps {
        let Product {
            shield,
            interpreter,
            approaches,
            steps,
            ..
        } = self;
        let Place { memory, position } = place;
        let find = || {
            let mut allowed = shield.safe_moves(position);
            if let Some(colour) = approached {
                let approach = approaches
                    .entry(colour)
                    .or_insert_with(|| shield.region.approach(colour));
                allowed = approach.best_moves(&position.state, allowed);
            }
            let allowed = shield.keeping_assumptions(&position.state, allowed);
            let relevant = !shield.irrelevant_inputs(position);
            let mut steps = Vec::new();
            for (moves, memory) in interpreter.step(memory, allowed) {
                let place = |(moves, position)| {
                    (
                        moves,
                        Place {
                            memory: memory.clone(),
                            position,
                        },
                    )
                };
                steps.extend(
                    shield
                        .successors(position, moves & relevant)
                        .into_iter()
                        .map(place),
                );
            }
            steps.into()
        };
        steps
            .entry((place.clone(), approached))
            .or_insert_with(find)
            .clone()
    }
}

impl Place {
    /// Without the place in the examples, so that these count as waiting too.
    fn key(&self) -> (Memory, State) {
        (self.memory.clone(), self.position.state.clone())
    }
}

/// Gives up if the specification alone tells very many first inputs apart, since a product lists them in each state.
pub fn require_few_successors(shield: &mut Shield) {
    let choices = shield.choices(&shield.start().state);
    let successors = choices
        .steps
        .successors(shield.role.least_answers(choices.winning));
    budget::within(
        successors.len(),
        tuning::program_successors(),
        "successors of one state",
    );
}

fn finished(graph: Graph, role: Role) -> Machine {
    let machine = reduction::merged_across_holes(&Machine::new(Player::System, graph.edges), role);
    reduction::without_bisimilar(&with_nearest_inputs(machine, role))
}

/// Treats an input for which a state has no edge like one that differs from it in few signals. Only inputs that
/// break the assumptions lack an edge, so any answer wins.
fn with_nearest_inputs(mut machine: Machine, role: Role) -> Machine {
    for edges in &mut machine.edges {
        let mut hole = !role.domain(Bdd::any(edges.iter().map(|edge| edge.moves)));
        for &var in &role.reads.vars {
            let flipped = |moves: Bdd| {
                Bdd::var(var).ite(moves.given(!Bdd::var(var)), moves.given(Bdd::var(var)))
            };
            for Edge { moves, .. } in edges.iter_mut().filter(|_| !hole.is_false()) {
                *moves |= flipped(*moves) & hole;
            }
            hole = hole.forall(Bdd::var(var));
        }
    }
    machine
}
