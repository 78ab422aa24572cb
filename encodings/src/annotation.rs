//! The annotation of bounded synthesis: which automaton states meet which machine states, and ranks that leave no
//! room for a rejecting cycle.

use crate::machine_table::MachineTable;
use crate::{Encoder, Int, Lit, Model};
use boundsynth_automata::graph;
use boundsynth_automata::{Bdd, Buchi};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub struct Annotation<'a> {
    violations: Cow<'a, Buchi>,
    component: Vec<usize>,
    /// By automaton state, then machine state.
    reached: Vec<Vec<Lit>>,
    /// Empty outside the components that have a rejecting cycle.
    ranks: Vec<Vec<Int>>,
    /// For a ranked step between two pairs, a literal that makes the second reached and ranked high enough.
    steps: FxHashMap<([usize; 4], bool), Lit>,
}

impl<'a> Annotation<'a> {
    pub fn new(encoder: &mut Encoder, violations: Cow<'a, Buchi>, states: usize) -> Self {
        let component = violations.components();
        // A path without a rejecting cycle takes a rejecting edge from each pair at most once.
        let sources = graph::marked_sources(&component, |state| violations.marked_targets(state));
        let (mut reached, mut ranks) = (Vec::new(), Vec::new());
        for threat in 0..violations.states() {
            let fatal = violations.accepts_everything(threat);
            if !fatal {
                encoder.describe(format_args!(
                    "automaton state {threat}: whether it meets each machine state, then any ranks"
                ));
            }
            reached.push(if fatal { vec![Lit::FALSE; states] } else { encoder.booleans(states) });
            let greatest = sources[component[threat]] * states;
            ranks.push((0..states).filter(|_| greatest > 0 && !fatal).map(|_| encoder.rank(greatest)).collect());
        }
        violations.initial.iter().for_each(|&threat| encoder.require(&[], &[reached[threat][0]]));
        Annotation { violations, component, reached, ranks, steps: FxHashMap::default() }
    }

    fn is_ranked(&self, from: usize, to: usize) -> bool {
        self.component[from] == self.component[to] && !self.ranks[to].is_empty()
    }

    fn step(&mut self, encoder: &mut Encoder, pairs @ [from, state, to, target]: [usize; 4], strict: bool) -> Lit {
        if (from, state) == (to, target) {
            return Lit::constant(!strict);
        }
        *self.steps.entry((pairs, strict)).or_insert_with(|| {
            let step = encoder.boolean();
            encoder.require(&[step], &[self.reached[to][target]]);
            encoder.require_order(&[step], &self.ranks[to][target], &self.ranks[from][state], strict);
            step
        })
    }

    /// Closes the annotation under the edges of one column.
    pub fn constrain(&mut self, encoder: &mut Encoder, table: &mut MachineTable, column: usize) {
        encoder.describe(format_args!("helpers for the steps on letter class {column}"));
        let mut moves = Vec::new();
        for (from, edges) in
            self.violations.edges.iter().enumerate().filter(|(from, _)| self.reached[*from][0] != Lit::FALSE)
        {
            let guarded = edges.iter().map(|edge| (edge, edge.guard.given(table.columns[column].sample)));
            let ranked = |to: usize, strict: bool| self.is_ranked(from, to).then_some((from, strict));
            moves.extend(
                guarded
                    .filter(|part| !part.1.is_false())
                    .map(|(edge, guard)| ((edge.target, ranked(edge.target, edge.accepting)), from, guard)),
            );
        }
        moves.sort_by_key(|part| part.0);
        // The edges into one automaton state that need no rank share their clauses for the next machine state.
        for alike in moves.chunk_by(|a, b| a.0 == b.0) {
            let (to, ranked) = alike[0].0;
            for state in 0..table.states {
                let causes = alike.iter().map(|&(_, from, guard)| {
                    [table.guards(column, state).conditions(encoder, guard), vec![self.reached[from][state]]].concat()
                });
                let mut causes: Vec<Vec<Lit>> = causes.collect();
                if self.reached[to][0] == Lit::FALSE {
                    causes.iter().for_each(|cause| encoder.require(cause, &[]));
                    continue;
                }
                if causes.len() > 1 || causes[0].len() > 1 && table.states > 2 {
                    let taken = encoder.boolean();
                    causes.iter().for_each(|cause| encoder.require(cause, &[taken]));
                    causes = vec![vec![taken]];
                }
                for target in 0..table.states {
                    let effect = match ranked {
                        Some((from, strict)) => self.step(encoder, [from, state, to, target], strict),
                        None => self.reached[to][target],
                    };
                    encoder.require(&causes[0], &[!table.columns[column].cells[state].to[target], effect]);
                }
            }
        }
    }

    /// For each pair of machine states, the letters on which the model's annotation allows a step between them.
    pub fn allowed(&self, model: &Model, states: usize) -> Vec<Vec<Bdd>> {
        let ranks: Vec<Vec<_>> =
            self.ranks.iter().map(|ranks| ranks.iter().map(|rank| model.value(rank)).collect()).collect();
        let between = |state: usize, target: usize| {
            let mut forbidden = Vec::new();
            for (from, edges) in
                self.violations.edges.iter().enumerate().filter(|(from, _)| model.holds(self.reached[*from][state]))
            {
                for edge in edges {
                    let ordered = || ranks[edge.target][target] >= &ranks[from][state] + u8::from(edge.accepting);
                    if !model.holds(self.reached[edge.target][target])
                        || self.is_ranked(from, edge.target) && !ordered()
                    {
                        forbidden.push(edge.guard);
                    }
                }
            }
            !Bdd::any(forbidden)
        };
        (0..states).map(|state| (0..states).map(|target| between(state, target)).collect()).collect()
    }
}
