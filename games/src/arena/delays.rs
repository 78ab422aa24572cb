//! Delayed copies of signals. A formula whose only temporal operator is `X` can be judged on them
//! once its last step has come. That takes a latch for each signal, where an automaton may take a
//! state for each valuation.

use crate::arena::latches::{Gate, GateId, Latch, LatchNetwork, Term};
use boundsynth_automata::formula::{Formula, Formulas, Shape};
use boundsynth_data::{Bdd, Var, tuning};
use rustc_hash::FxHashMap;

/// All rules of a circuit share these latches, so hardly any of their values is unreachable.
#[derive(Default)]
pub struct Delays {
    lookaheads: FxHashMap<Formula, Option<usize>>,
    /// The latch that holds what a guard was so many steps ago.
    latches: FxHashMap<(Bdd, usize), Var>,
    /// For each variable, how many of the guards to delay have it.
    uses: FxHashMap<Var, f64>,
}

impl Delays {
    /// Takes note of guards that will be delayed.
    pub fn expect(&mut self, guards: &[Bdd]) {
        for support in guards.iter().map(|guard| guard.support()) {
            // The variables of a small guard are delayed anyway, and so cost the others nothing.
            let uses = if support.len() <= tuning::delayed_variables() {
                f64::INFINITY
            } else {
                1.0
            };
            for var in support {
                *self.uses.entry(var).or_default() += uses;
            }
        }
    }

    /// Whether its share of the latches for its variables is hardly more than one latch.
    fn is_delayed_apart(&self, guard: Bdd) -> bool {
        let support = guard.support();
        let share = |var| 1.0 / self.uses.get(var).unwrap_or(&1.0);
        support.len() <= tuning::delayed_variables()
            || support.iter().map(share).sum::<f64>() <= 1.5
    }

    /// The most `X` that stand inside each other, if there is no other temporal operator.
    pub fn lookahead(&mut self, formulas: &Formulas, formula: Formula) -> Option<usize> {
        if let Some(&known) = self.lookaheads.get(&formula) {
            return known;
        }
        let lookahead = match formulas.shape(formula) {
            Shape::Until(..) | Shape::Release(..) => None,
            Shape::Next(later) => self.lookahead(formulas, later).map(|steps| steps + 1),
            _ => formulas
                .operands(formula)
                .into_iter()
                .try_fold(0, |most, part| {
                    Some(most.max(self.lookahead(formulas, part)?))
                }),
        };
        self.lookaheads.insert(formula, lookahead);
        lookahead
    }

    /// Whether at least so many steps lie before the present one.
    pub fn has_passed(&mut self, circuit: &mut LatchNetwork, steps: usize) -> GateId {
        self.whole(circuit, Bdd::TRUE, steps)
    }

    /// What the guard was `age` steps ago, if so many have passed.
    pub fn value(&mut self, circuit: &mut LatchNetwork, guard: Bdd, age: usize) -> GateId {
        let apart = (age > 0 && self.is_delayed_apart(guard))
            .then(|| guard.cover(guard, tuning::delayed_cubes()));
        let Some(cubes) = apart.flatten() else {
            return self.whole(circuit, guard, age);
        };
        let mut delayed_cube = |cube: Vec<(Var, bool)>| {
            let literals = cube
                .into_iter()
                .map(|(var, value)| (self.latch(circuit, Bdd::var(var), age), value));
            Term {
                latches: literals.collect(),
                guard: Bdd::TRUE,
            }
        };
        let terms = cubes.into_iter().map(&mut delayed_cube).collect();
        circuit.gate(Gate::Terms(terms))
    }

    /// What the guard was so many steps ago, and false before the play began.
    fn whole(&mut self, circuit: &mut LatchNetwork, guard: Bdd, steps: usize) -> GateId {
        if steps == 0 {
            return circuit.gate(Gate::Terms(vec![Term::on(guard)]));
        }
        let latch = self.latch(circuit, guard, steps);
        circuit.latch_is(latch, true)
    }

    fn latch(&mut self, circuit: &mut LatchNetwork, guard: Bdd, steps: usize) -> Var {
        if let Some(&known) = self.latches.get(&(guard, steps)) {
            return known;
        }
        let source = match steps {
            1 => Term::on(guard),
            _ => Term::latch_is(self.latch(circuit, guard, steps - 1), true),
        };
        let latch = circuit.latches.len() as Var;
        circuit.latches.push(Latch {
            next: vec![source],
            ..Latch::default()
        });
        self.latches.insert((guard, steps), latch);
        latch
    }
}
