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

mod encoder;
mod guards;
mod integers;
mod model;
mod names;
mod order;
mod sink;
mod terms;

pub use encoder::{Constraints, Encoder, Size, UnaryLimits};
pub use guards::GuardLiterals;
pub use integers::Comparison;
pub use model::{Int, Lit, Model};
pub use sink::{Block, FunctionSink, Inequality, IntegerSink, QuantifierSink, Sink};
pub use terms::{CONJUNCTION, Sort, Term};
