//! A machine of at most so many states that follows the traces, or the proof that there is none.
//! The specification plays no part.
//!
//! This is state merging with backtracking (Lang, *Faster algorithms for finding minimal consistent
//! DFAs*). The *red* nodes of the prefix tree are states. An edge from a red node to another is
//! *blue*: it leads to a red node, into which its subtree is then folded, or its target turns red.
//! A fold sees at once that two histories with one state have the same future. A solver sees that
//! only after it has tried each state for each step of that future.

use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph::Numbering;
use boundsynth_data::lower_bound::{Case, InputWords, Position};
use boundsynth_data::machine::joined;
use boundsynth_data::{Bdd, Machine, Role, Trace, tuning};
use std::cmp::Reverse;

/// The price of folding one edge, and of taking that back.
const FOLD: Work = Work::nanos(25);

/// The letters that the traces allow at one place.
#[derive(Clone, Copy)]
struct Demand {
    outputs: Bdd,
    /// The last of the [`Reason`]s that have narrowed them.
    reason: Option<usize>,
}

impl Demand {
    const NONE: Demand = Demand {
        outputs: Bdd::TRUE,
        reason: None,
    };
}

#[derive(Clone, Copy)]
enum Reason {
    Step(Position),
    Both(usize, usize),
}

#[derive(Clone, Copy)]
struct Edge {
    letter: usize,
    demand: Demand,
    /// `None` if no trace goes on.
    target: Option<usize>,
    /// The steps that take it.
    weight: usize,
}

#[derive(Clone)]
struct Node {
    /// A first mover writes before it reads, so its demands are here and not on the edges.
    demand: Demand,
    edges: Vec<Edge>,
    /// The number of a red node.
    state: Option<usize>,
}

impl Node {
    const LEAF: Node = Node {
        demand: Demand::NONE,
        edges: Vec::new(),
        state: None,
    };
}

/// An edge, by its source and its place there.
#[derive(Clone, Copy)]
struct EdgeAt {
    node: usize,
    place: usize,
}

/// How to take a change back.
enum Undo {
    Demand { node: usize, old: Demand },
    Edge { at: EdgeAt, old: Edge },
    AddedEdge { node: usize },
    Promotion,
    Reason,
}

/// No letter suits the steps of this reason.
struct Conflict(usize);

/// The prefix tree of the traces, as far as it is folded.
pub struct Identification<'a> {
    role: Role<'a>,
    pub inputs: InputWords,
    nodes: Vec<Node>,
    red: Vec<usize>,
    reasons: Vec<Reason>,
    trail: Vec<Undo>,
}

impl<'a> Identification<'a> {
    /// It keeps a part of what the traces say: each stands for one play of inputs, and a forbidden
    /// one counts only if it leaves its earlier outputs open. So a refutation holds for the traces,
    /// and a machine may still break one.
    pub fn new(traces: &[Trace], role: Role<'a>) -> Option<Self> {
        let mut letters = Numbering::default();
        let word = |trace: &Trace| {
            let steps = trace.steps.iter();
            Vec::from_iter(steps.map(|step| letters.number(role.reads.pick(step.inputs))))
        };
        let words = Vec::from_iter(traces.iter().map(word));
        let mut tree = Identification {
            role,
            inputs: InputWords {
                letters: letters.into_items(),
                words,
            },
            nodes: vec![Node::LEAF],
            red: Vec::new(),
            reasons: Vec::new(),
            trail: Vec::new(),
        };
        for (number, trace) in traces.iter().enumerate() {
            tree.add_trace(number, trace).ok()?;
            tree.trail.clear();
        }
        tree.promote(0);
        Some(tree)
    }

    /// The trace becomes a path of its own, which is folded into the root.
    fn add_trace(&mut self, number: usize, trace: &Trace) -> Result<(), Conflict> {
        let Some((_, earlier)) = trace.steps.split_last() else {
            return Ok(());
        };
        let can_happen = trace.steps.iter().all(|step| !step.inputs.is_false());
        if !can_happen || !trace.wanted && earlier.iter().any(|step| step.outputs != Bdd::TRUE) {
            return Ok(());
        }
        let start = self.nodes.len();
        for (step, given) in trace.steps.iter().enumerate() {
            let (letter, is_last) = (self.inputs.words[number][step], step == earlier.len());
            let outputs = given.outputs.given(self.inputs.letters[letter]);
            self.reasons.push(Reason::Step(Position {
                trace: number,
                step,
            }));
            let demand = Demand {
                outputs: if is_last && !trace.wanted {
                    !outputs
                } else {
                    outputs
                },
                reason: Some(self.reasons.len() - 1),
            };
            let [of_node, of_edge] = match self.role.first {
                true => [demand, Demand::NONE],
                false => [Demand::NONE, demand],
            };
            let edge = Edge {
                letter,
                demand: of_edge,
                target: (!is_last).then_some(start + step + 1),
                weight: 1,
            };
            self.nodes.push(Node {
                demand: of_node,
                edges: vec![edge],
                state: None,
            });
        }
        self.fold(0, start)
    }

