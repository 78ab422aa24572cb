//! Accepted paths in the product of a machine with a Büchi automaton (Khalimov and Bloem, *Bounded synthesis for
//! Streett, Rabin, and CTL\**).
//!
//! The variable starts(q, s) holds only if some play from machine state s is accepted from automaton state q. The path
//! takes an edge e of the automaton on a read letter i, and the number rank(q, s) falls until an accepting edge comes:
//!
//! ```text
//! starts(q, s)  ⇒  ⋁ takes(s, e, i)                            over the edges e from q, and the letters i
//! takes(s, e, i)  ⇒  guard(e)(i, out(s, i))
//! takes(s, q → q′, i) ∧ next(s, i) = s′  ⇒  starts(q′, s′) ∧ rank(q, s) > rank(q′, s′)
//! ```
//!
//! No ranks are compared on an accepting edge, or on one that leaves its component, which a path does only finitely often.

use crate::constraints::{Encoder, Int, Lit};
use crate::transitions::Transitions;
use boundsynth_automata::Buchi;
use boundsynth_automata::buchi::Edge;
use boundsynth_data::graph;

/// Requires the constraints above, and returns starts(q, s).
pub fn witness_paths<'a>(
    encoder: &mut Encoder,
    transitions: &mut (impl Transitions<'a> + ?Sized),
    automaton: &Buchi,
) -> Vec<Vec<Lit>> {
    let states = transitions.table().states;
    let paths = Paths::new(encoder, automaton, states);
    for source in (0..automaton.states()).filter(|&source| !automaton.accepts_everything(source)) {
        for state in 0..states {
            let mut ways = Vec::new();
            for edge in &automaton.edges[source] {
                let arrivals = paths.arrivals(encoder, source, state, edge);
                for step in transitions.steps(encoder, state, edge.guard) {
                    for (&goes_there, &arrives) in step.next.iter().zip(&arrivals) {
                        encoder.require(&[step.is_taken, goes_there], &[arrives]);
                    }
                    ways.push(step.is_taken);
                }
            }
            encoder.require(&[paths.starts[source][state]], &ways);
        }
    }
    paths.starts
}

struct Paths {
    component: Vec<usize>,
    /// Both by automaton state, then machine state. A state that no ranked edge touches has no ranks.
    starts: Vec<Vec<Lit>>,
    ranks: Vec<Vec<Int>>,
}

impl Paths {
    fn new(encoder: &mut Encoder, automaton: &Buchi, states: usize) -> Paths {
        let mut paths = Paths {
            component: automaton.components(),
            starts: Vec::new(),
            ranks: Vec::new(),
        };
        let members = graph::members(&paths.component);
        let has_ranks = |members: &Vec<usize>| {
            members.iter().any(|&source| {
                !automaton.accepts_everything(source)
                    && automaton.edges[source]
                        .iter()
                        .any(|edge| paths.is_ranked(source, edge))
            })
        };
        let has_ranks = Vec::from_iter(members.iter().map(has_ranks));
        for source in 0..automaton.states() {
            paths
                .starts
                .push(match automaton.accepts_everything(source) {
                    true => vec![Lit::TRUE; states],
                    false => encoder.booleans(states),
                });
            // A shortest path to an accepting edge passes each pair at most once.
            let component = paths.component[source];
            let ranked = (0..states).filter(|_| has_ranks[component]);
            paths.ranks.push(
                ranked
                    .map(|_| encoder.rank(members[component].len() * states))
                    .collect(),
            );
        }
        paths
    }

    fn is_ranked(&self, source: usize, edge: &Edge) -> bool {
        !edge.accepting && self.component[source] == self.component[edge.target]
    }

    /// For each next state of the machine, a literal that implies what the edge demands of it.
    fn arrivals(
        &self,
        encoder: &mut Encoder,
        source: usize,
        state: usize,
        edge: &Edge,
    ) -> Vec<Lit> {
        let arrival = |(next, &starts): (usize, &Lit)| {
            if !self.is_ranked(source, edge) {
                return starts;
            }
            if (source, state) == (edge.target, next) {
                return Lit::FALSE;
            }
            let arrives = encoder.boolean();
            encoder.require(&[arrives], &[starts]);
            encoder.require_above(
                &[arrives],
                &self.ranks[source][state],
                &self.ranks[edge.target][next],
            );
            arrives
        };
        self.starts[edge.target]
            .iter()
            .enumerate()
            .map(arrival)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::on_cases;
    use boundsynth_automata::possibility::PossibilityAutomata;
    use boundsynth_checker::{Behaviour, Checker};
    use boundsynth_data::{Hints, Ltl, Machine, Possibility, Wish};

    #[test]
    fn a_machine_is_found_exactly_if_one_has_the_possibilities() {
        on_cases(300, |case| {
            let mut random = case.random.clone();
            let mut formula = |size| Ltl::random(&mut random, case.alphabet.width(), size);
            let possibility = |is_always, formula| Possibility {
                wish: Wish {
                    formula,
                    text: String::new(),
                    line: None,
                },
                is_always,
            };
            let hints = Hints {
                possibilities: vec![
                    possibility(false, formula(3)),
                    possibility(true, formula(4)),
                ],
                assumptions: vec![formula(4)],
                ..Hints::default()
            };
            let assumed = case.property.alike(hints.assumed());
            let automata = hints
                .possibilities
                .iter()
                .map(|own| PossibilityAutomata::new(own, &assumed, &case.alphabet));
            let automata = Vec::from_iter(automata);
            let mut requirements = case.requirements();
            requirements.possibilities = &automata;
            let checker = Checker {
                alphabet: &case.alphabet,
                property: &case.property,
                hints: &hints,
                state_labelled: false,
            };
            let is_able =
                |machine: &Machine| checker.possibilities(Behaviour::Machine(machine)).is_ok();
            case.compare_encodings(requirements, is_able)
        });
    }
}
