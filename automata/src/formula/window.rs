//! The bounded operators `F[0:n]`, `G[0:n]`, `O[0:n]` and `H[0:n]`, which a formula has written out
//! step by step, as in `a | X(a | X a)`.

use boundsynth_data::ltl::Binary::{Iff, Implies, Xor};
use boundsynth_data::ltl::{Syntax, Unary};
use boundsynth_data::{Ltl, tuning};
use rustc_hash::FxHashMap;

pub struct Window {
    /// Whether the body must hold in all steps, or in one.
    pub is_universal: bool,
    /// `X` or `Y`.
    pub step: Unary,
    /// How many steps it has besides the present one.
    pub last: usize,
    pub body: Ltl,
}

impl Window {
    /// The formula as a window, if it is long enough to be worth a counter.
    pub fn of(formula: &Ltl, step: Unary) -> Option<Window> {
        let is_universal = matches!(formula.syntax(), Syntax::And(_));
        let link = |formula: &Ltl| match (formula.syntax(), is_universal) {
            (Syntax::And(parts), true) | (Syntax::Or(parts), false)
                if let [body, later] = &parts[..]
                    && let Syntax::Unary(own, rest) = later.syntax()
                    && *own == step =>
            {
                Some((body.clone(), rest.clone()))
            }
            _ => None,
        };
        let (body, mut rest) = link(formula)?;
        let mut last = 1;
        while rest != body {
            (_, rest) = link(&rest).filter(|(own, _)| *own == body)?;
            last += 1;
        }
        (last >= tuning::counted_steps()).then_some(Window {
            is_universal,
            step,
            last,
            body,
        })
    }

    pub fn written_out(&self) -> Ltl {
        (0..self.last).fold(self.body.clone(), |rest, _| {
            Ltl::junction(
                self.is_universal,
                [self.body.clone(), rest.unary(self.step)],
            )
        })
    }
}

/// A weaker formula, in which what had to come within a window only has to come some time. It is
/// `None` if the formula has no such deadline.
pub fn without_deadlines(formula: &Ltl) -> Option<Ltl> {
    let mut weakening = Weakening::default();
    let weaker = weakening.of(formula, true);
    weakening.has_dropped.then_some(weaker)
}

#[derive(Default)]
struct Weakening {
    done: FxHashMap<(usize, bool), Ltl>,
    has_dropped: bool,
}

impl Weakening {
    /// A formula that this one implies or, if it is not `positive`, that implies this one.
    fn of(&mut self, formula: &Ltl, is_positive: bool) -> Ltl {
        let key = (formula.identity(), is_positive);
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let changed = match (Window::of(formula, Unary::Next), formula.syntax()) {
            (Some(window), _) if window.is_universal == is_positive => formula.clone(),
            (Some(window), _) => {
                self.has_dropped = true;
                let unbounded = if is_positive {
                    Unary::Eventually
                } else {
                    Unary::Always
                };
                window.body.unary(unbounded)
            }
            (_, Syntax::Binary(Iff | Xor, ..)) => formula.clone(),
            (_, Syntax::Unary(Unary::Not, only)) => self.of(only, !is_positive).negated(),
            (_, Syntax::Binary(Implies, premise, conclusion)) => self
                .of(premise, !is_positive)
                .binary(Implies, self.of(conclusion, is_positive)),
            // All other operators are monotone.
            _ => formula.map_operands(|operand| self.of(operand, is_positive)),
        };
        self.done.insert(key, changed.clone());
        changed
    }
}