    /// A partial machine that may leave outputs open. If there is none, `proof` has heard all
    /// cases.
    pub fn within(&mut self, states: usize, proof: &mut dyn FnMut(Case)) -> Option<Machine> {
        budget::checkpoint();
        let Some(blue) = self.most_constrained(states) else {
            return Some(self.machine());
        };
        proof(Case::Split {
            state: self.nodes[blue.node].state.expect("its source is red"),
            letter: self.edge(blue).letter,
        });
        let has_room = self.red.len() < states;
        (0..self.red.len() + usize::from(has_room)).find_map(|state| {
            let mark = self.trail.len();
            let found = match self.lead(blue, state) {
                Ok(()) => self.within(states, proof),
                Err(conflict) => {
                    proof(Case::Conflict(&self.steps_behind(conflict)));
                    None
                }
            };
            self.undo_to(mark);
            found
        })
    }

    /// Among the heaviest blue edges, the one that can lead to the fewest states.
    fn most_constrained(&mut self, states: usize) -> Option<EdgeAt> {
        let edges_of = |&node: &usize| {
            (0..self.nodes[node].edges.len()).map(move |place| EdgeAt { node, place })
        };
        let is_blue = |&at: &EdgeAt| {
            let target = self.edge(at).target;
            target.is_some_and(|target| self.nodes[target].state.is_none())
        };
        let mut blue = Vec::from_iter(self.red.iter().flat_map(edges_of).filter(is_blue));
        blue.sort_by_key(|&at| Reverse(self.edge(at).weight));
        let (mut best, mut fewest) = (None, states + 1);
        for at in blue.into_iter().take(tuning::compared_blue_edges()) {
            let fitting = (0..self.red.len()).filter(|&state| self.can_lead(at, state));
            let count = fitting.take(fewest).count();
            if count < fewest {
                (best, fewest) = (Some(at), count);
            }
        }
        best
    }

    fn can_lead(&mut self, blue: EdgeAt, state: usize) -> bool {
        let mark = self.trail.len();
        let fits = self.lead(blue, state).is_ok();
        self.undo_to(mark);
        fits
    }

    /// The edge leads to this state, which may be the next new one.
    fn lead(&mut self, blue: EdgeAt, state: usize) -> Result<(), Conflict> {
        let edge = self.edge(blue);
        let subtree = edge.target.expect("a blue edge has a target");
        let Some(&red) = self.red.get(state) else {
            self.promote(subtree);
            return Ok(());
        };
        let target = Some(red);
        self.set_edge(blue, Edge { target, ..edge });
        self.fold(red, subtree)
    }

    fn promote(&mut self, node: usize) {
        self.nodes[node].state = Some(self.red.len());
        self.red.push(node);
        self.trail.push(Undo::Promotion);
    }

    /// Adds what a subtree that no edge leads to demands, to what the node does.
    fn fold(&mut self, node: usize, subtree: usize) -> Result<(), Conflict> {
        let mut waiting = vec![(node, subtree)];
        while let Some((node, subtree)) = waiting.pop() {
            let old = self.nodes[node].demand;
            self.nodes[node].demand = self.both(old, self.nodes[subtree].demand)?;
            self.trail.push(Undo::Demand { node, old });
            for place in 0..self.nodes[subtree].edges.len() {
                budget::spend(FOLD);
                let added = self.nodes[subtree].edges[place];
                let mut edges = self.nodes[node].edges.iter();
                let Some(place) = edges.position(|own| own.letter == added.letter) else {
                    self.nodes[node].edges.push(added);
                    self.trail.push(Undo::AddedEdge { node });
                    continue;
                };
                let at = EdgeAt { node, place };
                let own = self.edge(at);
                let joint = Edge {
                    letter: own.letter,
                    demand: self.both(own.demand, added.demand)?,
                    target: own.target.or(added.target),
                    weight: own.weight + added.weight,
                };
                self.set_edge(at, joint);
                waiting.extend(own.target.zip(added.target));
            }
        }
        Ok(())
    }

    fn both(&mut self, first: Demand, second: Demand) -> Result<Demand, Conflict> {
        if second.outputs == Bdd::TRUE || first.outputs == second.outputs {
            return Ok(first);
        }
        let Some((own, other)) = first
            .reason
            .zip(second.reason)
            .filter(|_| first.outputs != Bdd::TRUE)
        else {
            return Ok(second);
        };
        self.reasons.push(Reason::Both(own, other));
        self.trail.push(Undo::Reason);
        let (outputs, reason) = (first.outputs & second.outputs, self.reasons.len() - 1);
        if outputs.is_false() {
            return Err(Conflict(reason));
        }
        Ok(Demand {
            outputs,
            reason: Some(reason),
        })
    }

