//! The sections of a TLSF file.

use super::expression::{Expression, Parser};
use super::lexer::{Lexer, Token};
use super::past_letters;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::scanning::{Tokens, opens_string};
use crate::model::Section;
use crate::model::wording::unknown;
use boundsynth_data::typed::Domain;
use boundsynth_data::{Player, budget};

/// With the names that TLSF 1.0 had for some.
const SECTIONS: [(&str, Section); 10] = [
    ("INITIALLY", Section::Initially),
    ("PRESET", Section::Preset),
    ("REQUIRE", Section::Require),
    ("REQUIREMENTS", Section::Require),
    ("ASSERT", Section::Assert),
    ("INVARIANTS", Section::Assert),
    ("ASSUME", Section::Assume),
    ("ASSUMPTIONS", Section::Assume),
    ("GUARANTEE", Section::Guarantee),
    ("GUARANTEES", Section::Guarantee),
];

/// A parameter, constant or function.
pub struct Definition<'a> {
    pub name: Token<'a>,
    pub arguments: Vec<&'a str>,
    /// The first case without a condition, or with one that holds, gives the value.
    pub cases: Vec<(Option<Expression<'a>>, Expression<'a>)>,
}

pub struct Enumeration<'a> {
    pub name: Token<'a>,
    /// Each value with its patterns of `0`, `1` and `*`, all of one width.
    pub values: Vec<(Token<'a>, Vec<&'a str>)>,
}

impl Enumeration<'_> {
    /// Each pattern of bits gets the first name that it fits.
    pub fn labels(&self, width: usize) -> Domain {
        let mut labels = vec![None; 1 << width];
        for (name, pattern) in self
            .values
            .iter()
            .flat_map(|(name, own)| own.iter().map(move |pattern| (name, pattern)))
        {
            let digits = |wanted: &str| {
                pattern.chars().fold(0, |number, digit| {
                    number << 1 | usize::from(wanted.contains(digit))
                })
            };
            let (fixed, set) = (digits("01"), digits("1"));
            budget::spend(budget::Work::nanos(1) * labels.len());
            for (_, label) in labels
                .iter_mut()
                .enumerate()
                .filter(|(number, _)| number & fixed == set)
            {
                label.get_or_insert_with(|| name.text.to_owned());
            }
        }
        Domain::Labels { labels }
    }
}

/// A signal, a bus of some width, or a bus for an enumeration.
pub struct Declaration<'a> {
    pub writer: Player,
    pub name: Token<'a>,
    pub width: Option<Expression<'a>>,
    pub enumeration: Option<Token<'a>>,
}

/// A file as it is written, before anything is evaluated.
#[derive(Default)]
pub struct File<'a> {
    pub moore_semantics: bool,
    pub moore_target: bool,
    pub strict: bool,
    pub finite: bool,
    /// Whether a range needs its steps even without `!`, as the first edition has it.
    pub are_ranges_strong: bool,
    pub parameters: Vec<Token<'a>>,
    pub definitions: Vec<Definition<'a>>,
    pub enumerations: Vec<Enumeration<'a>>,
    pub signals: Vec<Declaration<'a>>,
    pub formulas: Vec<(Section, Expression<'a>)>,
}

pub fn parse(text: &str) -> Parsed<File<'_>> {
    let mut parser = Parser {
        lexer: Lexer::new(text)?,
        signals: Default::default(),
        plain_letters: past_letters::used_as_names(text)?,
        depth: 0,
    };
    let mut file = File::default();
    parser.lexer.expect("INFO")?;
    parser.block(|parser| parser.info(&mut file))?;
    if parser.lexer.eat("GLOBAL")? {
        parser.block(|parser| parser.global(&mut file))?;
    }
    parser.lexer.expect("MAIN")?;
    parser.block(|parser| parser.main(&mut file))?;
    if parser.lexer.next.text.is_empty() {
        Ok(file)
    } else {
        parser.lexer.expected("the end of the file")
    }
}

impl<'a> Parser<'a> {
    /// Items between braces.
    fn block(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.lexer.expect("{")?;
        while !self.lexer.eat("}")? {
            budget::checkpoint();
            if self.lexer.next.text.is_empty() {
                return self.lexer.expected("`}`");
            }
            item(self)?;
        }
        self.lexer.eat(";").map(drop)
    }

    /// A block whose items end in semicolons, except perhaps the last.
    fn statements(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.block(|parser| {
            if !parser.lexer.eat(";")? {
                item(parser)?;
                if ![";", "}"].contains(&parser.lexer.next.text) {
                    return parser.lexer.expected("`;` or an operator");
                }
            }
            Ok(())
        })
    }

