//! The product of some automata, edge by edge.

use boundsynth_data::omega::{Acceptance, Mark};
use boundsynth_data::{Bdd, OmegaAutomaton};

/// One edge of each automaton.
#[derive(Clone)]
pub struct JointEdge {
    pub guard: Bdd,
    pub targets: Vec<usize>,
    pub marks: Vec<Mark>,
}

/// Automata that run side by side, with their marks kept apart.
pub struct Joint<'a> {
    automata: &'a [OmegaAutomaton],
    first_marks: Vec<Mark>,
}

impl<'a> Joint<'a> {
    pub fn new(automata: &'a [OmegaAutomaton]) -> Self {
        let firsts = automata.iter().scan(0, |next, automaton| {
            Some(std::mem::replace(next, *next + automaton.mark_count()))
        });
        Joint {
            automata,
            first_marks: firsts.collect(),
        }
    }

    pub fn start(&self) -> Vec<usize> {
        self.automata
            .iter()
            .map(|automaton| automaton.start)
            .collect()
    }

    /// The conjunction of their conditions, over the shifted marks.
    pub fn acceptance(&self) -> Acceptance {
        Acceptance::all(
            self.automata
                .iter()
                .zip(&self.first_marks)
                .map(|(automaton, first)| {
                    automaton.acceptance.map_atoms(&|atom| match atom {
                        Acceptance::Inf(mark) => Acceptance::Inf(first + mark),
                        Acceptance::Fin(mark) => Acceptance::Fin(first + mark),
                        other => other.clone(),
                    })
                }),
        )
    }

    /// Each way to choose one edge of every automaton that one of the letters fits.
    pub fn edges(&self, states: &[usize], letters: Bdd) -> Vec<JointEdge> {
        let mut joint = vec![JointEdge {
            guard: letters,
            targets: Vec::new(),
            marks: Vec::new(),
        }];
        for ((automaton, &state), first) in self.automata.iter().zip(states).zip(&self.first_marks)
        {
            for so_far in std::mem::take(&mut joint) {
                for edge in automaton.edges[state]
                    .iter()
                    .filter(|edge| edge.guard.meets(so_far.guard))
                {
                    let mut extended = so_far.clone();
                    extended.guard &= edge.guard;
                    extended.targets.push(edge.target);
                    extended
                        .marks
                        .extend(edge.marks.iter().map(|mark| first + mark));
                    joint.push(extended);
                }
            }
        }
        joint
    }
}
