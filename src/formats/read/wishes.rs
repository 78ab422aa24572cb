//! Reads the formulas of `--can`, `--always-can` and `--prefer`, in the language of their
//! specification.

use super::faults::{Parsed, Span, fault};
use super::formula::{self, Grammar, Names, Reading};
use super::wish_comments::{self, Kind};
use super::{spec, tlsf};
use crate::model::{Error, Input, Result, Spec, Specification, Synthesis, limits};
use boundsynth_data::ltl::Words;
use boundsynth_data::{Ltl, Possibility, Wish};

#[derive(Default)]
pub struct Wishes {
    pub possibilities: Vec<Possibility>,
    pub preferences: Vec<Wish>,
    pub is_natural: bool,
}

/// The text of a wish, in the specification's file or in an input of its own.
struct Written {
    kind: Kind,
    input: Input,
    span: Span,
    line: Option<usize>,
}

impl Written {
    fn text(&self) -> &str {
        &self.input.text()[self.span.clone()]
    }
}

/// Those of the question come before those of the file, so a preference that is given for one run
/// outweighs them.
pub fn read(question: &Synthesis, spec: &Spec) -> Result<Wishes> {
    let mut written = written(question)?;
    let is_natural = written
        .extract_if(.., |wish| wish.kind == Kind::Natural)
        .count()
        > 0
        || question.natural;
    if is_natural && spec.alphabet.outputs.lettered {
        return Err(Error::usage(
            "--natural needs a specification over signals, and this one has named letters",
        ));
    }
    let mut wishes = Wishes {
        is_natural,
        ..Wishes::default()
    };
    let texts = Vec::from_iter(written.iter().map(Written::text));
    for (own, formula) in written
        .iter()
        .zip(formulas(&texts, &question.specification, spec)?)
    {
        let formula = own
            .input
            .parse(|_| formula.map_err(|fault| fault.shifted(own.span.start)))?;
        let wish = Wish {
            formula: spec.clauses.timed(formula, &spec.alphabet),
            text: Vec::from_iter(own.text().split_whitespace())
                .join(" ")
                .replace(char::is_control, " "),
            line: own.line,
        };
        match own.kind {
            Kind::Prefer => wishes.preferences.push(wish),
            kind => wishes.possibilities.push(Possibility {
                wish,
                is_always: kind == Kind::AlwaysCan,
            }),
        }
    }
    Ok(wishes)
}

fn written(question: &Synthesis) -> Result<Vec<Written>> {
    let mut written = Vec::new();
    for (kind, flag, texts) in [
        (Kind::Can, "--can", &question.can),
        (Kind::AlwaysCan, "--always-can", &question.always_can),
        (Kind::Prefer, "--prefer", &question.prefer),
    ] {
        if texts.len() > limits::WISHES {
            return Err(Error::usage(format!(
                "{flag} passes the limit of {} formulas",
                limits::WISHES
            )));
        }
        written.extend(texts.iter().map(|text| {
            let input = Input::from_text(flag, text);
            Written {
                kind,
                span: 0..input.text().len(),
                input,
                line: None,
            }
        }));
    }
    let file = &question.specification.input;
    let (mut line, mut counted) = (1, 0);
    for (kind, span) in file.parse(wish_comments::read)? {
        line += file.text()[counted..span.start].matches('\n').count();
        counted = span.start;
        written.push(Written {
            kind,
            input: file.clone(),
            span,
            line: Some(line),
        });
    }
    Ok(written)
}

/// Over the variables. What TLSF does not take may be a plain formula, with the names that machines
/// have for the signals.
fn formulas(texts: &[&str], source: &Specification, spec: &Spec) -> Result<Vec<Parsed<Ltl>>> {
    if texts.is_empty() || !spec::is_tlsf(source) {
        return Ok(texts.iter().map(|text| plain(text, spec)).collect());
    }
    let in_tlsf = source
        .input
        .parse(|text| tlsf::further_formulas(text, &source.parameters, texts))?;
    let variables = spec.clauses.variables(&spec.alphabet);
    let either = |(formula, text): (Parsed<Ltl>, &&str)| match formula {
        Ok(formula) => {
            Ok(formula.map_signals(&mut |signal| Ltl::signal(variables[signal as usize])))
        }
        // The reader that has come further is likelier to be the one that was meant.
        Err(first) => plain(text, spec).map_err(|second| {
            if second.span.start > first.span.start {
                second
            } else {
                first
            }
        }),
    };
    Ok(in_tlsf.into_iter().zip(texts).map(either).collect())
}

/// The name of a letter holds in the steps in which that letter is written.
fn plain(text: &str, spec: &Spec) -> Parsed<Ltl> {
    let sides = [&spec.alphabet.inputs, &spec.alphabet.outputs];
    let mut names = Names::default();
    let mut atoms: Vec<Option<Ltl>> = Vec::new();
    for side in sides {
        for (name, atom) in side.names.iter().zip(side.atoms()) {
            match atoms.get_mut(names.declared.number(name.clone())) {
                Some(ambiguous) => *ambiguous = None,
                None => atoms.push(Some(Ltl::from_guard(atom))),
            }
        }
    }
    if !spec.alphabet.inputs.lettered {
        names = Names::of_signals(sides);
    }
    let reading = Reading {
        grammar: spec.clauses.dialect.map_or(Grammar::Own, Grammar::Of),
        borrows_words: true,
        is_finite: spec.property.words != Words::Infinite,
        patterns: &[],
    };
    let formula = formula::parse_specification(reading, text, &mut names)?
        .with_logged_warnings()
        .formula;
    if let Some(&both) = formula
        .signals()
        .iter()
        .find(|&&name| atoms[name as usize].is_none())
    {
        return fault(
            0..text.len(),
            format!(
                "`{}` is both an input and an output",
                names.declared[both as usize]
            ),
        );
    }
    Ok(formula.map_signals(&mut |name| {
        atoms[name as usize]
            .clone()
            .expect("each name is of one side")
    }))
}
