//! Parses the declarations of a file.

use super::expressions::unsupported;
use super::lexer::{Lexer, Token};
use super::syntax::{
    Constraint, Counter, Definition, Demand, Module, Overflow, Pattern, Rule, Statement, Type,
    Variable,
};
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::gr1::Kind;
use crate::formats::read::scanning::Tokens;
use boundsynth_data::Player;

const INPUTS: [&str; 4] = ["env", "envvar", "input", "in"];
const OUTPUTS: [&str; 6] = ["sys", "sysvar", "output", "out", "aux", "auxvar"];
const OTHER_KEYWORDS: [&str; 12] = [
    "asm",
    "assumption",
    "gar",
    "guarantee",
    "type",
    "define",
    "regexp",
    "predicate",
    "pattern",
    "monitor",
    "counter",
    "weight",
];

impl<'a> Lexer<'a> {
    /// The paths that the file starts with, without their quotes.
    pub fn imports(&mut self) -> Parsed<Vec<Token<'a>>> {
        let mut paths = Vec::new();
        while self.eat("import")? {
            if !self.next.text.starts_with(['"', '\'']) {
                return self.expected("a path in quotes");
            }
            let Token { text, span } = self.advance()?;
            paths.push(Token {
                text: &text[1..text.len() - 1],
                span,
            });
            self.eat(";")?;
        }
        Ok(paths)
    }

    /// Reads `module Name`, if that follows the imports.
    pub fn heading(&mut self) -> Parsed<bool> {
        match self.eat("module")? || self.eat("spec")? {
            true => self.name().map(|_| true),
            false => Ok(false),
        }
    }

    pub fn is_at_declaration(&self) -> bool {
        self.is_at(&INPUTS) || self.is_at(&OUTPUTS) || self.is_at(&OTHER_KEYWORDS)
    }

    /// All that follows the heading.
    pub fn module(&mut self) -> Parsed<Module<'a>> {
        let mut module = Module::default();
        while !self.next.text.is_empty() {
            match self.next.text {
                "weight" => {
                    return unsupported(self.next.span.clone(), "`weight`, for games with energy,");
                }
                "regtest" | "feature" | "featureModel" => {
                    return unsupported(self.next.span.clone(), &format!("`{}`", self.next.text));
                }
                "type" | "predicate" | "pattern" => module.definitions.push(self.definition()?),
                "define" | "regexp" => module.definitions.extend(self.defines()?),
                _ if self.is_at_declaration() => module.statements.push(self.statement()?),
                _ => return self.expected("a declaration such as `env`, `sys`, `asm` or `gar`"),
            }
        }
        Ok(module)
    }

    fn ended<T>(&mut self, item: T) -> Parsed<T> {
        self.expect(";").map(|()| item)
    }

    fn variable(&mut self) -> Parsed<Variable<'a>> {
        let kind = self.kind()?;
        Ok(Variable {
            name: self.name()?,
            kind,
        })
    }

    /// One keyword may have several definitions after it.
    fn defines(&mut self) -> Parsed<Vec<(Token<'a>, Definition<'a>)>> {
        let (is_regex, mut defines) = (self.advance()?.text == "regexp", Vec::new());
        while defines.is_empty()
            || self.next.is_word() && [":=", "["].contains(&self.second()?.text)
        {
            let name = self.name()?;
            self.dimensions()?;
            self.expect(":=")?;
            let definition = if is_regex {
                Definition::Regex(self.regex()?)
            } else {
                Definition::Define(self.initializer()?)
            };
            defines.push(self.ended((name, definition))?);
        }
        Ok(defines)
    }

    fn definition(&mut self) -> Parsed<(Token<'a>, Definition<'a>)> {
        let (keyword, name) = (self.advance()?.text, self.name()?);
        let definition = match keyword {
            "type" => {
                self.expect("=")?;
                let kind = self.kind()?;
                self.ended(Definition::Type(kind))?
            }
            "predicate" => {
                self.expect("(")?;
                let parameters = self.list(")", Lexer::variable)?;
                let closing = if self.eat("{")? {
                    "}"
                } else {
                    self.expect(":").map(|()| ";")?
                };
                let body = self.expression()?;
                self.expect(closing)
                    .map(|()| Definition::Predicate(parameters, body))?
            }
            _ => {
                let parameters = if self.eat("(")? {
                    self.list(")", Lexer::name)?
                } else {
                    Vec::new()
                };
                self.expect("{")?;
                let mut variables = Vec::new();
                while self.eat("var")? {
                    let variable = self.variable()?;
                    variables.push(self.ended(variable)?);
                }
                Definition::Pattern(Pattern {
                    parameters,
                    variables,
                    rules: self.rules()?,
                })
            }
        };
        Ok((name, definition))
    }

    /// Up to the closing brace.
    fn rules(&mut self) -> Parsed<Vec<Rule<'a>>> {
        let mut rules = Vec::new();
        while !self.eat("}")? {
            let rule = self.rule()?;
            rules.push(self.ended(rule)?);
        }
        Ok(rules)
    }

    fn rule(&mut self) -> Parsed<Rule<'a>> {
        let (start, keyword) = (self.next.span.start, self.next.text);
        let may_be_keyword = self.is_before_operand()? || self.second()?.text == "-";
        let kind = match keyword {
            _ if !may_be_keyword => None,
            "ini" | "initially" => Some(Kind::Initial),
            "G" | "trans" | "alw" | "always" => Some(Kind::Invariant),
            "GF" | "alwEv" | "alwaysEventually" => Some(Kind::Justice),
            _ => None,
        };
        if kind.is_some() {
            self.advance()?;
        }
        Ok(Rule {
            kind: kind.unwrap_or(Kind::Initial),
            is_state_invariant: kind == Some(Kind::Invariant) && keyword.starts_with("alw"),
            body: self.expression()?,
            span: start..self.end,
        })
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let keyword = self.advance()?;
        match keyword.text {
            "asm" | "assumption" => self.constraint(Player::Environment, keyword.span.start),
            "gar" | "guarantee" => self.constraint(Player::System, keyword.span.start),
            "counter" => self.counter(keyword.span.start),
            "monitor" => {
                let variable = self.variable()?;
                self.expect("{")?;
                Ok(Statement::Monitor(variable, self.rules()?))
            }
            owner => {
                let (writer, variable) = (
                    if INPUTS.contains(&owner) {
                        Player::Environment
                    } else {
                        Player::System
                    },
                    self.variable()?,
                );
                self.ended(Statement::Variable(writer, variable))
            }
        }
    }

    fn constraint(&mut self, player: Player, start: usize) -> Parsed<Statement<'a>> {
        let (mut name, mut parameters) = (None, Vec::new());
        if self.next.is_word() && [":", "{"].contains(&self.second()?.text) {
            name = Some(self.advance()?);
            if self.eat("{")? {
                parameters = self.list("}", Lexer::variable)?;
            }
            self.expect(":")?;
        }
        if self.is_at(&["GE", "GEF"]) && (self.is_before_operand()? || self.second()?.text == "[") {
            let message = format!(
                "the existential guarantee `{}` is not supported; `// @always-can F …` asks for the same",
                self.next.text
            );
            return fault(self.next.span.clone(), message);
        }
        let demand = if self.eat("trig")? {
            let initiator = self.regex()?;
            self.expect("|=>")?;
            Demand::Trigger([initiator, self.regex()?])
        } else {
            Demand::Rule(self.rule()?)
        };
        self.ended(Statement::Constraint(Constraint {
            player,
            name,
            parameters,
            demand,
            span: start..self.end,
        }))
    }

    fn counter(&mut self, start: usize) -> Parsed<Statement<'a>> {
        let variable = Variable {
            name: self.name()?,
            kind: Type {
                element: self.range()?,
                dimensions: Vec::new(),
            },
        };
        let mut counter = Counter {
            variable,
            initial: Vec::new(),
            conditions: [None, None, None],
            ends: [Overflow::Forbidden; 2],
            span: start..start,
        };
        self.expect("{")?;
        while !self.eat("}")? {
            let label = (self.second()?.text == ":")
                .then(|| self.advance())
                .transpose()?;
            self.eat(":")?;
            let place = |labels: &[&str]| {
                labels
                    .iter()
                    .position(|&own| label.as_ref().is_some_and(|label| label.text == own))
            };
            match (
                place(&["inc", "dec", "reset"]),
                place(&["overflow", "underflow"]),
                &label,
            ) {
                (Some(place), _, Some(label)) if counter.conditions[place].is_some() => {
                    return fault(
                        label.span.clone(),
                        format!("the counter has `{}` twice", label.text),
                    );
                }
                (Some(place), ..) => counter.conditions[place] = Some(self.expression()?),
                (_, Some(place), _) => counter.ends[place] = self.overflow()?,
                (.., Some(label)) => {
                    return fault(
                        label.span.clone(),
                        "expected `inc`, `dec`, `reset`, `overflow` or `underflow`",
                    );
                }
                (.., None) => counter.initial.push(self.expression()?),
            }
            self.expect(";")?;
        }
        counter.span.end = self.end;
        Ok(Statement::Counter(counter.into()))
    }

    fn overflow(&mut self) -> Parsed<Overflow> {
        let overflow = match self.next.text {
            "false" => Overflow::Forbidden,
            "keep" => Overflow::Keep,
            "modulo" => Overflow::Modulo,
            _ => return self.expected("`false`, `keep` or `modulo`"),
        };
        self.advance().map(|_| overflow)
    }
}
