//! The problem under explanation, with the way back from its parts to their text.

use crate::model::{Clause, Input, Problem, Section, Source, Synthesis};
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Ltl, Property, Wish};
use std::cell::OnceCell;
use std::ops::Range;

pub struct Subject<'a> {
    pub question: &'a Synthesis,
    pub problem: &'a Problem,
    /// Over the variables of the problem.
    pub assumptions: Vec<Clause>,
    guarantees: OnceCell<Vec<Clause>>,
    pub specification: Lines<'a>,
}

impl<'a> Subject<'a> {
    pub fn new(question: &'a Synthesis, problem: &'a Problem) -> Self {
        let is_assumption = |clause: &Clause| clause.section.is_assumption();
        Subject {
            question,
            problem,
            assumptions: problem.clauses.resolved(&problem.alphabet, is_assumption),
            guarantees: OnceCell::new(),
            specification: Lines::of(&question.specification.input),
        }
    }

    pub fn guarantees(&self) -> &[Clause] {
        let Problem {
            clauses, alphabet, ..
        } = self.problem;
        self.guarantees
            .get_or_init(|| clauses.resolved(alphabet, |clause| !clause.section.is_assumption()))
    }

    pub fn source(&self, clause: &Clause) -> Source {
        let mut source = self.specification.source(clause.span.clone());
        if clause.is_under_always {
            let is_enclosed = source.text.starts_with('(')
                && source.text.rfind('(') == Some(0)
                && source.text.ends_with(')');
            source.text = if is_enclosed {
                format!("G {}", source.text)
            } else {
                format!("G ({})", source.text)
            };
        }
        (source.indices, source.name) = (clause.indices.clone(), clause.name.clone());
        source
    }

    /// `None` if the specification is no automaton.
    pub fn source_of_automaton(&self) -> Option<Source> {
        let place = self
            .specification
            .source(self.problem.clauses.automaton.clone()?);
        Some(Source {
            text: "the automaton".into(),
            ..place
        })
    }

    /// As a comment of the specification has it, or else as a flag.
    pub fn source_of_wish(&self, word: &str, wish: &Wish) -> Source {
        match wish.line {
            Some(_) => Source {
                line: wish.line,
                ..Source::worded(
                    Some(self.question.specification.input.name()),
                    format!("@{word} {}", wish.text),
                )
            },
            None => Source::worded(None, format!("--{word} '{}'", wish.text)),
        }
    }

    pub fn sources<'c>(&self, clauses: impl IntoIterator<Item = &'c Clause>) -> Vec<Source> {
        clauses
            .into_iter()
            .map(|clause| self.source(clause))
            .collect()
    }

    /// The problem of making the environment break one of the assumptions. The system may not cheat
    /// with the auxiliary outputs that those read.
    pub fn sabotage(&self, assumptions: &[Clause]) -> Problem {
        let Problem {
            clauses, alphabet, ..
        } = self.problem;
        let broken = match clauses.is_gr1 {
            false => demand_of(assumptions).negated(),
            true => {
                let monitors = self.guarantees().iter().filter(|own| own.is_monitor);
                let impossible = Clause::new(
                    Section::Guarantee,
                    Ltl::constant(false)
                        .unary(Unary::Eventually)
                        .unary(Unary::Always),
                    0..0,
                );
                clauses.formula_of(assumptions.iter().chain(monitors).chain([&impossible]))
            }
        };
        Problem::plain(alphabet.clone(), self.property(broken))
    }

    /// The formula alone, over the same kind of words.
    pub fn property(&self, formula: Ltl) -> Property {
        self.problem.property.alike(formula)
    }
}

/// What all the clauses say of a play.
pub fn demand_of<'c>(clauses: impl IntoIterator<Item = &'c Clause>) -> Ltl {
    Ltl::all(clauses.into_iter().map(Clause::demand))
}

/// An input, with where its lines start.
pub struct Lines<'a> {
    input: &'a Input,
    starts: OnceCell<Vec<usize>>,
}

impl<'a> Lines<'a> {
    pub fn of(input: &'a Input) -> Self {
        Lines {
            input,
            starts: OnceCell::new(),
        }
    }

    fn starts(&self) -> &[usize] {
        self.starts.get_or_init(|| {
            let after_breaks = self.input.text().match_indices('\n').map(|(at, _)| at + 1);
            [0].into_iter().chain(after_breaks).collect()
        })
    }

    pub fn source(&self, span: Range<usize>) -> Source {
        let text = self.input.text();
        let own = &text[text.floor_char_boundary(span.start)..text.floor_char_boundary(span.end)];
        let words = Vec::from_iter(own.split_whitespace());
        Source {
            file: Some(self.input.name().to_owned()),
            line: Some(self.starts().partition_point(|&start| start <= span.start)),
            text: words.join(" ").replace(char::is_control, " "),
            indices: Vec::new(),
            name: None,
        }
    }

    /// The whole line with this number, from 1.
    pub fn line(&self, number: usize) -> Source {
        let start = |line: usize| self.starts().get(line).copied().unwrap_or(usize::MAX);
        self.source(start(number - 1)..start(number))
    }
}
