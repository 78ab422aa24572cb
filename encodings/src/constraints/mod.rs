//! Clauses and linear inequalities over natural numbers, written into any [`Sink`].
//!
//! ```
//! use boundsynth_encodings::{Constraints, Encoder};
//!
//! let mut clauses = Constraints::new(Vec::new());
//! let encoder: &mut Encoder = &mut clauses;
//! let (x, y) = (encoder.integer(3), encoder.integer(3));
//! let double = encoder.times(&y, 2);
//! encoder.require_above(&[], &x, &double);
//! assert_eq!(clauses.sink.len() as u64, clauses.size.constraints);
//! ```

mod guards;
mod integers;

pub use guards::GuardLiterals;
pub use integers::{Inequality, Int};

use boundsynth_automata::budget;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// No encoding has more variables of one kind.
const MAX_VARIABLES: usize = 200_000_000;

/// A literal as DIMACS numbers it. Variable 1 is always true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lit(pub i32);

impl Lit {
    pub const TRUE: Lit = Lit(1);
    pub const FALSE: Lit = Lit(-1);

    pub fn constant(value: bool) -> Lit {
        if value { Lit::TRUE } else { Lit::FALSE }
    }

    pub fn variable(self) -> usize {
        self.0.unsigned_abs() as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0.wrapping_neg())
    }
}

/// Takes constraints: a solver, a file or a counter.
pub trait Sink {
    fn clause(&mut self, literals: &[Lit]);

    /// Otherwise integers are lowered to clauses, and no inequality arrives.
    fn has_integers(&self) -> bool {
        false
    }

    fn declare_boolean(&mut self, _variable: Lit) {}

    fn declare_integer(&mut self, _number: u32) {}

    /// One of the literals or the inequality holds.
    fn inequality(&mut self, _literals: &[Lit], _inequality: &Inequality) {}

    fn comment(&mut self, _text: std::fmt::Arguments) {}
}

impl<S: Sink + ?Sized> Sink for Box<S> {
    fn clause(&mut self, literals: &[Lit]) {
        (**self).clause(literals);
    }

    fn has_integers(&self) -> bool {
        (**self).has_integers()
    }

    fn declare_boolean(&mut self, variable: Lit) {
        (**self).declare_boolean(variable);
    }

    fn declare_integer(&mut self, number: u32) {
        (**self).declare_integer(number);
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        (**self).inequality(literals, inequality);
    }

    fn comment(&mut self, text: std::fmt::Arguments) {
        (**self).comment(text);
    }
}

impl Sink for Vec<Vec<Lit>> {
    fn clause(&mut self, literals: &[Lit]) {
        self.push(literals.to_vec());
    }
}

/// Values by variable number; those that are left out are false or zero.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub booleans: Vec<bool>,
    pub integers: Vec<BigUint>,
}

impl Model {
    pub fn holds(&self, literal: Lit) -> bool {
        self.booleans.get(literal.variable()).copied().unwrap_or(false) == (literal.0 > 0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub booleans: u32,
    pub integers: u32,
    pub constraints: u64,
}

pub struct Constraints<S: ?Sized> {
    pub size: Size,
    buffer: Vec<Lit>,
    pub sink: S,
}

/// What encoders write into.
pub type Encoder<'a> = Constraints<dyn Sink + 'a>;

impl<S: Sink> Constraints<S> {
    pub fn new(mut sink: S) -> Self {
        sink.declare_boolean(Lit::TRUE);
        sink.clause(&[Lit::TRUE]);
        Constraints { size: Size { booleans: 1, integers: 0, constraints: 1 }, buffer: Vec::new(), sink }
    }
}

impl Encoder<'_> {
    pub fn boolean(&mut self) -> Lit {
        self.size.booleans += 1;
        if self.size.booleans.is_multiple_of(1 << 12) {
            budget::within(self.size.booleans as usize, MAX_VARIABLES, "variables");
        }
        let variable = Lit(self.size.booleans as i32);
        self.sink.declare_boolean(variable);
        variable
    }

    pub fn booleans(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.boolean()).collect()
    }

    /// Tells a reader of the exported file what the variables made next stand for.
    pub fn describe(&mut self, meaning: std::fmt::Arguments) {
        let Size { booleans, integers, .. } = self.size;
        match self.sink.has_integers() {
            true => self.sink.comment(format_args!("from b{} and n{integers}: {meaning}", booleans + 1)),
            false => self.sink.comment(format_args!("from {}: {meaning}", booleans + 1)),
        }
    }

    /// Leaves the clause in the buffer without constants, unless it holds anyway.
    fn gather(&mut self, conditions: &[Lit], conclusions: &[Lit]) -> bool {
        self.buffer.clear();
        for literal in conditions.iter().map(|&condition| !condition).chain(conclusions.iter().copied()) {
            let short = self.buffer.len() < 16;
            if literal == Lit::TRUE || short && self.buffer.contains(&!literal) {
                return false;
            }
            if literal != Lit::FALSE && !(short && self.buffer.contains(&literal)) {
                self.buffer.push(literal);
            }
        }
        self.size.constraints += 1;
        if self.size.constraints.is_multiple_of(1 << 12) {
            budget::checkpoint();
        }
        true
    }

    /// If all conditions hold, so does one of the conclusions.
    pub fn require(&mut self, conditions: &[Lit], conclusions: &[Lit]) {
        if self.gather(conditions, conclusions) {
            self.sink.clause(if self.buffer.is_empty() { &[Lit::FALSE] } else { &self.buffer });
        }
    }

    /// Variables of which exactly one holds.
    pub fn choice(&mut self, options: usize) -> Vec<Lit> {
        if options == 1 {
            return vec![Lit::TRUE];
        }
        let chosen = self.booleans(options);
        self.require(&[], &chosen);
        for (at, &first) in chosen.iter().enumerate() {
            chosen[..at].iter().for_each(|&second| self.require(&[first, second], &[]));
        }
        chosen
    }
}
