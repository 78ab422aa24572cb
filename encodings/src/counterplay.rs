//! An opponent of a given size that beats a known machine (Kupferman, Lustig, Vardi and Yannakakis,
//! Theorem 9).
//!
//! The automaton `plays` accepts the plays that the known machine loses. The opponent wins if the
//! product of that automaton with its table has a reachable accepting cycle. This is the annotation
//! of bounded synthesis turned round: each visited pair of an automaton state q and an opponent
//! state s must go on, and come nearer to an accepting edge.
//!
//! With e = q → q′ an edge, and i a letter that the known machine writes on it:
//!
//! ```text
//! ⋁ visited(q, 0)                          over the initial q
//! visited(q, s)  ⇒  ⋁ taken(e, i, s)       over e and i
//! taken(e, i, s)  ⇒  guard(e)(i, out(s, i))
//! taken(e, i, s) ∧ next(s, i) = s′  ⇒  visited(q′, s′) ∧ rank(q, s) > rank(q′, s′)
//! ```
//!
//! The ranks are compared only if e stays in its component and does not accept.

use crate::constraints::{Encoder, Int, Lit, Model};
use crate::encoding::Encoding;
use crate::machine_table::MachineTable;
use boundsynth_automata::Buchi;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Labelling, Machine, Role};

/// The bound is the number of states of the opponent.
pub struct Counterplay<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    /// The plays that the known machine loses. A search against one machine after another gives
    /// them later, each under a condition.
    pub lost_plays: Option<&'a Buchi>,
}

/// One table serves all the machines that it is set against, so a solver keeps what it learns.
pub struct OpponentTable<'a> {
    pub table: MachineTable<'a>,
    /// The read letter of each input class. A letter gets one only once a known machine writes it.
    letters: Numbering<Bdd>,
    has_broken_symmetry: bool,
}

/// An edge of the automaton on one letter of the known machine.
struct Step {
    input_class: usize,
    /// Over what the opponent writes.
    guard: Bdd,
    target: usize,
    must_descend: bool,
}

/// By automaton state, then opponent state.
struct PathVariables {
    visited: Vec<Vec<Lit>>,
    ranks: Vec<Vec<Int>>,
}

impl<'a> Encoding for Counterplay<'a> {
    type Variables = OpponentTable<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        format!(
            "an {} of at most {states} states that beats the machine",
            self.role.player.name()
        )
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> OpponentTable<'a> {
        let mut opponent = OpponentTable {
            table: MachineTable::new(encoder, self.role, self.labelling, states),
            letters: Numbering::default(),
            has_broken_symmetry: false,
        };
        // A table without an input class could not be decoded.
        opponent.input_class_for(encoder, self.role.reads.code(0));
        if let Some(lost_plays) = self.lost_plays {
            opponent.require_play(encoder, lost_plays, &[], Lit::TRUE);
        }
        opponent
    }

    fn decode(&self, opponent: &OpponentTable, model: &Model) -> Option<Machine> {
        Some(opponent.table.decode(model))
    }
}

