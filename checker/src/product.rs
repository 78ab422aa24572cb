//! The product of a machine with a formula's tableau and some automata, and the accepted plays in
//! it.

use crate::cycles::{MarkedGraph, Transition};
use crate::history;
use crate::joint::{Joint, JointEdge};
use crate::tableau::{Choice, Tableau};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Words;
use boundsynth_data::{Alphabet, Bdd, Lasso, Ltl, Machine, OmegaAutomaton, Var, budget};

const MAX_TRANSITIONS: usize = 40_000_000;

/// A state of each factor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    machine: u32,
    tableau: u32,
    /// The number of the list of the automata's states.
    automata: u32,
}

/// A machine whose plays are searched.
pub struct Plays<'a> {
    machine: &'a Machine,
    alphabet: &'a Alphabet,
    /// The signals that its edges test or set.
    signals: Vec<Var>,
}

impl<'a> Plays<'a> {
    pub fn of(machine: &'a Machine, alphabet: &'a Alphabet) -> Self {
        Plays {
            machine,
            alphabet,
            signals: Bdd::joint_support(machine.guards()),
        }
    }

    pub fn signals(&self) -> &[Var] {
        &self.signals
    }

    /// A play that all the automata accept.
    pub fn accepted_by(&self, automata: &[OmegaAutomaton]) -> Option<Lasso> {
        self.satisfying(&Ltl::constant(true), Words::Infinite, automata)
    }

    /// A play that satisfies the formula and that all the automata accept. Over finite words, the
    /// machine or the automata must see to it that the play ends.
    pub fn satisfying(
        &self,
        formula: &Ltl,
        words: Words,
        automata: &[OmegaAutomaton],
    ) -> Option<Lasso> {
        let mut tableau = self.tableau(formula, words, automata);
        let joint = Joint::new(automata);
        let (graph, nodes) = self.product(&mut tableau, &joint);
        let run = graph.accepted_run(&joint.acceptance())?;

        // The product has forgotten which letters suit the tableau, so each step asks it again.
        let mut source = nodes[0];
        let mut letters = Vec::new();
        for transition in run.transitions {
            let target = nodes[transition.target as usize];
            let choice = Choice {
                next: target.tableau as usize,
                postponed: transition.postponed as usize,
            };
            let fitting = tableau.letters(source.tableau as usize, choice);
            letters.push(self.alphabet.pick(transition.letters & fitting));
            source = target;
        }
        Some(
            Lasso {
                letters,
                loop_start: run.loop_start,
            }
            .shortened(),
        )
    }

    /// The prefixes of such plays, as the paths from node 0 of a graph. Some letter of each edge
    /// continues the prefix.
    pub fn prefixes(
        &self,
        formula: &Ltl,
        words: Words,
        automata: &[OmegaAutomaton],
    ) -> Vec<Vec<(Bdd, usize)>> {
        let joint = Joint::new(automata);
        let (graph, _) = self.product(&mut self.tableau(formula, words, automata), &joint);
        let is_live = graph.live_nodes(&joint.acceptance());
        let live = |transitions: &Vec<Transition>| {
            let edges = transitions
                .iter()
                .map(|own| (own.letters, own.target as usize));
            edges.filter(|&(_, target)| is_live[target]).collect()
        };
        graph.transitions.iter().map(live).collect()
    }

    fn tableau(&self, formula: &Ltl, words: Words, automata: &[OmegaAutomaton]) -> Tableau {
        let (formula, width) = history::without_past(formula, self.alphabet.width());
        let mut signals = Bdd::joint_support(automata.iter().flat_map(OmegaAutomaton::guards));
        signals.extend(&self.signals);
        Tableau::new(&formula, words, signals, width)
    }

    /// The reachable part of the product, and what each of its nodes stands for.
    fn product(&self, tableau: &mut Tableau, joint: &Joint) -> (MarkedGraph, Vec<Node>) {
        let mut state_lists = Numbering::starting_with(joint.start());
        let mut mark_sets = Numbering::default();
        let mut nodes = Numbering::starting_with(Node {
            machine: 0,
            tableau: 0,
            automata: 0,
        });
        let mut transition_count = 0;
        let transitions = nodes.explore(|node, nodes| {
            let mut transitions = Vec::new();
            for JointEdge {
                guard,
                targets,
                marks,
            } in joint.edges(&state_lists[node.automata as usize], Bdd::TRUE)
            {
                let automata = state_lists.number(targets) as u32;
                let marks = mark_sets.number(marks) as u32;
                for edge in &self.machine.edges[node.machine as usize] {
                    let letters = edge.moves & guard;
                    for &Choice { next, postponed } in
                        tableau.choices(node.tableau as usize, letters).iter()
                    {
                        let target = Node {
                            machine: edge.target as u32,
                            tableau: next as u32,
                            automata,
                        };
                        transitions.push(Transition {
                            letters,
                            target: nodes.number(target) as u32,
                            marks,
                            postponed: postponed as u32,
                        });
                    }
                }
            }
            transition_count += transitions.len();
            budget::within(
                transition_count,
                MAX_TRANSITIONS,
                "edges to check the machine",
            );
            transitions
        });
        (
            MarkedGraph {
                transitions,
                mark_sets,
                postponements: tableau.postponements.to_vec(),
            },
            nodes.into_items(),
        )
    }
}
