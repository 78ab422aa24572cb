//! What formulas say of one round: the latches have the step before, and the signals the present
//! one.

use super::sections::flatten;
use boundsynth_data::bdd::{Region, Space};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Ltl, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// The present one, if none came before it.
    Opening,
    Now,
    Before,
}

pub struct Rounds<'a> {
    pub space: &'a Space,
    /// What each variable from `width` on has the earlier value of.
    pub latches: Numbering<Ltl>,
    pub width: Var,
}

type Known = FxHashMap<(usize, Step), Region>;

impl Rounds<'_> {
    /// Whether the formula holds at that step. It is `None` if the round does not tell.
    pub fn truth(&self, formula: &Ltl, step: Step) -> Option<Region> {
        self.recalled(formula, step, &mut Known::default())
    }

    /// The same for each of its conjuncts.
    pub fn truths(&self, formula: &Ltl, step: Step) -> Option<Vec<Region>> {
        let mut conjuncts = Vec::new();
        flatten(formula, &mut conjuncts);
        conjuncts.iter().map(|own| self.truth(own, step)).collect()
    }

    fn recalled(&self, formula: &Ltl, step: Step, known: &mut Known) -> Option<Region> {
        let key = (formula.identity(), step);
        if !known.contains_key(&key) {
            let truth = match formula.is_temporal() || matches!(formula.syntax(), Syntax::Signal(_))
            {
                true => self.of_time(formula, step, known)?,
                false => self.of_connective(formula, step, known)?,
            };
            known.insert(key, truth);
        }
        known.get(&key).cloned()
    }

    fn of_connective(&self, formula: &Ltl, step: Step, known: &mut Known) -> Option<Region> {
        let parts = formula
            .operands()
            .map(|own| self.recalled(own, step, known))
            .collect::<Option<Vec<_>>>()?;
        Some(match formula.syntax() {
            Syntax::Constant(value) => self.space.constant(*value),
            Syntax::Or(_) => self.space.any(&parts),
            Syntax::And(_) => self
                .space
                .any(&Vec::from_iter(parts.iter().map(Region::complement)))
                .complement(),
            Syntax::Binary(Binary::Implies, ..) => parts[0].without(&parts[1]).complement(),
            Syntax::Binary(Binary::Iff, ..) => parts[0].iff(&parts[1]),
            Syntax::Binary(..) => parts[0].iff(&parts[1].complement()),
            _ => parts[0].complement(),
        })
    }

    fn of_time(&self, formula: &Ltl, step: Step, known: &mut Known) -> Option<Region> {
        let held = || {
            Some(
                self.space
                    .literal(self.width + self.latches.find(formula)? as Var, true),
            )
        };
        let (left, right, is_dual) = match (formula.syntax(), step) {
            (Syntax::Unary(Unary::Next, body), Step::Before) => {
                return self.recalled(body, Step::Now, known);
            }
            (_, Step::Before) => return held(),
            (Syntax::Signal(var), _) => return Some(self.space.literal(*var, true)),
            (Syntax::Unary(Unary::Previous, _), Step::Opening) => {
                return Some(self.space.constant(false));
            }
            (Syntax::Unary(Unary::Previous, body), _) => {
                return self.recalled(body, Step::Before, known);
            }
            (Syntax::Unary(Unary::Once, body), _) => (None, body, false),
            (Syntax::Unary(Unary::Historically, body), _) => (None, body, true),
            (Syntax::Binary(Binary::Since, left, right), _) => (Some(left), right, false),
            (Syntax::Binary(Binary::Triggered, left, right), _) => (Some(left), right, true),
            _ => return None,
        };
        // `a S b` is `b | a & Y(a S b)`, and its dual is the same with all values negated.
        let signed = |region: Region| if is_dual { region.complement() } else { region };
        let mut lasts = if step == Step::Opening {
            self.space.constant(false)
        } else {
            signed(held()?)
        };
        if let Some(left) = left {
            lasts = lasts.and(&signed(self.recalled(left, step, known)?));
        }
        Some(signed(
            signed(self.recalled(right, step, known)?).or(&lasts),
        ))
    }
}
