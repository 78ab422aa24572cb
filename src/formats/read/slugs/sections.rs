//! A file as sections of lines, each a declaration or a formula.

use super::scope::Scope;
use super::{infix, prefix};
use crate::formats::read::faults::{Parsed, fault, span_in};
use crate::formats::read::gr1::{Draft, Kind};
use crate::formats::read::typed::Value;
use crate::model::Spec;
use crate::model::wording::unknown;
use boundsynth_data::typed::Domain;
use boundsynth_data::{Ltl, Player};

/// Whose lines a section has, and their kind if they are formulas.
type Heading = (Player, Option<Kind>);

const HEADINGS: [(&str, Heading); 8] = [
    ("[INPUT]", (Player::Environment, None)),
    ("[OUTPUT]", (Player::System, None)),
    ("[ENV_INIT]", (Player::Environment, Some(Kind::Initial))),
    ("[SYS_INIT]", (Player::System, Some(Kind::Initial))),
    ("[ENV_TRANS]", (Player::Environment, Some(Kind::Invariant))),
    ("[SYS_TRANS]", (Player::System, Some(Kind::Invariant))),
    ("[ENV_LIVENESS]", (Player::Environment, Some(Kind::Justice))),
    ("[SYS_LIVENESS]", (Player::System, Some(Kind::Justice))),
];

/// Without comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim());
    lines.filter(|line| !line.is_empty())
}

fn heading(line: &str) -> Option<Heading> {
    HEADINGS
        .iter()
        .find(|(name, _)| *name == line)
        .map(|&(_, heading)| heading)
}

pub fn is_slugs(text: &str) -> bool {
    lines(text).next().and_then(heading).is_some()
}

/// Without `has_infix`, each formula must be in prefix notation.
pub fn read(text: &str, has_infix: bool) -> Parsed<Spec> {
    let mut scope = Scope {
        text,
        variables: Default::default(),
        draft: Draft::default(),
    };
    let (mut present, mut formulas) = (None, Vec::new());
    for line in lines(text) {
        let is_heading = line
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let is_heading = is_heading.is_some_and(|name| {
            name.trim()
                .chars()
                .all(|mark| mark.is_ascii_alphabetic() || mark == '_')
        });
        match present {
            _ if let Some(own) = heading(line) => present = Some(own),
            _ if is_heading => {
                return fault(
                    span_in(text, line),
                    unknown("section", line, HEADINGS.map(|(name, _)| name)),
                );
            }
            None => return fault(span_in(text, line), "expected a section such as `[INPUT]`"),
            Some((writer, None)) => declare(&mut scope, line, writer)?,
            Some((player, Some(kind))) => formulas.push((player, kind, line)),
        }
    }
    if present.is_none() {
        return fault(0..0, "expected a section such as `[INPUT]`");
    }
    for (player, kind, line) in formulas {
        // Slugs too takes a line for prefix notation if it can.
        let formula = match prefix::read(&mut scope, line) {
            Err(_) if has_infix && !line.starts_with(['&', '|', '^', '$']) => {
                infix::read(&mut scope, line)
            }
            formula => formula,
        };
        scope
            .draft
            .add(vec![kind.part(player, formula?)], span_in(text, line))?;
    }
    scope.draft.require_variables()?;
    Ok(scope.draft.into_spec())
}

/// `name`, or `name: 0...7`.
fn declare<'a>(scope: &mut Scope<'a>, line: &'a str, writer: Player) -> Parsed<()> {
    let (name, range) = line
        .split_once(':')
        .map_or((line, None), |(name, range)| (name.trim_end(), Some(range)));
    let span = span_in(scope.text, line);
    if name.is_empty()
        || name.contains(|mark: char| mark.is_whitespace() || mark == '\'')
        || ["0", "1"].contains(&name)
    {
        return fault(
            span,
            "expected one variable, such as `request` or `level: 0...7`",
        );
    }
    if scope.variables.contains_key(name) {
        return fault(span, format!("the variable `{name}` is declared twice"));
    }
    let signals = &mut scope.draft.signals;
    let value = match range {
        None => Value::Truth(Ltl::signal(signals.declare(name, writer, span)?)),
        Some(range) => {
            let bounds = range.split_once("...").and_then(|(least, greatest)| {
                Some((least.trim().parse().ok()?, greatest.trim().parse().ok()?))
            });
            let Some((least, greatest)) = bounds else {
                return fault(
                    span_in(scope.text, range),
                    "expected a range such as `0...7`",
                );
            };
            signals.declare_typed(name, Domain::Range { least, greatest }, writer, span)?
        }
    };
    scope.variables.insert(name, value);
    Ok(())
}
