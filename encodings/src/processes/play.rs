//! The processes win their play on one word of inputs.
//!
//! Their steps are unrolled up to a length, as in bounded model checking. If the last configuration
//! is that of an earlier step at the same place of the word, then the play loops back to there. An
//! annotation says which states of the automaton are reached in each step, and leaves no room for
//! an accepting cycle:
//!
//! ```text
//! reached(t, q) ∧ guard(q → q′)(input(t), out(t))
//!     ⇒  reached(t + 1, q′) ∧ rank(t + 1, q′) ≥ rank(t, q)
//! reached(T, q) ∧ configuration(T) = configuration(t)
//!     ⇒  reached(t, q) ∧ rank(t, q) ▷ rank(T, q)
//! ```
//!
//! where ▷ is > if the run has accepted since it last looped back. Winning processes meet this at
//! any length. Those whose play loops within the length meet it only if they win that play.

use super::tables::ProcessTables;
use crate::constraints::{Comparison, Encoder, GuardLiterals, Int, Lit};
use boundsynth_automata::Buchi;
use boundsynth_data::{Lasso, graph};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    step: usize,
    state: usize,
    has_accepted: bool,
}

/// The automaton on the word of inputs, whatever the outputs are. Its pairs of a place in the word
/// and a state are numbered.
struct Runs<'a> {
    violations: &'a Buchi,
    /// The place of each step.
    places: Vec<usize>,
    component: Vec<usize>,
    may_accept: Vec<bool>,
    /// By component. A rank rises at most once for each state that it has at the last place.
    greatest_ranks: Vec<usize>,
}

impl<'a> Runs<'a> {
    fn new(violations: &'a Buchi, inputs: &Lasso, length: usize) -> Self {
        let states = violations.states();
        let edges = |pair: usize| {
            let (place, state) = (pair / states, pair % states);
            let taken = violations.edges[state]
                .iter()
                .filter(move |edge| edge.guard.meets(inputs.letters[place]));
            taken.map(move |edge| (inputs.after(place) * states + edge.target, edge.accepting))
        };
        let (component, may_accept) =
            graph::reaching_marked_cycles(inputs.letters.len() * states, edges);
        let accepting = graph::marked_sources(&component, edges);
        let places = Vec::from_iter(
            std::iter::successors(Some(0), |&place| Some(inputs.after(place))).take(length + 1),
        );
        let mut greatest_ranks = vec![0; accepting.len()];
        for &own in &component[places[length] * states..][..states] {
            greatest_ranks[own] += usize::from(accepting[own] > 0);
        }
        Runs {
            violations,
            places,
            component,
            may_accept,
            greatest_ranks,
        }
    }

    fn pair(&self, step: usize, state: usize) -> usize {
        self.places[step] * self.violations.states() + state
    }

    /// `None` where no cycle accepts.
    fn ranked_component(&self, step: usize, state: usize) -> Option<usize> {
        Some(self.component[self.pair(step, state)]).filter(|&own| self.greatest_ranks[own] > 0)
    }
}

/// The variables of the nodes so far.
struct Annotation<'a> {
    runs: Runs<'a>,
    variables: FxHashMap<Node, (Lit, Option<Int>)>,
    unexplored: Vec<Node>,
}

impl Annotation<'_> {
    /// If the conditions hold, the node is reached. Its rank may have to compare with another's.
    fn reach(
        &mut self,
        encoder: &mut Encoder,
        conditions: &[Lit],
        node: Node,
        order: Option<(Comparison, &Int)>,
    ) {
        let runs = &self.runs;
        if !runs.may_accept[runs.pair(node.step, node.state)] {
            return;
        }
        if runs.violations.accepts_everything(node.state) {
            return encoder.require(conditions, &[]);
        }
        let (is_reached, rank) = self.variables.entry(node).or_insert_with(|| {
            self.unexplored.push(node);
            let component = runs.ranked_component(node.step, node.state);
            (
                encoder.boolean(),
                component.map(|own| encoder.rank(runs.greatest_ranks[own])),
            )
        });
        encoder.require(conditions, &[*is_reached]);
        if let Some((rank, (comparison, earlier))) = rank.as_ref().zip(order) {
            encoder.require_comparison(conditions, rank, comparison, earlier);
        }
    }
}

/// The automaton does not accept the play on these valuations of the inputs, as far as so many
/// steps show.
pub fn require_win(
    encoder: &mut Encoder,
    tables: &ProcessTables,
    violations: &Buchi,
    inputs: &Lasso,
    length: usize,
) {
    let runs = Runs::new(violations, inputs, length);
    let (mut configurations, mut outputs) = (vec![tables.start()], Vec::new());
    for (step, &place) in runs.places[..length].iter().enumerate() {
        let taken = tables.step(encoder, &configurations[step], inputs.letters[place]);
        configurations.push(taken.next);
        outputs.push(GuardLiterals::new(taken.outputs));
    }
    let aligned = (0..length).filter(|&step| runs.places[step] == runs.places[length]);
    let loops = Vec::from_iter(aligned.map(|step| {
        (
            step,
            configurations[step].equality(encoder, &configurations[length]),
        )
    }));

    let mut annotation = Annotation {
        runs,
        variables: FxHashMap::default(),
        unexplored: Vec::new(),
    };
    let fresh = |step, state| Node {
        step,
        state,
        has_accepted: false,
    };
    for &state in &violations.initial {
        annotation.reach(encoder, &[], fresh(0, state), None);
    }
    while let Some(node @ Node { step, state, .. }) = annotation.unexplored.pop() {
        let (is_reached, rank) = annotation.variables[&node].clone();
        if step == length {
            let comparison = if node.has_accepted {
                Comparison::Above
            } else {
                Comparison::AtLeast
            };
            for (earlier, is_equal) in &loops {
                let conditions = [&is_equal[..], &[is_reached]].concat();
                annotation.reach(
                    encoder,
                    &conditions,
                    fresh(*earlier, state),
                    rank.as_ref().map(|rank| (comparison, rank)),
                );
            }
            continue;
        }
        let (letter, component) = (
            inputs.letters[annotation.runs.places[step]],
            annotation.runs.ranked_component(step, state),
        );
        for edge in violations.edges[state]
            .iter()
            .filter(|edge| edge.guard.meets(letter))
        {
            let stays = component.is_some()
                && annotation.runs.ranked_component(step + 1, edge.target) == component;
            let mut conditions = outputs[step].conditions(encoder, edge.guard.given(letter));
            conditions.push(is_reached);
            let next = Node {
                step: step + 1,
                state: edge.target,
                has_accepted: stays && (node.has_accepted || edge.accepting),
            };
            annotation.reach(
                encoder,
                &conditions,
                next,
                rank.as_ref()
                    .filter(|_| stays)
                    .map(|rank| (Comparison::AtLeast, rank)),
            );
        }
    }
}
