//! Reads a specification of any kind.

use super::decoding::composed;
use super::formula::{self, Names};
use super::{Parsed, Span, document, fault, hoa, json_spec, leading, letter_automaton, nearest, skip_blank, tlsf};
use crate::error::{Error, Result};
use crate::{Semantics, Specification};
use boundsynth_automata::examples::Trace;

use boundsynth_automata::{Alphabet, Goal, Ltl, Player, Var};

pub struct Spec {
    pub alphabet: Alphabet,
    pub goal: Goal,
    /// The examples that the file itself gives.
    pub traces: Vec<Trace>,
}

/// The signals of a formula as they are declared.
#[derive(Default)]
pub struct Signals {
    pub names: Names,
    writers: Vec<Player>,
}

impl Signals {
    pub fn declare(&mut self, name: &str, writer: Player, span: Span) -> Parsed<Var> {
        match self.names.declared.find(name) {
            Some(known) if self.writers[known] == writer => {
                fault(span, format!("the signal `{name}` is declared twice"))
            }
            Some(_) => fault(span, format!("the signal `{name}` is both an input and an output")),
            None if name.is_empty() => fault(span, "a signal needs a name"),
            None => self.names.add(name, span).inspect(|_| self.writers.push(writer)),
        }
    }

    pub fn writer(&self, signal: Var) -> Player {
        self.writers[signal as usize]
    }

    pub fn alphabet(&self, first: Player, variable: impl Fn(Var) -> Var) -> Alphabet {
        let side = |player| {
            let own = self.names.declared.iter().zip(0..).filter(|&(_, signal)| self.writer(signal) == player);
            own.map(|(name, signal)| (name.clone(), variable(signal))).collect()
        };
        Alphabet::of_signals(side(Player::Environment), side(Player::System), first)
    }

    pub fn into_spec(self, formula: &Ltl, first: Player) -> Spec {
        let mut order = formula.signal_order(|signal| self.writer(signal) == Player::System);
        let formula = formula.map_signals(&mut |signal| Ltl::signal(order.number(signal) as Var));
        let variables: Vec<Var> = (0..self.writers.len() as Var).map(|signal| order.number(signal) as Var).collect();
        Spec {
            alphabet: self.alphabet(first, |signal| variables[signal as usize]),
            goal: formula.into(),
            traces: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tlsf,
    Hoa,
    Document,
    Formula,
}

/// Clear content decides; otherwise the extension picks the reader, and so the error message.
fn kind(source: &Specification) -> Kind {
    let text = source.input.text();
    let start = &text[skip_blank(text, 0).unwrap_or(0)..];
    let word = leading(start, char::is_alphanumeric);
    let after = &start[skip_blank(start, word.len()).unwrap_or(0)..];
    match source.input.extension().as_str() {
        _ if source.is_formula => Kind::Formula,
        _ if word == "INFO" && after.starts_with('{') => Kind::Tlsf,
        _ if word == "HOA" && after.starts_with(':') => Kind::Hoa,
        "ltl" if start.starts_with('#') => Kind::Formula,
        _ if document::is_document(text) => Kind::Document,
        "tlsf" => Kind::Tlsf,
        "hoa" | "ehoa" => Kind::Hoa,
        "json" | "bosy" | "toml" => Kind::Document,
        _ => Kind::Formula,
    }
}

pub fn is_formula(source: &Specification) -> bool {
    kind(source) == Kind::Formula
}

pub fn read(source: &Specification) -> Result<Spec> {
    let (input, kind) = (&source.input, kind(source));
    if kind != Kind::Tlsf && !source.parameters.is_empty() {
        return Err(Error::usage(format!("{} has no parameters: only TLSF files do", input.name())));
    }
    if kind != Kind::Formula && (source.inputs.is_some() || source.outputs.is_some()) {
        return Err(Error::usage(format!(
            "{} declares its own signals, so --ins and --outs have no meaning",
            input.name()
        )));
    }
    let mut spec = match kind {
        Kind::Tlsf => input.parse(|text| tlsf::read(text, &source.parameters))?,
        Kind::Hoa => input.parse(hoa::read_spec)?,
        Kind::Formula => read_formula(source)?,
        Kind::Document => input.parse(|text| {
            let value = document::parse(text)?;
            let is_automaton = ["edges", "initial", "accepting"].iter().any(|key| value.get(key).is_some());
            if is_automaton { letter_automaton::read(&value) } else { json_spec::read(&value, text) }
        })?,
    };
    if let Some(semantics) = source.semantics {
        spec.alphabet.first = if semantics == Semantics::Moore { Player::System } else { Player::Environment };
    }
    Ok(spec)
}

/// Where only one side is listed, a slip in that list quietly gives the signal to the other player.
fn warn_of_slips(signals: &Signals, formula: &Ltl) {
    let (listed, others) = signals.names.declared.split_at(signals.writers.len());
    let mut is_used = vec![false; signals.names.declared.len()];
    formula.signals().iter().for_each(|&signal| is_used[signal as usize] = true);
    if let Some((name, _)) = listed.iter().zip(is_used).find(|(_, is_used)| !is_used && !others.is_empty()) {
        let hint = match nearest(name, others.iter().map(String::as_str)) {
            _ if name.contains(' ') => "; put commas between names".into(),
            Some(other) => format!("; did you mean `{other}`?"),
            None => String::new(),
        };
        log::warn!("the formula does not mention `{name}`{hint}");
    }
}

fn read_formula(source: &Specification) -> Result<Spec> {
    let mut signals = Signals::default();
    for (names, writer) in [(&source.inputs, Player::Environment), (&source.outputs, Player::System)] {
        for name in names.iter().flatten() {
            signals
                .declare(&composed(name.clone()), writer, 0..0)
                .map_err(|fault| Error::usage(format!("--ins and --outs: {}", fault.message)))?;
        }
    }
    signals.names.open = source.inputs.is_none() || source.outputs.is_none();
    let formula = source.input.parse(|text| formula::parse(text, &mut signals.names))?;
    if source.inputs.is_none() && source.outputs.is_none() && !signals.names.declared.is_empty() {
        return Err(Error::usage(format!(
            "{} is read as a formula: name its inputs with --ins or its outputs with --outs",
            source.input.name()
        )));
    }
    warn_of_slips(&signals, &formula);
    let others = if source.inputs.is_none() { Player::Environment } else { Player::System };
    signals.writers.resize(signals.names.declared.len(), others);
    Ok(signals.into_spec(&formula, Player::Environment))
}
