//! The signals of a specification as it declares them, and the variables that they get.

use super::faults::{Parsed, Span, fault};
use super::formula::Names;
use super::signal_order::{signal_order, with_bits_together};
use super::typed::{Value, require_sound};
use crate::model::{Clause, Clauses};
use boundsynth_data::ltl::Words;
use boundsynth_data::side::Bus;
use boundsynth_data::typed::{Domain, TypedSignal};
use boundsynth_data::{Alphabet, ByPlayer, Ltl, Player, Property, Var};
use std::ops::Range;

/// The output that says that a finite play goes on. Spot's translation from finite words gives it
/// this name too.
pub const ALIVE: &str = "alive";

/// They are numbered as they are declared; the order of their BDD variables is chosen last.
#[derive(Default)]
pub struct Signals {
    pub names: Names,
    /// Who writes each. Signals that a formula declares by using them get theirs afterwards.
    pub writers: Vec<Player>,
    /// Each with the numbers of its signals.
    pub buses: Vec<Bus>,
    /// The signals of each comparison of integers.
    pub compared: Vec<Vec<Var>>,
}

impl Signals {
    pub fn declare(&mut self, name: &str, writer: Player, span: Span) -> Parsed<Var> {
        match self.names.declared.find(name) {
            Some(known) if self.writers[known] == writer => {
                fault(span, format!("the signal `{name}` is declared twice"))
            }
            Some(_) => fault(
                span,
                format!("the signal `{name}` is both an input and an output"),
            ),
            None if name.is_empty() => fault(span, "a signal needs a name"),
            None => self
                .names
                .add(name, span)
                .inspect(|_| self.writers.push(writer)),
        }
    }

    pub fn declare_typed(
        &mut self,
        name: &str,
        domain: Domain,
        writer: Player,
        span: Span,
    ) -> Parsed<Value> {
        require_sound(&domain).or_else(|cause| fault(span.clone(), cause))?;
        if self.is_declared(name) {
            return fault(span, format!("the signal `{name}` is declared twice"));
        }
        let start = self.writers.len();
        let bits = domain
            .bit_names(name)
            .into_iter()
            .map(|bit| self.declare(&bit, writer, span.clone()).map(Ltl::signal));
        let value = Value::of_signal(&domain, &bits.collect::<Parsed<Vec<_>>>()?);
        self.names.typed.push(TypedSignal {
            name: name.into(),
            bits: start..self.writers.len(),
            domain,
        });
        Ok(value)
    }

    pub fn is_declared(&self, name: &str) -> bool {
        [name, &format!("{name}@0")]
            .into_iter()
            .any(|own| self.names.declared.find(own).is_some())
    }

    pub fn writer(&self, signal: Var) -> Player {
        self.writers[signal as usize]
    }

    pub fn clauses(&self, list: Vec<Clause>) -> Clauses {
        Clauses {
            list,
            writers: self.writers.clone(),
            ..Clauses::default()
        }
    }

    pub fn alphabet(&self, first: Player, variable: impl Fn(Var) -> Var) -> Alphabet {
        let side = |player| {
            let own = self
                .names
                .declared
                .iter()
                .zip(0..)
                .filter(|&(_, signal)| self.writer(signal) == player);
            own.map(|(name, signal)| (name.clone(), variable(signal)))
                .collect()
        };
        let mut alphabet =
            Alphabet::of_signals(side(Player::Environment), side(Player::System), first);
        let mut counts = ByPlayer::<usize>::default();
        let places = Vec::from_iter(self.writers.iter().map(|&writer| {
            counts[writer] += 1;
            counts[writer] - 1
        }));
        let on_side =
            |signals: &Range<usize>| places[signals.start]..places[signals.start] + signals.len();
        for (side, writer) in [
            (&mut alphabet.inputs, Player::Environment),
            (&mut alphabet.outputs, Player::System),
        ] {
            let is_own = |signals: &Range<usize>| {
                !signals.is_empty() && self.writers[signals.start] == writer
            };
            let buses = self.buses.iter().filter(|bus| is_own(&bus.signals));
            side.buses.extend(buses.map(|bus| Bus {
                name: bus.name.clone(),
                signals: on_side(&bus.signals),
            }));
            let typed = self.names.typed.iter().filter(|own| is_own(&own.bits));
            side.typed.extend(typed.map(|own| TypedSignal {
                bits: on_side(&own.bits),
                ..own.clone()
            }));
        }
        alphabet
    }

    /// Numbers the variables in an order that suits the formula.
    pub fn with_formula(self, formula: &Ltl, first: Player) -> (Alphabet, Property) {
        let order = signal_order(formula, |signal| self.writer(signal) == Player::System);
        let mut order = with_bits_together(order, &self.names.typed, &self.compared);
        let formula = formula.map_signals(&mut |signal| Ltl::signal(order.number(signal) as Var));
        let variables: Vec<Var> = (0..self.writers.len() as Var)
            .map(|signal| order.number(signal) as Var)
            .collect();
        (
            self.alphabet(first, |signal| variables[signal as usize]),
            formula.into(),
        )
    }
}

/// Makes the formula one over finite words, with one more output that ends the play. Nearly every
/// guard tests that output, so it becomes the first variable.
pub fn make_finite(alphabet: &mut Alphabet, property: &mut Property) {
    let mut name = ALIVE.to_owned();
    while alphabet.inputs.names.contains(&name) || alphabet.outputs.names.contains(&name) {
        name.push('_');
    }
    if name != ALIVE {
        log::warn!("`{ALIVE}` is taken, so the output that says that the play goes on is `{name}`");
    }
    for var in alphabet
        .inputs
        .vars
        .iter_mut()
        .chain(&mut alphabet.outputs.vars)
    {
        *var += 1;
    }
    alphabet.outputs.names.push(name);
    alphabet.outputs.vars.push(0);
    property.formula = property
        .formula
        .map_signals(&mut |var| Ltl::signal(var + 1));
    property.words = Words::Finite { alive: 0 };
}
