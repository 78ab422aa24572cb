//! A file as it is written.

use super::lexer::Token;
use crate::formats::read::faults::Span;
use crate::formats::read::gr1::Kind;
use boundsynth_data::Player;

pub struct Expression<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub enum Form<'a> {
    Truth(bool),
    Number(i64),
    Name(&'a str),
    /// An operator in its usual spelling, or `next`, `ite`, `[` for an index, `{` for a list, or
    /// `.all` and the like.
    Apply(&'static str, Vec<Expression<'a>>),
    /// Operators that bind equally tightly, each with its right operand.
    Chain(Box<Expression<'a>>, Vec<(&'static str, Expression<'a>)>),
    /// Of a predicate or a pattern.
    Call(Token<'a>, Vec<Expression<'a>>),
    /// Whether the value is in one of the ranges, each given by its ends.
    Membership(
        Box<Expression<'a>>,
        Vec<(Expression<'a>, Option<Expression<'a>>)>,
    ),
    Quantified {
        is_universal: bool,
        variable: Box<Variable<'a>>,
        body: Box<Expression<'a>>,
    },
}

pub struct Type<'a> {
    pub element: Element<'a>,
    pub dimensions: Vec<Expression<'a>>,
}

pub enum Element<'a> {
    Boolean,
    Range(Box<[Expression<'a>; 2]>),
    Names(Vec<Token<'a>>),
    Named(Token<'a>),
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    pub kind: Type<'a>,
}

/// One line of a monitor or pattern, or the body of an assumption or guarantee.
pub struct Rule<'a> {
    pub kind: Kind,
    /// It is written with `alw`.
    pub is_state_invariant: bool,
    pub body: Expression<'a>,
    pub span: Span,
}

pub enum Regex<'a> {
    /// One step in which this holds.
    Step(Expression<'a>),
    Empty,
    Named(Token<'a>),
    Not(Box<Regex<'a>>),
    /// `&`, `|`, or nothing for a concatenation. They all group to the left.
    Chain(Box<Regex<'a>>, Vec<(&'a str, Regex<'a>)>),
    /// At least so often, and at most so often.
    Repeated(
        Box<Regex<'a>>,
        Box<(Expression<'a>, Option<Expression<'a>>)>,
    ),
}

pub enum Demand<'a> {
    Rule(Rule<'a>),
    /// Each match of the first is followed by one of the second.
    Trigger([Regex<'a>; 2]),
}

pub struct Constraint<'a> {
    pub player: Player,
    pub name: Option<Token<'a>>,
    /// It holds for each of their values.
    pub parameters: Vec<Variable<'a>>,
    pub demand: Demand<'a>,
    pub span: Span,
}

pub struct Counter<'a> {
    pub variable: Variable<'a>,
    pub initial: Vec<Expression<'a>>,
    /// When it goes up, goes down, and is reset.
    pub conditions: [Option<Expression<'a>>; 3],
    /// What it does at its greatest value, and at its least.
    pub ends: [Overflow; 2],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Overflow {
    Forbidden,
    Keep,
    Modulo,
}

pub struct Pattern<'a> {
    pub parameters: Vec<Token<'a>>,
    pub variables: Vec<Variable<'a>>,
    pub rules: Vec<Rule<'a>>,
}

/// What a name may stand for that another file can import.
pub enum Definition<'a> {
    Type(Type<'a>),
    Define(Expression<'a>),
    Predicate(Vec<Variable<'a>>, Expression<'a>),
    Pattern(Pattern<'a>),
    Regex(Regex<'a>),
}

pub enum Statement<'a> {
    Variable(Player, Variable<'a>),
    Monitor(Variable<'a>, Vec<Rule<'a>>),
    Counter(Box<Counter<'a>>),
    Constraint(Constraint<'a>),
}

#[derive(Default)]
pub struct Module<'a> {
    pub definitions: Vec<(Token<'a>, Definition<'a>)>,
    pub statements: Vec<Statement<'a>>,
}
