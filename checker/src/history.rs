//! Past operators in the checker's tableau (Lichtenstein, Pnueli and Zuck, *The glory of the
//! past*).
//!
//! Each gets a variable that says whether some subformula held a step ago. The tableau guesses
//! these variables as if they were signals, and a conjunct holds each to its meaning. So a word has
//! a model of the result exactly if it satisfies the formula.

use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Ltl, Var};
use rustc_hash::FxHashMap;

/// The formula about the future alone, and the number of variables with those that it adds from
/// `width` on.
pub fn without_past(formula: &Ltl, width: Var) -> (Ltl, Var) {
    let mut history = History::new(width);
    let future = history.rewrite(formula);
    let definitions = history
        .latches
        .iter()
        .chain(&history.guesses)
        .flat_map(Memory::definition);
    (Ltl::all(definitions.chain([future])), history.width)
}

/// An added variable. After the first step, it has the value that `now` had a step earlier.
#[derive(Clone)]
pub struct Memory {
    pub var: Var,
    pub at_first: bool,
    pub now: Ltl,
}

impl Memory {
    /// The conjuncts that hold the variable to that meaning.
    pub fn definition(&self) -> [Ltl; 3] {
        let before = Ltl::signal(self.var);
        // Both halves use the weak `X`, so that they ask nothing of the last step of a finite word.
        let carried = |value: bool| {
            let then = before.clone().with_value(value).unary(Unary::Next);
            self.now
                .clone()
                .with_value(value)
                .implying(then)
                .unary(Unary::Always)
        };
        [
            before.clone().with_value(self.at_first),
            carried(true),
            carried(false),
        ]
    }
}

/// Longer formulas are not compared by their content, which would take too long.
const COMPARED: usize = 500;

/// Rewrites several formulas over the same added variables.
pub struct History {
    /// The number of variables, with those that are added.
    pub width: Var,
    /// The variables whose `now` has no temporal operator, so that they can be latches of a
    /// product.
    pub latches: Vec<Memory>,
    /// The others, which recall something about the future.
    pub guesses: Vec<Memory>,
    /// Each holds its formula, so that no other takes over its identity.
    rewritten: FxHashMap<usize, (Ltl, Ltl)>,
    /// A subformula that is written out twice gets one variable.
    by_content: FxHashMap<Ltl, Ltl>,
}

impl History {
    pub fn new(width: Var) -> History {
        History {
            width,
            latches: Vec::new(),
            guesses: Vec::new(),
            rewritten: FxHashMap::default(),
            by_content: FxHashMap::default(),
        }
    }

    /// The formula about the future alone, with the definitions of the guesses so far.
    pub fn defined(&mut self, formula: &Ltl) -> Ltl {
        let future = self.rewrite(formula);
        Ltl::all(
            self.guesses
                .iter()
                .flat_map(Memory::definition)
                .chain([future]),
        )
    }

    pub fn rewrite(&mut self, formula: &Ltl) -> Ltl {
        if formula.past_depth() == 0 {
            return formula.clone();
        }
        if let Some((_, known)) = self.rewritten.get(&formula.identity()) {
            return known.clone();
        }
        let is_compared = formula.size() <= COMPARED;
        if is_compared && let Some(known) = self.by_content.get(formula) {
            return known.clone();
        }
        let future = formula.map_operands(|operand| self.rewrite(operand));
        let result = match future.syntax() {
            Syntax::Unary(Unary::Previous, body) => self.remember(false, |_| body.clone()).before,
            Syntax::Unary(Unary::Once, body) => {
                self.remember(false, |before| Ltl::any([body.clone(), before]))
                    .now
            }
            Syntax::Unary(Unary::Historically, body) => {
                self.remember(true, |before| Ltl::all([body.clone(), before]))
                    .now
            }
            Syntax::Binary(Binary::Since, left, right) => {
                self.remember(false, |before| {
                    Ltl::any([right.clone(), Ltl::all([left.clone(), before])])
                })
                .now
            }
            Syntax::Binary(Binary::Triggered, left, right) => {
                self.remember(true, |before| {
                    Ltl::all([right.clone(), Ltl::any([left.clone(), before])])
                })
                .now
            }
            _ => future.clone(),
        };
        self.rewritten
            .insert(formula.identity(), (formula.clone(), result.clone()));
        if is_compared {
            self.by_content.insert(formula.clone(), result.clone());
        }
        result
    }

    /// Adds a variable with this first value, and after that with the value that `now` had a step
    /// earlier.
    fn remember(&mut self, at_first: bool, now: impl FnOnce(Ltl) -> Ltl) -> Remembered {
        let before = Ltl::signal(self.width);
        self.width += 1;
        let now = now(before.clone());
        let kind = if now.is_past() {
            &mut self.latches
        } else {
            &mut self.guesses
        };
        kind.push(Memory {
            var: self.width - 1,
            at_first,
            now: now.clone(),
        });
        Remembered { now, before }
    }
}

struct Remembered {
    now: Ltl,
    before: Ltl,
}
