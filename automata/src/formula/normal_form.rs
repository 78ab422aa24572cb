//! Rewrites any formula into a Boolean combination of persistence formulas and their negations,
//! each of which has a simple deterministic automaton. The rules are those of Esparza, Rubio and
//! Sickert (*A simple rewrite system for the normalization of linear temporal logic*). A *limit*
//! formula is one of the form `FG x` or `GF x`.

use super::nnf::{Copying, Formula, Formulas, Shape};
use boundsynth_data::tuning;
use rustc_hash::FxHashMap;

/// A subformula `left U right`.
#[derive(Clone, Copy)]
struct Until {
    whole: Formula,
    left: Formula,
    right: Formula,
}

impl Formulas {
    /// For a temporal formula that is neither a persistence formula nor the negation of one, an
    /// equivalent that is nearer to a Boolean combination of such. Repeating this on the
    /// combination's parts ends.
    pub fn case_split(&mut self, formula: Formula) -> Formula {
        if let Some(limit) = self
            .subformulas(formula)
            .into_iter()
            .skip(1)
            .find(|&part| self.is_limit(part))
        {
            // A limit formula has one value at all positions: x[l] = (l & x[true]) | x[false].
            let holds = self.with(formula, limit, Formula::TRUE);
            let cases = [
                self.and([limit, holds]),
                self.with(formula, limit, Formula::FALSE),
            ];
            return self.or(cases);
        }
        if let Some(split) = self.split_persistence(formula) {
            return split;
        }
        if let Some(split) = self.split_persistence(!formula) {
            return !split;
        }
        self.lift_untils(formula, &mut FxHashMap::default())
    }

    /// `F` over a wide conjunction, as a Boolean combination of narrow ones. Otherwise one automaton
    /// would have to track all operands at once.
    ///
    /// ```text
    /// F(x & ⋁ yᵢ) = ⋁ F(x & yᵢ)
    /// F(u & ⋀ eᵢ) = ⋀ F(u & eᵢ)
    /// ```
    ///
    /// In the second, `u` stays true once it is true and each `eᵢ` stays false once it is false, so the
    /// first position with `u` is the best one for all.
    pub fn distributed(&mut self, formula: Formula) -> Option<Formula> {
        let Shape::Until(Formula::TRUE, body) = self.shape(formula) else {
            return None;
        };
        let Shape::And(parts) = self.shape(body) else {
            return None;
        };
        // Parts that must be split into cases again would multiply the conditions instead.
        if self.is_persistence(formula) {
            let options = self.disjuncts(formula, Copying::Anything);
            if options.len() >= tuning::wide_junction() {
                return Some(self.or(options));
            }
        }
        let (lasting, fading): (Vec<Formula>, Vec<Formula>) =
            parts.iter().partition(|&&part| self.is_eventual(!part));
        if fading.len() < tuning::wide_junction()
            || !fading.iter().all(|&part| self.is_eventual(part))
        {
            return None;
        }
        let mut each = Vec::new();
        for part in fading {
            let both = self.and(lasting.iter().copied().chain([part]));
            each.push(self.eventually(both));
        }
        Some(self.and(each))
    }

    fn with(&mut self, formula: Formula, old: Formula, new: Formula) -> Formula {
        self.replace(formula, &mut FxHashMap::from_iter([(old, new)]))
    }

    /// The `x` of `FG x`.
    pub fn persisting(&self, formula: Formula) -> Option<Formula> {
        let Shape::Until(Formula::TRUE, inner) = self.shape(formula) else {
            return None;
        };
        let Shape::Release(Formula::FALSE, body) = self.shape(inner) else {
            return None;
        };
        Some(body)
    }

    fn is_limit(&self, formula: Formula) -> bool {
        self.persisting(formula)
            .or(self.persisting(!formula))
            .is_some()
    }

    /// An outermost `U` that is not part of a limit formula.
    fn free_until(&self, formula: Formula) -> Option<Until> {
        match self.shape(formula) {
            _ if self.is_safety(formula) || self.is_limit(formula) => None,
            Shape::Until(left, right) => Some(Until {
                whole: formula,
                left,
                right,
            }),
            _ => self
                .operands(formula)
                .into_iter()
                .find_map(|part| self.free_until(part)),
        }
    }

    /// `GF b` and `x[a W b]`: where `a U b` is fulfilled infinitely often, it equals `a W b`.
    fn recurring_case(&mut self, formula: Formula, until: Until) -> [Formula; 2] {
        let weak = self.weak_until(until.left, until.right);
        let sometime = self.eventually(until.right);
        [self.always(sometime), self.with(formula, until.whole, weak)]
    }

    /// FG x[a U b] = (GF b & FG x[a W b]) | FG x[false]
    fn split_persistence(&mut self, formula: Formula) -> Option<Formula> {
        let until = self.free_until(self.persisting(formula)?)?;
        let recurring = self.recurring_case(formula, until);
        let cases = [
            self.and(recurring),
            self.with(formula, until.whole, Formula::FALSE),
        ];
        Some(self.or(cases))
    }

    /// Moves every `U` out from under every `R`, at the price of limit formulas.
    fn lift_untils(&mut self, formula: Formula, done: &mut FxHashMap<Formula, Formula>) -> Formula {
        if self.is_persistence(formula) || self.is_limit(formula) {
            return formula;
        }
        if let Some(&known) = done.get(&formula) {
            return known;
        }
        let rewritten = match self.shape(formula) {
            Shape::Release(left, right) => self.release_by_cases(formula, left, right),
            _ => None,
        };
        let result = match rewritten {
            Some(cases) => self.lift_untils(cases, done),
            None => self.map_operands(formula, |this, part| this.lift_untils(part, done)),
        };
        done.insert(formula, result);
        result
    }

    /// l R r[a U b] = (GF b & l R r[a W b]) | r U (l & r | G r[false]), and
    /// l[a U b] R r = r U (l & r) | G r.
    fn release_by_cases(
        &mut self,
        formula: Formula,
        left: Formula,
        right: Formula,
    ) -> Option<Formula> {
        let released = self.and([left, right]);
        let cases = if let Some(until) = self.free_until(right) {
            let recurring = self.recurring_case(formula, until);
            let without = self.with(right, until.whole, Formula::FALSE);
            let forever = self.always(without);
            let exit = self.or([released, forever]);
            [self.and(recurring), self.until(right, exit)]
        } else {
            self.free_until(left)?;
            [self.until(right, released), self.always(right)]
        };
        Some(self.or(cases))
    }
}
