//! Accepted paths in the product of a machine with a Büchi automaton (Khalimov and Bloem, *Bounded synthesis for
//! Streett, Rabin, and CTL\**).
//!
//! The variable starts(q, s) holds only if some play from machine state s is accepted from automaton state q. The path
//! takes an edge e of the automaton on an input class i, and the number rank(q, s) falls until an accepting edge comes:
//!
//! ```text
//! starts(q, s)  ⇒  ⋁ takes(s, e, i)                            over the edges e from q, and the classes i
//! takes(s, e, i)  ⇒  guard(e)(i, out(s, i))
//! takes(s, q → q′, i) ∧ next(s, i) = s′  ⇒  starts(q′, s′) ∧ rank(q, s) > rank(q′, s′)
//! ```
//!
//! No ranks are compared on an accepting edge, or on one that leaves its component, which a path does only finitely often.

use crate::constraints::{Encoder, Int, Lit};
use crate::machine_table::MachineTable;
use boundsynth_automata::Buchi;
use boundsynth_automata::buchi::Edge;
use boundsynth_data::graph;

/// Requires the constraints above over the present input classes, and returns starts(q, s).
pub fn witness_paths(
    encoder: &mut Encoder,
    table: &mut MachineTable,
    automaton: &Buchi,
) -> Vec<Vec<Lit>> {
    let paths = Paths::new(encoder, automaton, table.states);
    for source in (0..automaton.states()).filter(|&source| !automaton.accepts_everything(source)) {
        encoder.describe(format_args!(
            "the steps that a witness may take from its automaton state {source}"
        ));
        for state in 0..table.states {
            let mut ways = Vec::new();
            for edge in &automaton.edges[source] {
                let arrivals = paths.arrivals(encoder, source, state, edge);
                ways.extend(
                    (0..table.input_classes.len())
                        .filter_map(|class| taking(encoder, table, state, class, edge, &arrivals)),
                );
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
            encoder.describe(format_args!(
                "automaton state {source} of a witness: whether one starts in each machine state, then any ranks"
            ));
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

/// The variable takes(s, e, i), unless the edge has no letter of the class.
fn taking(
    encoder: &mut Encoder,
    table: &mut MachineTable,
    state: usize,
    class: usize,
    edge: &Edge,
    arrivals: &[Lit],
) -> Option<Lit> {
    let guard = Some(edge.guard.given(table.input_classes[class].sample))
        .filter(|guard| !guard.is_false())?;
    let takes = encoder.boolean();
    table.guards(class, state).require(encoder, takes, guard);
    for (&goes_there, &arrives) in table.input_classes[class].transitions[state]
        .next
        .iter()
        .zip(arrivals)
    {
        encoder.require(&[takes, goes_there], &[arrives]);
    }
    Some(takes)
}

#[cfg(test)]
mod tests {
    use crate::bounded_synthesis::BoundedSynthesis;
    use crate::testing::{on_cases, solve};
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
            let role = case.alphabet.role(case.player);
            let encoding = BoundedSynthesis {
                role,
                labelling: case.labelling(case.player),
                partial: None,
                avoided: Vec::new(),
                avoided_on_request: Vec::new(),
                possibilities: &Vec::from_iter(automata),
                input_classes: role.reads.letters(2),
                fooling_set: &[],
            };
            let checker = Checker {
                alphabet: &case.alphabet,
                property: &case.property,
                hints: &hints,
                state_labelled: false,
            };
            let is_able =
                |machine: &Machine| checker.possibilities(Behaviour::Machine(machine)).is_ok();
            case.compare(solve(&encoding, case.states), is_able)
        });
    }
}
