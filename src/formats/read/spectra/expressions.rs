//! Parses expressions, types and regular expressions.

use super::lexer::{Lexer, Token};
use super::syntax::{Element, Expression, Form, Regex, Type, Variable};
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::scanning::Tokens;
use crate::model::limits;

/// Each operator is listed by its spellings, the usual one first.
type Operators = &'static [&'static [&'static str]];

/// From loose to tight.
const LEVELS: [Operators; 9] = [
    &[&["->", "implies"]],
    &[&["<->", "iff"]],
    &[&["|", "or"], &["xor"]],
    &[&["&", "and"]],
    &[&["="], &["!="], &["<"], &["<="], &[">"], &[">="]],
    &[&["mod", "%"]],
    &[&["+"], &["-"]],
    &[&["*"], &["/"]],
    &[&["S", "SINCE"], &["T", "TRIGGERED"]],
];
const SUMS: usize = 6;
const PREFIXES: Operators = &[
    &["!"],
    &["-"],
    &["Y", "PREV"],
    &["H", "HISTORICALLY"],
    &["O", "ONCE"],
];
const FOLDS: [&str; 6] = [".all", ".any", ".sum", ".prod", ".min", ".max"];

fn spelled(operators: Operators, token: &Token) -> Option<&'static str> {
    operators
        .iter()
        .find(|spellings| spellings.contains(&token.text))
        .map(|spellings| spellings[0])
}

fn level_of(token: &Token) -> Option<usize> {
    LEVELS
        .iter()
        .position(|&operators| spelled(operators, token).is_some())
}

impl<'a> Lexer<'a> {
    fn since(&self, start: usize, form: Form<'a>) -> Expression<'a> {
        Expression {
            form,
            span: start..self.end,
        }
    }

    /// Whether the next word is an operator or a keyword, and not a name, since an operand follows
    /// it.
    pub fn is_before_operand(&self) -> Parsed<bool> {
        let second = self.second()?;
        let is_infix = level_of(&second).is_some() && !["S", "T"].contains(&second.text)
            || second.text == "in";
        Ok(second.is_numeral()
            || ["(", "!"].contains(&second.text)
            || second.is_word() && !is_infix)
    }

    pub fn expression(&mut self) -> Parsed<Expression<'a>> {
        let (start, value) = (self.next.span.start, self.chain(0)?);
        let is_negated = self.is_at(&["not"]) && self.second()?.text == "in" && self.eat("not")?;
        if !self.eat("in")? {
            return Ok(value);
        }
        self.expect("{")?;
        let ranges = self.list("}", |this| {
            Ok((
                this.operand()?,
                this.eat("-")?.then(|| this.operand()).transpose()?,
            ))
        })?;
        let membership = self.since(start, Form::Membership(value.into(), ranges));
        Ok(if is_negated {
            self.since(start, Form::Apply("!", vec![membership]))
        } else {
            membership
        })
    }

    /// The longest expression whose operators have at least this level.
    fn chain(&mut self, least: usize) -> Parsed<Expression<'a>> {
        let (start, mut left) = (self.next.span.start, self.operand()?);
        while let Some(level) = level_of(&self.next).filter(|&level| level >= least) {
            let mut rest = Vec::new();
            while let Some(operator) = spelled(LEVELS[level], &self.next) {
                self.advance()?;
                rest.push((operator, self.chain(level + 1)?));
            }
            left = self.since(start, Form::Chain(left.into(), rest));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expression<'a>> {
        self.nested(|this| {
            let start = this.next.span.start;
            if let Some(operator) = spelled(PREFIXES, &this.next)
                && (!this.next.is_word() || this.is_before_operand()?)
            {
                this.advance()?;
                let operand = this.operand()?;
                return Ok(this.since(start, Form::Apply(operator, vec![operand])));
            }
            if this.eat("(")? {
                let inner = this.expression()?;
                return this.expect(")").map(|()| this.since(start, inner.form));
            }
            let form = this.atom()?;
            this.with_selectors(this.since(start, form))
        })
    }

