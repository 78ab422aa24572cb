//! Formulas in infix notation. All binary operators group to the left, also `->`, and `!` takes a
//! whole comparison.

use super::scope::Scope;
use crate::formats::read::faults::{Parsed, Span, fault, span_in};
use crate::formats::read::scanning::{Tokens, leading};
use crate::formats::read::typed::{Integer, Relation, Value, gates};
use crate::model::limits;
use boundsynth_data::Ltl;

/// A spelling comes before those that start it, and has its usual one after it.
const SYMBOLS: [(&str, &str); 16] = [
    ("<-->", "<->"),
    ("<->", "<->"),
    ("-->", "->"),
    ("->", "->"),
    ("&&", "&"),
    ("/\\", "&"),
    ("||", "|"),
    ("\\/", "|"),
    ("<=", "<="),
    (">=", ">="),
    ("!=", "!="),
    ("==", "="),
    ("~", "!"),
    ("()", "X"),
    ("[]", "G"),
    ("<>", "F"),
];

/// From loose to tight.
const CONNECTIVES: [&str; 5] = ["<->", "->", "^", "|", "&"];

struct Reader<'s, 'a> {
    scope: &'s mut Scope<'a>,
    /// Of the line, from the next token on.
    rest: &'a str,
    /// Where the last token has ended.
    end: usize,
}

pub fn read<'a>(scope: &mut Scope<'a>, line: &'a str) -> Parsed<Ltl> {
    let span = span_in(scope.text, line);
    let mut reader = Reader {
        scope,
        rest: line,
        end: span.start,
    };
    let value = reader.connected(0)?;
    if !reader.rest.is_empty() {
        return reader.expected("an operator");
    }
    value.truth().or_else(|cause| fault(span, cause))
}

impl Tokens for Reader<'_, '_> {
    fn peek(&self) -> (&str, Span) {
        let (_, length) = self.token();
        (&self.rest[..length], self.start()..self.start() + length)
    }

    fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        let (token, length) = self.token();
        if ["G", "F", "U", "W"].contains(&token) {
            return fault(
                self.peek().1,
                format!(
                    "the temporal operator `{token}` is not supported: the section says when a line holds"
                ),
            );
        }
        if token == symbol {
            self.end = self.start() + length;
            self.rest = self.rest[length..].trim_start();
        }
        Ok(token == symbol)
    }
}

impl<'a> Reader<'_, 'a> {
    fn start(&self) -> usize {
        span_in(self.scope.text, self.rest).start
    }

    /// In its usual spelling, with the length of the one that it has.
    fn token(&self) -> (&'a str, usize) {
        let word = leading(self.rest, |mark| {
            mark.is_alphanumeric() || "_.@'".contains(mark)
        });
        match SYMBOLS
            .iter()
            .find(|(spelling, _)| self.rest.starts_with(spelling))
        {
            Some(&(spelling, usual)) => (usual, spelling.len()),
            None if word.is_empty() => {
                let length = self.rest.ceil_char_boundary(1);
                (&self.rest[..length], length)
            }
            None => (word, word.len()),
        }
    }

    fn checked(&mut self, result: Result<Value, String>, start: usize) -> Parsed<Value> {
        self.scope.draft.checked(result, &(start..self.end))
    }

    /// Operands with the connectives of this level and the tighter ones between them.
    fn connected(&mut self, level: usize) -> Parsed<Value> {
        let Some(&symbol) = CONNECTIVES.get(level) else {
            return self.unary();
        };
        let (start, mut operands) = (self.start(), vec![self.connected(level + 1)?]);
        while self.eat(symbol)? {
            operands.push(self.connected(level + 1)?);
        }
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        let truths = operands
            .into_iter()
            .map(Value::truth)
            .collect::<Result<Vec<_>, _>>();
        let joined = truths.and_then(|truths| {
            let folded = |gate: fn(&Ltl, &Ltl) -> Ltl| match truths.len() > limits::TYPED_NESTING {
                true => Err(format!(
                    "the nesting passes the limit of {}",
                    limits::TYPED_NESTING
                )),
                false => Ok(truths[1..]
                    .iter()
                    .fold(truths[0].clone(), |left, right| gate(&left, right))),
            };
            match symbol {
                "&" => Ok(gates::all(truths)),
                "|" => Ok(gates::any(truths)),
                "^" => folded(gates::xor),
                "->" => folded(gates::implies),
                _ => folded(gates::iff),
            }
        });
        self.checked(joined.map(Value::Truth), start)
    }

    fn unary(&mut self) -> Parsed<Value> {
        let (start, span) = (self.start(), self.peek().1);
        self.scope.draft.descend(&span)?;
        let value = if self.eat("!")? {
            let negation = self
                .unary()?
                .truth()
                .map(|own| Value::Truth(gates::not(&own)));
            self.checked(negation, start)?
        } else if self.eat("X")? || self.eat("next")? {
            self.unary()?.next()
        } else {
            self.comparison()?
        };
        self.scope.draft.ascend();
        Ok(value)
    }

    fn comparison(&mut self) -> Parsed<Value> {
        let (start, left) = (self.start(), self.sum()?);
        let (symbol, _) = self.token();
        let Some(relation) = Relation::spelled(symbol) else {
            return Ok(left);
        };
        self.expect(symbol)?;
        let right = self.sum()?;
        self.scope
            .draft
            .compared(&left, relation, &right, &(start..self.end))
    }

    fn sum(&mut self) -> Parsed<Value> {
        let (start, first) = (self.start(), self.product()?);
        let mut terms = vec![first.clone().integer()];
        while let (sign @ ("+" | "-"), _) = self.token() {
            self.expect(sign)?;
            terms.push(
                self.product()?
                    .integer()
                    .map(|own| if sign == "-" { own.negated() } else { own }),
            );
        }
        if terms.len() == 1 {
            return Ok(first);
        }
        let sum = terms
            .into_iter()
            .collect::<Result<Vec<_>, _>>()
            .and_then(|terms| Integer::sum(&terms));
        self.checked(sum.map(Value::Integer), start)
    }

    fn product(&mut self) -> Parsed<Value> {
        let (start, mut left) = (self.start(), self.atom()?);
        while self.eat("*")? {
            let right = self.atom()?;
            let product = left.integer().and_then(|own| own.times(&right.integer()?));
            left = self.checked(product.map(Value::Integer), start)?;
        }
        Ok(left)
    }

    fn atom(&mut self) -> Parsed<Value> {
        for [opening, closing] in [["(", ")"], ["[", "]"]] {
            if self.eat(opening)? {
                let inner = self.connected(0)?;
                return self.expect(closing).map(|()| inner);
            }
        }
        let ((word, _), span) = (self.token(), self.peek().1);
        let value = match word {
            "TRUE" | "FALSE" => Value::Truth(Ltl::constant(word == "TRUE")),
            _ if let Some(number) = word
                .parse()
                .ok()
                .filter(|own| (0..=limits::INTEGER).contains(own)) =>
            {
                Value::from(number)
            }
            _ if word.starts_with(|first: char| first.is_alphabetic() || "_.@".contains(first)) => {
                self.scope.variable(word, span)?
            }
            _ => return self.expected("a variable, a number or `(`"),
        };
        self.expect(word).map(|()| value)
    }
}