impl OpponentTable<'_> {
    /// The caller will order the states in a way of its own.
    pub fn without_order(self) -> Self {
        OpponentTable {
            has_broken_symmetry: true,
            ..self
        }
    }

    fn input_class_for(&mut self, encoder: &mut Encoder, letter: Bdd) -> usize {
        let input_class = self.letters.number(letter);
        if input_class == self.table.input_classes.len() {
            self.table
                .add_input_class(encoder, self.table.role.reads.aliases(letter));
        }
        input_class
    }

    /// If `condition` holds, the table takes part in a word of `plays`. Any `landmarks` of those
    /// order its states.
    pub fn require_play(
        &mut self,
        encoder: &mut Encoder,
        plays: &Buchi,
        landmarks: &[Bdd],
        condition: Lit,
    ) {
        let component = plays.components();
        // Once a play is in a state that accepts everything, nothing more is asked of it.
        let steps_of = |node: usize| match plays.accepts_everything(node) {
            true => Vec::new(),
            false => self.steps(encoder, plays, &component, node),
        };
        let steps = Vec::from_iter((0..plays.states()).map(steps_of));
        if !std::mem::replace(&mut self.has_broken_symmetry, true) {
            self.table.break_symmetry(encoder, 1);
        }
        let labels = self.table.order_by_landmarks(encoder, condition, landmarks);
        let targets = |step: &Step, state: usize| {
            let fits = |target: &usize| match self.table.labelling {
                Labelling::Source => labels[state].meets(step.guard),
                _ => labels[*target].meets(step.guard),
            };
            Vec::from_iter((0..labels.len()).filter(fits))
        };
        // The pairs that those labels leave possible, each with the targets of each of its steps.
        let mut pairs = Numbering::from_iter(plays.initial.iter().map(|&node| (node, 0)));
        let onward = pairs.explore(|(node, state), pairs| {
            let with_targets = |step: &Step| {
                let own = targets(step, state);
                pairs.extend(own.iter().map(|&target| (step.target, target)));
                own
            };
            Vec::from_iter(steps[node].iter().map(with_targets))
        });
        let path = PathVariables::new(encoder, plays, &component, self.table.states, &pairs);
        let starts: Vec<Lit> = plays
            .initial
            .iter()
            .map(|&node| path.visited[node][0])
            .collect();
        encoder.require(&[condition], &starts);

        for (&(node, state), onward) in pairs.iter().zip(onward) {
            if plays.accepts_everything(node) {
                continue;
            }
            let taken = encoder.booleans(onward.len());
            encoder.require(&[condition, path.visited[node][state]], &taken);
            for ((step, targets), is_taken) in steps[node].iter().zip(onward).zip(taken) {
                self.table
                    .guards(step.input_class, state)
                    .require(encoder, is_taken, step.guard);
                let next = &self.table.input_classes[step.input_class].transitions[state].next;
                if targets.len() < next.len() {
                    encoder.require(
                        &[is_taken],
                        &Vec::from_iter(targets.iter().map(|&target| next[target])),
                    );
                }
                for target in targets {
                    path.continue_along(
                        encoder,
                        step,
                        [is_taken, next[target]],
                        &path.ranks[node][state],
                        target,
                    );
                }
            }
        }
    }

    fn steps(
        &mut self,
        encoder: &mut Encoder,
        plays: &Buchi,
        component: &[usize],
        node: usize,
    ) -> Vec<Step> {
        let role = self.table.role;
        let mut steps = Vec::new();
        for edge in &plays.edges[node] {
            for letter in role.reads.occurring(role.domain(edge.guard), MAX_LETTERS) {
                steps.push(Step {
                    input_class: self.input_class_for(encoder, letter),
                    guard: edge.guard.given(letter),
                    target: edge.target,
                    must_descend: !edge.accepting && component[edge.target] == component[node],
                });
            }
        }
        steps
    }
}

impl PathVariables {
    fn new(
        encoder: &mut Encoder,
        plays: &Buchi,
        component: &[usize],
        states: usize,
        possible: &Numbering<(usize, usize)>,
    ) -> Self {
        // A shortest way to an accepting edge takes another edge from each pair at most once.
        let other_edges = |node| {
            plays
                .marked_targets(node)
                .map(|(target, accepting)| (target, !accepting))
        };
        let waiting_nodes = graph::marked_sources(component, other_edges);
        let mut path = PathVariables {
            visited: Vec::new(),
            ranks: Vec::new(),
        };
        for (node, &own) in component.iter().enumerate() {
            let visited = |state| {
                possible
                    .find(&(node, state))
                    .map_or(Lit::FALSE, |_| encoder.boolean())
            };
            path.visited.push((0..states).map(visited).collect());
            path.ranks.push(
                (0..states)
                    .map(|_| encoder.rank(waiting_nodes[own] * states))
                    .collect(),
            );
            encoder.name(format_args!("visited({node})"), &path.visited[node]);
        }
        path
    }

    /// taken ∧ next(s, i) = s′ ⇒ visited(q′, s′), and where the step must descend, rank(q, s) >
    /// rank(q′, s′).
    fn continue_along(
        &self,
        encoder: &mut Encoder,
        step: &Step,
        goes_there: [Lit; 2],
        rank: &Int,
        target: usize,
    ) {
        encoder.require(&goes_there, &[self.visited[step.target][target]]);
        if step.must_descend {
            encoder.require_above(&goes_there, rank, &self.ranks[step.target][target]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};
    use boundsynth_automata::Goal;

    #[test]
    fn an_opponent_is_found_exactly_if_one_beats_the_machine() {
        on_cases(400, |case| {
            let known = case.opponent();
            let violations = Goal::new(&case.property, &case.alphabet).violations(known.player);
            let encoding = Counterplay {
                role: case.alphabet.role(case.player),
                labelling: case.labelling(case.player),
                lost_plays: Some(&violations.along(&known).reduced()),
            };
            case.compare(solve(&encoding, case.states), |opponent| {
                case.beats(opponent, &known)
            })
        });
    }
}