    fn atom(&mut self) -> Parsed<Form<'a>> {
        if !self.next.is_word() && !self.next.is_numeral() {
            return self.expected("a name, a number or `(`");
        }
        let word = self.advance()?;
        Ok(match word.text {
            "true" | "TRUE" => Form::Truth(true),
            "false" | "FALSE" => Form::Truth(false),
            _ if word.is_numeral() => {
                match word.text.parse().ok().filter(|&own| own <= limits::INTEGER) {
                    Some(number) => Form::Number(number),
                    None => {
                        return fault(
                            word.span,
                            format!("the number passes the limit of {}", limits::INTEGER),
                        );
                    }
                }
            }
            "forall" | "exists" if self.next.is_word() => {
                let name = self.name()?;
                self.expect("in")?;
                let variable = Variable {
                    name,
                    kind: self.kind()?,
                }
                .into();
                self.expect(".")?;
                Form::Quantified {
                    is_universal: word.text == "forall",
                    variable,
                    body: self.expression()?.into(),
                }
            }
            "regexp" if self.is_at(&["("]) => {
                return unsupported(word.span, "`regexp` inside an expression");
            }
            _ if !self.eat("(")? => Form::Name(word.text),
            _ => match (word.text, self.list(")", Lexer::expression)?) {
                ("next", operands) if operands.len() == 1 => Form::Apply("next", operands),
                ("ite", operands) if operands.len() == 3 => Form::Apply("ite", operands),
                (_, operands) => Form::Call(word, operands),
            },
        })
    }

    /// Indices, and `.all` or the like.
    fn with_selectors(&mut self, array: Expression<'a>) -> Parsed<Expression<'a>> {
        let start = array.span.start;
        if self.is_at(&["."])
            && let second = self.second()?
            && let Some(fold) = FOLDS.iter().find(|own| own[1..] == *second.text)
        {
            self.advance()?;
            self.advance()?;
            return Ok(self.since(start, Form::Apply(fold, vec![array])));
        }
        if !self.eat("[")? {
            return Ok(array);
        }
        let index = self.expression()?;
        self.expect("]")?;
        self.nested(|this| {
            this.with_selectors(this.since(start, Form::Apply("[", vec![array, index])))
        })
    }

    /// An expression, or for an array a list of them in braces.
    pub fn initializer(&mut self) -> Parsed<Expression<'a>> {
        let start = self.next.span.start;
        if !self.eat("{")? {
            return self.expression();
        }
        let elements = self.nested(|this| this.list("}", Lexer::initializer))?;
        Ok(self.since(start, Form::Apply("{", elements)))
    }

    /// `(0..7)`
    pub fn range(&mut self) -> Parsed<Element<'a>> {
        self.expect("(")?;
        let least = self.chain(SUMS)?;
        self.expect("..")?;
        let greatest = self.chain(SUMS)?;
        self.expect(")")
            .map(|()| Element::Range([least, greatest].into()))
    }

    pub fn dimensions(&mut self) -> Parsed<Vec<Expression<'a>>> {
        let mut dimensions = Vec::new();
        while self.eat("[")? {
            dimensions.push(self.expression()?);
            self.expect("]")?;
        }
        Ok(dimensions)
    }

    pub fn kind(&mut self) -> Parsed<Type<'a>> {
        let element = match self.next.text {
            "boolean" => self.advance().map(|_| Element::Boolean)?,
            "Int" => self.advance().and_then(|_| self.range())?,
            "{" => {
                self.advance()?;
                Element::Names(self.list("}", |this| {
                    if this.next.is_numeral() {
                        this.advance()
                    } else {
                        this.name()
                    }
                })?)
            }
            _ if self.next.is_word() => Element::Named(self.advance()?),
            _ => return self.expected("a type such as `boolean`, `Int(0..7)` or `{ON, OFF}`"),
        };
        Ok(Type {
            element,
            dimensions: self.dimensions()?,
        })
    }

    pub fn regex(&mut self) -> Parsed<Regex<'a>> {
        let (first, mut rest) = (self.repetition()?, Vec::new());
        while self.is_at(&["&", "|", "(", "[", "~"]) || self.next.is_word() {
            let operator = if self.is_at(&["&", "|"]) {
                self.advance()?.text
            } else {
                ""
            };
            rest.push((operator, self.repetition()?));
        }
        Ok(Regex::Chain(first.into(), rest))
    }

    fn repetition(&mut self) -> Parsed<Regex<'a>> {
        let (body, span) = (self.nested(Lexer::regex_operand)?, self.next.span.clone());
        let number = |own| Expression {
            form: Form::Number(own),
            span: span.clone(),
        };
        if !self.is_at(&["*", "+", "?", "{"]) {
            return Ok(body);
        }
        let bounds = match self.advance()?.text {
            "*" => (number(0), None),
            "+" => (number(1), None),
            "?" => (number(0), Some(number(1))),
            _ => {
                // `{n}` has one expression for both bounds, so that is parsed twice.
                let mut again = self.clone();
                let least = self.chain(SUMS)?;
                let most = match self.eat(",")? {
                    true => (!self.is_at(&["}"])).then(|| self.chain(SUMS)),
                    false => Some(again.chain(SUMS)),
                };
                let most = most.transpose()?;
                self.expect("}").map(|()| (least, most))?
            }
        };
        Ok(Regex::Repeated(body.into(), bounds.into()))
    }

    fn regex_operand(&mut self) -> Parsed<Regex<'a>> {
        if self.eat("~")? {
            return Ok(Regex::Not(self.nested(Lexer::regex_operand)?.into()));
        }
        if self.eat("[")? {
            let condition = self.expression()?;
            return self.expect("]").map(|()| Regex::Step(condition));
        }
        if self.eat("(")? {
            let inner = if self.is_at(&[")"]) {
                Regex::Empty
            } else {
                self.regex()?
            };
            return self.expect(")").map(|()| inner);
        }
        if !self.next.is_word() {
            return self.expected("a condition in brackets");
        }
        let word = self.advance()?;
        Ok(match word.text.to_lowercase().parse() {
            Ok(value) => Regex::Step(Expression {
                form: Form::Truth(value),
                span: word.span,
            }),
            Err(_) => Regex::Named(word),
        })
    }
}

pub fn unsupported<T>(span: Span, what: &str) -> Parsed<T> {
    fault(
        span,
        format!("{what} is a part of Spectra that boundsynth does not read"),
    )
}
