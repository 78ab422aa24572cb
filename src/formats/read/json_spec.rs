//! The JSON specifications of BoSy and SynthLearn.

use super::document::Value;
use super::faults::{HYPER_LTL, Parsed, span_in};
use super::formula::{self, Grammar, ParsedFormula, Reading};
use super::scanning::split_unquoted;
use super::signals::Signals;
use super::traces::TraceReader;
use crate::model::{Clause, Section, Spec};
use boundsynth_data::{Alphabet, Ltl, Player, Trace};

/// The keys that may list one player's signals.
struct SideKeys {
    writer: Player,
    short: &'static str,
    long: &'static str,
}

const SIDES: [SideKeys; 2] = [
    SideKeys {
        writer: Player::Environment,
        short: "inputs",
        long: "input_atomic_propositions",
    },
    SideKeys {
        writer: Player::System,
        short: "outputs",
        long: "output_atomic_propositions",
    },
];
const CONTENT: [&str; 6] = [
    "semantics",
    "assumptions",
    "guarantees",
    "formula",
    "traces",
    "hyper",
];
/// These have no bearing on the problem. SynthLearn's `target` names a machine to compare its
/// result with.
const REMARKS: [&str; 8] = [
    "comment",
    "target",
    "destination",
    "name",
    "title",
    "subtitle",
    "description",
    "type",
];

pub fn read(value: &Value, text: &str, mut reading: Reading) -> Parsed<Spec> {
    let side_keys = SIDES.iter().flat_map(|side| [side.short, side.long]);
    value.allow_versioned(&side_keys.chain(CONTENT).chain(REMARKS).collect::<Vec<_>>())?;
    if let Some(first) = value.items("hyper")?.first() {
        return first.fault(HYPER_LTL);
    }
    // SynthLearn hands its formulas to Spot. It never has a list under `inputs`, and BoSy always
    // has.
    let is_bosy = value
        .get("inputs")
        .is_some_and(|inputs| inputs.list().is_ok());
    let mut signals = read_signals(value)?;
    if is_bosy {
        reading.grammar = Grammar::Bosy;
    }
    let (formula, clauses) = read_formula(value, reading, &mut signals)?;
    let clauses = signals.clauses(clauses);
    let (alphabet, property) = signals.with_formula(&formula, first_mover(value)?);
    let traces = match value.get("traces") {
        Some(traces) => Some(read_traces(traces, text, &alphabet)?),
        None => (!is_bosy).then(Vec::new),
    };
    Ok(Spec {
        alphabet,
        property,
        clauses,
        traces,
        notes: Vec::new(),
    })
}

/// Each side is a list of names, or one string with commas between them.
fn read_signals(value: &Value) -> Parsed<Signals> {
    let mut signals = Signals::default();
    for SideKeys {
        writer,
        short,
        long,
    } in SIDES
    {
        let names = match (value.get(short), value.get(long)) {
            (Some(_), Some(second)) => return second.fault(format!("`{short}` already says this")),
            (_, Some(names)) => names,
            _ => value.require(short)?,
        };
        if let Ok(joined) = names.text() {
            for name in joined
                .split(',')
                .map(str::trim)
                .filter(|name| !name.is_empty())
            {
                signals.declare(name, writer, names.span.clone())?;
            }
        } else {
            for name in names.list()? {
                signals.declare(name.text()?, writer, name.span.clone())?;
            }
        }
    }
    Ok(signals)
}

/// The conjunction of the assumptions implies that of the guarantees.
fn read_formula(
    value: &Value,
    reading: Reading,
    signals: &mut Signals,
) -> Parsed<(Ltl, Vec<Clause>)> {
    let parse = |item: &Value, signals: &mut Signals| {
        let parsed =
            item.parse(|text| formula::parse_specification(reading, text, &mut signals.names));
        parsed.map(ParsedFormula::with_logged_warnings)
    };
    let mut clauses = Vec::new();
    let mut conjunction = |section: Section, items: &[Value], signals: &mut Signals| {
        let mut parts = Vec::new();
        for item in items {
            let formula = parse(item, signals)?.formula;
            let span = item.span_of(0..item.text()?.len());
            clauses.push(Clause::new(section, formula.clone(), span));
            parts.push(formula);
        }
        Ok(Ltl::all(parts))
    };
    let assumed = conjunction(Section::Assume, value.items("assumptions")?, signals)?;
    let guaranteed = match (value.get("formula"), value.get("guarantees")) {
        (Some(formula), Some(_)) => return formula.fault("`guarantees` already says this"),
        (Some(whole), None) => {
            let ParsedFormula {
                formula,
                clauses: own,
                ..
            } = parse(whole, signals)?;
            clauses.extend(own.into_iter().map(|clause| Clause {
                span: whole.span_of(clause.span.clone()),
                ..clause
            }));
            formula
        }
        _ => conjunction(
            Section::Guarantee,
            value.require("guarantees")?.list()?,
            signals,
        )?,
    };
    Ok((
        formula::bounded(assumed.implying(guaranteed), 0..0)?,
        clauses,
    ))
}

/// Mealy semantics, unless the file says otherwise.
fn first_mover(value: &Value) -> Parsed<Player> {
    let Some(semantics) = value.get("semantics") else {
        return Ok(Player::Environment);
    };
    match semantics.text()?.trim().to_lowercase().as_str() {
        "mealy" => Ok(Player::Environment),
        "moore" => Ok(Player::System),
        _ => semantics.fault("expected \"mealy\" or \"moore\""),
    }
}

/// A list of traces, or one string with commas between them.
fn read_traces(value: &Value, text: &str, alphabet: &Alphabet) -> Parsed<Vec<Trace>> {
    let is_joined = value.text().is_ok();
    let mut reader = TraceReader::new(alphabet);
    let mut traces = Vec::new();
    let (mut line, mut counted_to) = (1, 0);
    for item in if is_joined {
        std::slice::from_ref(value)
    } else {
        value.list()?
    } {
        line += text[counted_to..item.span.start].matches('\n').count();
        counted_to = item.span.start;
        item.parse(|written| {
            for part in split_unquoted(written, if is_joined { &[','] } else { &[] })
                .filter(|part| !part.is_empty())
            {
                let trace = reader
                    .dotted(part, line)
                    .map_err(|fault| fault.shifted(span_in(written, part).start))?;
                traces.push(trace);
            }
            Ok(())
        })?;
    }
    Ok(traces)
}
