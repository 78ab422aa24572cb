//! Fixes the signals for which one value is always at least as good for their owner: the pure
//! literals of a formula.

use super::nnf::{Formula, Formulas, Shape};
use boundsynth_data::{Alphabet, Bdd, Var};
use rustc_hash::FxHashMap;

/// Whether each value of a signal can turn some guard from false to true.
#[derive(Clone, Copy, Default)]
struct Polarity {
    negative: bool,
    positive: bool,
}

impl Formulas {
    /// The system's goal with such signals replaced by constants, and the cube of those constants.
    ///
    /// A formula in negation normal form is monotone in its guards. So against an unbounded
    /// opponent this keeps the winner and the least number of states: a machine for the result wins
    /// the original once it writes its share of the cube. The `remembered` signals, which latches
    /// read, may matter either way.
    pub fn fix_one_sided_signals(
        &mut self,
        mut goal: Formula,
        alphabet: &Alphabet,
        remembered: &[Var],
    ) -> (Formula, Bdd) {
        let is_output = alphabet.output_mask();
        let mut fixed = Bdd::TRUE;
        // Fixing some signals can leave others with one polarity.
        loop {
            let mut best_values = FxHashMap::default();
            for (var, Polarity { negative, positive }) in self.polarities(goal, remembered) {
                if negative != positive {
                    // The system takes the value that helps the formula, and the environment the
                    // other.
                    best_values.insert(var, positive == is_output[var as usize]);
                }
            }
            if best_values.is_empty() {
                return (goal, fixed);
            }
            fixed &= Bdd::cube(best_values.iter().map(|(&var, &value)| (var, value)));
            goal = self.with_values(goal, &best_values);
        }
    }

    /// A stronger formula without these signals and latches: each guard must hold for all their
    /// values, and no value of such a latch can be relied on.
    pub fn for_all_values(&mut self, formula: Formula, unknown: &[Var]) -> Formula {
        let (cube, mut changes) = (Bdd::of_vars(unknown), FxHashMap::default());
        for part in self.subformulas(formula) {
            let stronger = match self.shape(part) {
                Shape::Guard(guard) => self.guard(guard.forall(cube)),
                Shape::Latch(var, _) if unknown.contains(&var) => Formula::FALSE,
                _ => continue,
            };
            changes.insert(part, stronger);
        }
        self.replace(formula, &mut changes)
    }

    fn polarities(&self, formula: Formula, remembered: &[Var]) -> FxHashMap<Var, Polarity> {
        let both = Polarity {
            negative: true,
            positive: true,
        };
        let mut polarities: FxHashMap<Var, Polarity> =
            remembered.iter().map(|&var| (var, both)).collect();
        let mut seen = FxHashMap::default();
        for (_, guard) in self.guards(formula) {
            guard.fold(&mut seen, &mut Bdd::constant, &mut |var, low, high| {
                let polarity = polarities.entry(var).or_default();
                polarity.negative = polarity.negative || !low.implies(high);
                polarity.positive = polarity.positive || !high.implies(low);
                Bdd::var(var).ite(high, low)
            });
        }
        polarities
    }

    fn with_values(&mut self, formula: Formula, values: &FxHashMap<Var, bool>) -> Formula {
        let mut substitute = |var, low, high| {
            let test = values
                .get(&var)
                .map_or(Bdd::var(var), |&value| Bdd::constant(value));
            test.ite(high, low)
        };
        let mut done = FxHashMap::default();
        let mut changes = FxHashMap::default();
        for (part, guard) in self.guards(formula) {
            let restricted = guard.fold(&mut done, &mut Bdd::constant, &mut substitute);
            changes.insert(part, self.guard(restricted));
        }
        self.replace(formula, &mut changes)
    }
}