    fn steps_behind(&self, Conflict(reason): Conflict) -> Vec<Position> {
        let (mut steps, mut waiting) = (Vec::new(), vec![reason]);
        while let Some(reason) = waiting.pop() {
            match self.reasons[reason] {
                Reason::Step(position) => steps.push(position),
                Reason::Both(first, second) => waiting.extend([first, second]),
            }
        }
        steps
    }

    fn edge(&self, EdgeAt { node, place }: EdgeAt) -> Edge {
        self.nodes[node].edges[place]
    }

    fn set_edge(&mut self, at: EdgeAt, edge: Edge) {
        let old = std::mem::replace(&mut self.nodes[at.node].edges[at.place], edge);
        self.trail.push(Undo::Edge { at, old });
    }

    fn undo_to(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Demand { node, old } => self.nodes[node].demand = old,
                Undo::Edge { at, old } => self.nodes[at.node].edges[at.place] = old,
                Undo::AddedEdge { node } => _ = self.nodes[node].edges.pop(),
                Undo::Promotion => {
                    let node = self.red.pop().expect("it was promoted");
                    self.nodes[node].state = None;
                }
                Undo::Reason => _ = self.reasons.pop(),
            }
        }
    }

    /// The edges between red nodes. Where the traces end, the target is left to whoever completes
    /// the machine.
    fn machine(&self) -> Machine {
        let row = |&node: &usize| {
            let Node { demand, edges, .. } = &self.nodes[node];
            joined(edges.iter().filter_map(|edge| {
                let read = self.role.reads.aliases(self.inputs.letters[edge.letter]);
                let moves = read & demand.outputs & edge.demand.outputs;
                Some((self.nodes[edge.target?].state?, moves))
            }))
        };
        Machine::new(self.role.player, self.red.iter().map(row).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_checker::{CaseChecker, Checker, broken_trace};
    use boundsynth_data::{Alphabet, Hints, Player, Property, TraceStep};

    /// Words of one input, each of which says the output of its last step.
    fn random_traces(random: &mut fastrand::Rng) -> Vec<Trace> {
        let trace = |_| {
            let step = |_| TraceStep {
                inputs: Bdd::literal(0, random.bool()),
                outputs: Bdd::TRUE,
            };
            let mut steps = Vec::from_iter((0..5).map(step));
            steps.truncate(random.usize(1..6));
            steps.last_mut().unwrap().outputs = Bdd::literal(1, random.bool());
            Trace {
                steps,
                wanted: random.bool(),
                line: 1,
                origin: None,
            }
        };
        (0..7).map(trace).collect()
    }

    /// Each state and input has a target and an output.
    fn any_follows(traces: &[Trace], states: usize, is_first: bool) -> bool {
        let choices = 2 * states;
        (0..choices.pow(choices as u32)).any(|number| {
            let choice = |state: usize, read: usize| {
                number / choices.pow((2 * state + read) as u32) % choices
            };
            let edge = |state: usize, read: usize| {
                let written = choice(state, if is_first { 0 } else { read }) % 2 == 1;
                (
                    choice(state, read) / 2,
                    Bdd::literal(0, read == 1) & Bdd::literal(1, written),
                )
            };
            let rows = (0..states).map(|state| joined([edge(state, 0), edge(state, 1)]));
            broken_trace(&Machine::new(Player::System, rows.collect()), traces).is_none()
        })
    }

    #[test]
    fn it_agrees_with_brute_force_and_the_checker_needs_each_case() {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(1), [0; 2]);
        for round in 0..400 {
            let (first, states) = (
                [Player::System, Player::Environment][round % 2],
                1 + round / 2 % 2,
            );
            let hints = &Hints {
                traces: random_traces(&mut random),
                ..Hints::default()
            };
            let (alphabet, property) = (&Alphabet::numbered(1, 1, first), &Property::anything());
            let checker = Checker {
                alphabet,
                property,
                hints,
                state_labelled: false,
            };
            let exists = any_follows(&hints.traces, states, first == Player::System);
            let Some(mut tree) = Identification::new(&hints.traces, alphabet.role(Player::System))
            else {
                assert!(!exists);
                continue;
            };
            let [mut whole, mut larger, mut lacking] = [states, states + 1, states]
                .map(|bound| CaseChecker::new(checker, &tree.inputs, bound));
            let mut has_dropped = false;
            let found = tree.within(states, &mut |case| {
                whole.hear(case);
                larger.hear(case);
                match case {
                    Case::Conflict(steps) if !std::mem::replace(&mut has_dropped, true) => {
                        lacking.hear(Case::Conflict(&steps[1..]));
                    }
                    _ => lacking.hear(case),
                }
            });
            assert_eq!(found.is_some(), exists, "{:?}", hints.traces);
            assert_eq!(whole.confirmation().is_some(), !exists);
            assert!(larger.confirmation().is_none() && lacking.confirmation().is_none());
            counts[usize::from(exists)] += 1;
        }
        assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
    }
}
