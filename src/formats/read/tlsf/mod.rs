//! TLSF 1.2, read as SyFCo reads it.

mod evaluate;
mod expression;
mod further_formulas;
mod lexer;
mod operators;
mod past_letters;
mod patterns;
mod sections;
mod semantics;
mod statements;
mod value;

pub use further_formulas::further_formulas;
pub use semantics::read;
