//! TLSF 1.2, read as SyFCo reads it.

mod evaluate;
mod expression;
mod lexer;
mod operators;
mod past_letters;
mod patterns;
mod sections;
mod semantics;
mod statements;
mod value;

pub use semantics::read;
