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

/// A shorter window keeps a variable for each step.
const COUNTED: usize = 6;

/// `a | Y(a | Y a)` or `a & Y(a & Y a)`, with any number of `Y`.
struct PastWindow {
    is_universal: bool,
    body: Ltl,
    steps: usize,
}

impl PastWindow {
    fn of(formula: &Ltl) -> Option<PastWindow> {
        let is_universal = matches!(formula.syntax(), Syntax::And(_));
        let body = formula.operands().next()?;
        let (mut rest, mut steps) = (formula, 0);
        while rest != body {
            let parts = match rest.syntax() {
                Syntax::And(parts) if is_universal => parts,
                Syntax::Or(parts) if !is_universal => parts,
                _ => return None,
            };
            rest = match &parts[..] {
                [now, before]
                    if now == body
                        && let Syntax::Unary(Unary::Previous, own) = before.syntax() =>
                {
                    own
                }
                _ => return None,
            };
            steps += 1;
        }
        (steps >= COUNTED).then(|| PastWindow {
            is_universal,
            body: body.clone(),
            steps,
        })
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
        let result = match PastWindow::of(formula) {
            Some(window) => self.count(&window),
            None => self.rewrite_operator(formula),
        };
        self.rewritten
            .insert(formula.identity(), (formula.clone(), result.clone()));
        if is_compared {
            self.by_content.insert(formula.clone(), result.clone());
        }
        result
    }

    fn rewrite_operator(&mut self, formula: &Ltl) -> Ltl {
        let future = formula.map_operands(|operand| self.rewrite(operand));
        match future.syntax() {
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
        }
    }

    /// A step that decides the window stays in it for as many steps as it is long. A binary number
    /// counts those down. Before the first step, the body counts as false.
    fn count(&mut self, window: &PastWindow) -> Ltl {
        let decides = self.rewrite(&window.body).with_value(!window.is_universal);
        let width = window.steps.ilog2() + 1;
        let bits = Vec::from_iter((self.width..self.width + width).map(Ltl::signal));
        let is_running = Ltl::any(bits.clone());
        for place in 0..bits.len() {
            let is_set_in_full = window.steps >> place & 1 == 1;
            let borrows = Ltl::any(bits[..place].to_vec()).negated();
            self.remember(window.is_universal && is_set_in_full, |bit| {
                let one_less = Ltl::all([is_running.clone(), bit.binary(Binary::Xor, borrows)]);
                let refilled = decides.clone().with_value(is_set_in_full);
                Ltl::junction(!is_set_in_full, [refilled, one_less])
            });
        }
        Ltl::any([decides, is_running]).with_value(!window.is_universal)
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
