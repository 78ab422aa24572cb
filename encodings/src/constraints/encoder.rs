//! Hands out variables, and passes simplified clauses to a sink.

use super::model::Lit;
use super::sink::{Block, Sink};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;

/// No encoding has more variables of one kind.
const MAX_VARIABLES: usize = 200_000_000;
/// Only so many literals of a clause are searched for repeats, which keeps a long one linear.
const SHORT_CLAUSE: usize = 16;

/// The price of making a constraint and handing it to a solver.
pub(super) const CONSTRAINT: Work = Work::nanos(500);

/// How much has been encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub booleans: u32,
    pub integers: u32,
    pub constraints: u64,
}

/// Numbers that cannot pass these are in the order encoding. That propagates better than bits do,
/// but takes more clauses.
#[derive(Clone, Copy)]
pub struct UnaryLimits {
    pub(super) rank: usize,
    pub(super) weight: usize,
    pub(super) sum: usize,
    /// Whether a small annotation has paths in the place of ranks.
    pub paths: bool,
}

impl UnaryLimits {
    pub const NONE: UnaryLimits = UnaryLimits {
        rank: 0,
        weight: 0,
        sum: 0,
        paths: false,
    };
    pub const SMALL_RANKS: UnaryLimits = UnaryLimits {
        rank: 12,
        paths: true,
        ..UnaryLimits::NONE
    };
    pub const WIDE: UnaryLimits = UnaryLimits {
        rank: 128,
        weight: 15,
        sum: 64,
        paths: false,
    };
}

/// A sink, with the count of what it was given. It is an [`Encoder`] for any type of sink.
pub struct Constraints<S: ?Sized> {
    pub size: Size,
    pub unary_limits: UnaryLimits,
    /// Whether the sink takes them.
    pub has_integers: bool,
    /// Where new variables are quantified.
    block: Block,
    /// The clause that is being written.
    pub(super) buffer: Vec<Lit>,
    pub sink: S,
}

/// What encoders write into.
pub type Encoder<'a> = Constraints<dyn Sink + 'a>;

impl<S: Sink> Constraints<S> {
    pub fn new(mut sink: S) -> Self {
        sink.declare_boolean(Lit::TRUE);
        sink.clause(&[Lit::TRUE]);
        Constraints {
            size: Size {
                booleans: 1,
                integers: 0,
                constraints: 1,
            },
            unary_limits: UnaryLimits::SMALL_RANKS,
            has_integers: sink.integers().is_some(),
            block: Block::Outer,
            buffer: Vec::new(),
            sink,
        }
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
        if self.block != Block::Outer {
            let sink = self.sink.quantifiers();
            sink.unwrap_or_else(|| budget::internal_error("the solver takes no quantifiers"))
                .quantify(variable, self.block);
        }
        variable
    }

    /// Universally quantified variables.
    pub fn universal(&mut self, count: usize) -> Vec<Lit> {
        let variables = self.in_block(Block::Universal, |encoder| encoder.booleans(count));
        // The innermost block must be existential, also where no constraint needs it.
        let innermost = self.in_block(Block::Inner, Self::boolean);
        self.require(&[], &[innermost]);
        variables
    }

    pub fn block(&self) -> Block {
        self.block
    }

    /// The variables that `encode` makes are quantified in this block.
    pub fn in_block<T>(&mut self, block: Block, encode: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.block, block);
        let result = encode(self);
        self.block = before;
        result
    }

    /// For a component of an automaton in which so many pairs have an accepting edge.
    pub fn prefers_paths(&self, sources: usize) -> bool {
        self.unary_limits.paths && !self.has_integers && sources <= tuning::path_sources()
    }

    pub fn booleans(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.boolean()).collect()
    }

    /// Leaves the clause in the buffer without constants, unless it holds anyway.
    pub(super) fn gather(&mut self, conditions: &[Lit], conclusions: &[Lit]) -> bool {
        self.buffer.clear();
        for literal in conditions
            .iter()
            .map(|&condition| !condition)
            .chain(conclusions.iter().copied())
        {
            let short = self.buffer.len() < SHORT_CLAUSE;
            if literal == Lit::TRUE || short && self.buffer.contains(&!literal) {
                return false;
            }
            if literal != Lit::FALSE && !(short && self.buffer.contains(&literal)) {
                self.buffer.push(literal);
            }
        }
        self.size.constraints += 1;
        budget::spend(CONSTRAINT);
        true
    }

    /// If all conditions hold, so does one of the conclusions.
    pub fn require(&mut self, conditions: &[Lit], conclusions: &[Lit]) {
        if self.gather(conditions, conclusions) {
            self.sink.clause(if self.buffer.is_empty() {
                &[Lit::FALSE]
            } else {
                &self.buffer
            });
        }
    }

    /// Variables of which exactly one holds.
    pub fn choice(&mut self, options: usize) -> Vec<Lit> {
        if options == 1 {
            return vec![Lit::TRUE];
        }
        let chosen = self.booleans(options);
        self.require(&[], &chosen);
        self.at_most_one(&chosen);
        chosen
    }

    /// By a clause for each pair, or for many literals by their rows and columns in a square (Chen,
    /// *A new SAT encoding of the at-most-one constraint*).
    pub fn at_most_one(&mut self, literals: &[Lit]) {
        if literals.len() <= tuning::pairwise_literals().max(4) {
            for (at, &first) in literals.iter().enumerate() {
                for &second in &literals[..at] {
                    self.require(&[first, second], &[]);
                }
            }
            return;
        }
        let width = literals.len().isqrt();
        let (rows, columns) = (
            self.booleans(literals.len().div_ceil(width)),
            self.booleans(width),
        );
        for (place, &literal) in literals.iter().enumerate() {
            self.require(&[literal], &[rows[place / width]]);
            self.require(&[literal], &[columns[place % width]]);
        }
        self.at_most_one(&rows);
        self.at_most_one(&columns);
    }
}
