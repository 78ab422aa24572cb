//! What the annotation implies of a set of automaton states that accepting edges connect. A run
//! that could always take such an edge would be accepted. So if the set is reached, it has a *dead
//! end*: a pair with no such edge on any letter.
//!
//! ```text
//! reached(q, s)   ⇒  ⋁ dead(q′, s′)                             for q, and over q′, in the set
//! dead(q, s)      ⇒  reached(q, s) ∧ ¬guard(q → q′)(i, out(s, i))    for each accepting edge in it
//! ```
//!
//! For an arbiter, this says that each client has a state that grants it whatever is read. From the
//! ranks alone, a solver finds that only by going through the machines one by one.

use crate::constraints::{Encoder, Lit};
use crate::machine_table::MachineTable;
use boundsynth_automata::Buchi;
use boundsynth_data::{Bdd, graph};

/// The variables dead(q, s).
#[derive(Default)]
pub struct DeadEnds(Vec<Candidate>);

/// One automaton state.
struct Candidate {
    /// The letters of its accepting edges within its set.
    staying: Bdd,
    /// By machine state.
    is_dead: Vec<Lit>,
}

impl DeadEnds {
    pub fn new(encoder: &mut Encoder, violations: &Buchi, reached: &[Vec<Lit>]) -> DeadEnds {
        let accepting = |state: usize| violations.edges[state].iter().filter(|edge| edge.accepting);
        let set = graph::components(violations.states(), |state| {
            accepting(state).map(|edge| edge.target)
        });
        let staying = |state: usize| {
            let inner = accepting(state).filter(|edge| set[edge.target] == set[state]);
            Bdd::any(inner.map(|edge| edge.guard))
        };
        let mut candidates = Vec::new();
        for members in graph::members(&set) {
            if staying(members[0]).is_false() || violations.accepts_everything(members[0]) {
                continue;
            }
            let (is_entered, mut dead_ends) = (encoder.boolean(), Vec::new());
            for state in members {
                let is_dead = encoder.booleans(reached[state].len());
                for (&is_dead, &is_reached) in is_dead.iter().zip(&reached[state]) {
                    encoder.require(&[is_reached], &[is_entered]);
                    encoder.require(&[is_dead], &[is_reached]);
                }
                dead_ends.extend(&is_dead);
                candidates.push(Candidate {
                    staying: staying(state),
                    is_dead,
                });
            }
            encoder.require(&[is_entered], &dead_ends);
        }
        DeadEnds(candidates)
    }

    /// No dead end has an edge on the letters of this input class.
    pub fn constrain(&self, encoder: &mut Encoder, table: &mut MachineTable, input_class: usize) {
        for Candidate { staying, is_dead } in &self.0 {
            let leaving = !staying.given(table.input_classes[input_class].sample);
            for (state, &is_dead) in is_dead.iter().enumerate() {
                table
                    .guards(input_class, state)
                    .require(encoder, is_dead, leaving);
            }
        }
    }
}