    /// One field of `INFO`.
    fn info(&mut self, file: &mut File) -> Parsed<()> {
        const KEYS: [&str; 5] = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"];
        let key = self.lexer.name()?;
        if !KEYS.contains(&key.text) {
            return fault(key.span, unknown("field", key.text, KEYS));
        }
        self.lexer.expect(":")?;
        let mut more = key.text != "TAGS"
            || self.lexer.next.text != "}" && !KEYS.contains(&self.lexer.next.text);
        while more {
            let value = self.lexer.take()?;
            match (key.text, value.text.to_lowercase().as_str()) {
                ("SEMANTICS" | "TARGET", "mealy") | ("TAGS", _) => {}
                ("SEMANTICS", "moore") => file.moore_semantics = true,
                ("TARGET", "moore") => file.moore_target = true,
                ("SEMANTICS", "strict") => file.strict = true,
                ("SEMANTICS", "finite") => file.finite = true,
                ("SEMANTICS" | "TARGET", _) => {
                    return fault(
                        value.span,
                        "expected `Mealy` or `Moore`, for SEMANTICS perhaps with `,Strict` or \
                         `,Finite`",
                    );
                }
                (_, text) if !opens_string(text) => {
                    return fault(value.span, "expected a string in quotes");
                }
                _ => {}
            }
            more = self.lexer.eat(",")?;
        }
        self.lexer.eat(";").map(drop)
    }

    /// One section of `GLOBAL`.
    fn global(&mut self, file: &mut File<'a>) -> Parsed<()> {
        let section = self.lexer.name()?;
        if !["PARAMETERS", "DEFINITIONS"].contains(&section.text) {
            return fault(
                section.span,
                unknown("section", section.text, ["PARAMETERS", "DEFINITIONS"]),
            );
        }
        self.statements(|parser| {
            if parser.lexer.eat("enum")? {
                file.enumerations.push(parser.enumeration()?);
                return Ok(());
            }
            let definition = parser.definition()?;
            file.parameters
                .extend((section.text == "PARAMETERS").then(|| definition.name.clone()));
            file.definitions.push(definition);
            Ok(())
        })
    }

    /// `name(arguments) = body`, or with cases `condition : body` in place of the body.
    fn definition(&mut self) -> Parsed<Definition<'a>> {
        let mut definition = Definition {
            name: self.lexer.name()?,
            arguments: Vec::new(),
            cases: Vec::new(),
        };
        if self.lexer.eat("(")? {
            while !self.lexer.eat(")")? {
                if !definition.arguments.is_empty() {
                    self.lexer.expect(",")?;
                }
                definition.arguments.push(self.lexer.name()?.text);
            }
        }
        self.lexer.expect("=")?;
        loop {
            let first = self.expression(0)?;
            let guarded = self.lexer.eat(":")?;
            definition.cases.push(if guarded {
                (Some(first), self.expression(0)?)
            } else {
                (None, first)
            });
            if !guarded || [";", "}"].contains(&self.lexer.next.text) {
                return Ok(definition);
            }
        }
    }

    /// What follows `enum`: `name = value : patterns …`.
    fn enumeration(&mut self) -> Parsed<Enumeration<'a>> {
        let mut enumeration = Enumeration {
            name: self.lexer.name()?,
            values: Vec::new(),
        };
        let mut width = None;
        self.lexer.expect("=")?;
        while enumeration.values.is_empty()
            || self.lexer.next.is_name() && self.lexer.second()?.text == ":"
        {
            let name = self.lexer.name()?;
            let mut patterns = Vec::new();
            self.lexer.expect(":")?;
            while patterns.is_empty() || self.lexer.eat(",")? {
                let bits = self.lexer.bits()?;
                if *width.get_or_insert(bits.text.len()) != bits.text.len() {
                    return fault(
                        bits.span,
                        "all values of an enumeration must have the same number of bits",
                    );
                }
                patterns.push(bits.text);
            }
            enumeration.values.push((name, patterns));
        }
        Ok(enumeration)
    }

    /// One section of `MAIN`.
    fn main(&mut self, file: &mut File<'a>) -> Parsed<()> {
        let name = self.lexer.name()?;
        if let Some(&(_, section)) = SECTIONS.iter().find(|(word, _)| *word == name.text) {
            return self.statements(|parser| {
                parser
                    .expression(0)
                    .map(|formula| file.formulas.push((section, formula)))
            });
        }
        let writer = match name.text {
            "INPUTS" => Player::Environment,
            "OUTPUTS" => Player::System,
            other => {
                return fault(
                    name.span,
                    unknown(
                        "section",
                        other,
                        SECTIONS
                            .map(|(word, _)| word)
                            .into_iter()
                            .chain(["INPUTS", "OUTPUTS"]),
                    ),
                );
            }
        };
        self.statements(|parser| {
            let mut declaration = Declaration {
                writer,
                name: parser.lexer.name()?,
                width: None,
                enumeration: None,
            };
            if parser.lexer.next.is_name() {
                declaration.enumeration = Some(std::mem::replace(
                    &mut declaration.name,
                    parser.lexer.name()?,
                ));
            } else if parser.lexer.eat("[")? {
                declaration.width = Some(parser.expression(0)?);
                parser.lexer.expect("]")?;
            }
            parser.signals.insert(declaration.name.text);
            file.signals.push(declaration);
            Ok(())
        })
    }
}
