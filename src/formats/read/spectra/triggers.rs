//! `trig a |=> b` as a deterministic Büchi automaton. It waits for the shortest match of `a`, then
//! for the shortest match of `b`, and starts anew. It accepts unless it waits for `b` for ever. Its
//! states are derivatives (Brzozowski, *Derivatives of regular expressions*).

use super::evaluate::Evaluator;
use super::syntax::{self, Definition};
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::gr1::Kind;
use crate::formats::read::typed::{Integer, gates};
use crate::model::wording::unknown;
use crate::model::{Section, limits};
use boundsynth_data::field::Field;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::typed::Domain;
use boundsynth_data::{Ltl, Player, Var, budget};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Unions and intersections are sets, so there are only finitely many derivatives.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Regex {
    Empty,
    /// One step in which the condition with this number holds.
    Step(usize),
    Not(Rc<Regex>),
    Any(BTreeSet<Regex>),
    All(BTreeSet<Regex>),
    Then(Rc<Regex>, Rc<Regex>),
    Repeated(Rc<Regex>, usize, Option<usize>),
}

const NOTHING: Regex = Regex::Any(BTreeSet::new());

impl Regex {
    fn any(parts: impl IntoIterator<Item = Regex>) -> Regex {
        let mut members = BTreeSet::new();
        for part in parts {
            match part {
                Regex::Any(own) => members.extend(own),
                other => _ = members.insert(other),
            }
        }
        match members.len() {
            1 => members.pop_first().unwrap_or(NOTHING),
            _ => Regex::Any(members),
        }
    }

    fn then(self, rest: Regex) -> Regex {
        match self {
            Regex::Empty => rest,
            Regex::Any(parts) => Regex::any(parts.into_iter().map(|own| own.then(rest.clone()))),
            first => Regex::Then(first.into(), rest.into()),
        }
    }

    fn is_nullable(&self) -> bool {
        budget::guard_stack();
        budget::spend(budget::Work::nanos(10));
        match self {
            Regex::Empty => true,
            Regex::Step(_) => false,
            Regex::Not(inner) => !inner.is_nullable(),
            Regex::Any(parts) => parts.iter().any(Regex::is_nullable),
            Regex::All(parts) => parts.iter().all(Regex::is_nullable),
            Regex::Then(first, rest) => first.is_nullable() && rest.is_nullable(),
            Regex::Repeated(body, least, _) => *least == 0 || body.is_nullable(),
        }
    }

    /// What is left to match after a step in which the conditions have these values.
    fn after(&self, holds: &impl Fn(usize) -> bool) -> Regex {
        budget::guard_stack();
        budget::spend(budget::Work::nanos(200));
        match self {
            Regex::Step(condition) if holds(*condition) => Regex::Empty,
            Regex::Empty | Regex::Step(_) | Regex::Repeated(_, _, Some(0)) => NOTHING,
            Regex::Not(inner) => Regex::Not(inner.after(holds).into()),
            Regex::Any(parts) => Regex::any(parts.iter().map(|own| own.after(holds))),
            Regex::All(parts) => Regex::All(parts.iter().map(|own| own.after(holds)).collect()),
            Regex::Then(first, rest) => {
                let skipping = first.is_nullable().then(|| rest.after(holds));
                Regex::any(
                    [first.after(holds).then(Regex::clone(rest))]
                        .into_iter()
                        .chain(skipping),
                )
            }
            Regex::Repeated(body, least, most) => body.after(holds).then(Regex::Repeated(
                body.clone(),
                least.saturating_sub(1),
                most.map(|own| own - 1),
            )),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    is_accepting: bool,
    waits_for_effect: bool,
    rest: Regex,
}

impl<'a> Evaluator<'a> {
    fn regex(
        &mut self,
        written: &'a syntax::Regex<'a>,
        conditions: &mut Numbering<Ltl>,
        span: &Span,
    ) -> Parsed<Regex> {
        self.draft.spend(1000, span)?;
        self.draft.descend(span)?;
        let regex = match written {
            syntax::Regex::Empty => Regex::Empty,
            syntax::Regex::Step(condition) => {
                Regex::Step(conditions.number(self.truth(condition)?))
            }
            syntax::Regex::Not(inner) => Regex::Not(self.regex(inner, conditions, span)?.into()),
            syntax::Regex::Named(name) => match self.definitions.get(name.text) {
                Some(Definition::Regex(named)) => {
                    self.with_locals(Vec::new(), |this| this.regex(named, conditions, span))?
                }
                _ => {
                    return fault(
                        name.span.clone(),
                        unknown(
                            "regular expression",
                            name.text,
                            self.definitions.keys().copied(),
                        ),
                    );
                }
            },
            syntax::Regex::Chain(first, rest) if rest.len() < limits::TYPED_NESTING => {
                let mut left = self.regex(first, conditions, span)?;
                for (operator, operand) in rest {
                    let right = self.regex(operand, conditions, span)?;
                    left = match *operator {
                        "|" => Regex::any([left, right]),
                        "&" => Regex::All([left, right].into()),
                        _ => Regex::Then(left.into(), right.into()),
                    };
                }
                left
            }
            syntax::Regex::Chain(..) => {
                return fault(
                    span.clone(),
                    format!(
                        "a regular expression passes the limit of {} parts",
                        limits::TYPED_NESTING
                    ),
                );
            }
            syntax::Regex::Repeated(body, bounds) => {
                let (least, most) = (
                    self.constant(&bounds.0)?,
                    bounds
                        .1
                        .as_ref()
                        .map(|own| self.constant(own))
                        .transpose()?,
                );
                if least < 0 || most.is_some_and(|most| most < least) {
                    return fault(
                        bounds.0.span.clone(),
                        "the bounds of a repetition must rise from 0",
                    );
                }
                Regex::Repeated(
                    self.regex(body, conditions, span)?.into(),
                    least as usize,
                    most.map(|own| own as usize),
                )
            }
        };
        self.draft.ascend();
        Ok(regex)
    }

    /// The automaton's state becomes an output of this name.
    pub fn trigger(
        &mut self,
        written: &'a [syntax::Regex<'a>; 2],
        name: &str,
        player: Player,
        span: &Span,
    ) -> Parsed<Vec<(Section, Ltl)>> {
        let mut conditions = Numbering::default();
        let (initiator, effect) = (
            self.regex(&written[0], &mut conditions, span)?,
            self.regex(&written[1], &mut conditions, span)?,
        );
        if conditions.len() > limits::TRIGGER_CONDITIONS {
            return fault(
                span.clone(),
                format!(
                    "the trigger passes the limit of {} conditions",
                    limits::TRIGGER_CONDITIONS
                ),
            );
        }
        if effect.is_nullable() {
            return Ok(vec![Kind::Justice.part(player, Ltl::constant(true))]);
        }
        let waiting = State {
            is_accepting: false,
            waits_for_effect: true,
            rest: effect,
        };
        let start = match initiator.is_nullable() {
            true => State {
                is_accepting: true,
                ..waiting.clone()
            },
            false => State {
                is_accepting: true,
                waits_for_effect: false,
                rest: initiator,
            },
        };
        let vars = Vec::from_iter((0..conditions.len() as Var).rev());
        let letters = Field {
            vars: &vars,
            count: 1 << vars.len(),
        };
        let (mut states, mut edges) = (Numbering::starting_with(start.clone()), Vec::new());
        while let Some(state) = states.get(edges.len()).cloned() {
            self.draft.spend(20 * letters.count, span)?;
            if states.len() > limits::TRIGGER_STATES {
                return fault(
                    span.clone(),
                    format!(
                        "the trigger passes the limit of {} states",
                        limits::TRIGGER_STATES
                    ),
                );
            }
            let step = |letter: usize| {
                let target = match state.rest.after(&|condition| letter >> condition & 1 == 1) {
                    rest if !rest.is_nullable() => State {
                        is_accepting: !state.waits_for_effect,
                        waits_for_effect: state.waits_for_effect,
                        rest,
                    },
                    _ if state.waits_for_effect => start.clone(),
                    _ => waiting.clone(),
                };
                (states.number(target), letters.code(letter))
            };
            edges.push(graph::join_guards((0..letters.count).map(step)));
        }

        let domain = Domain::Range {
            least: 0,
            greatest: states.len() as i64 - 1,
        };
        let now = self
            .declare(name, Some(&domain), &[], Player::System, span)?
            .integer()
            .expect("it has a range");
        let is_in =
            Vec::from_iter((0..states.len() as i64).map(|state| now.equals(&Integer::from(state))));
        let mut steps = Vec::new();
        for (source, (target, guard)) in edges
            .iter()
            .enumerate()
            .flat_map(|(source, own)| own.iter().map(move |edge| (source, edge)))
        {
            let guard = Ltl::from_guard(*guard)
                .map_signals(&mut |condition| conditions[condition as usize].clone());
            steps.push(gates::implies(
                &gates::and(&is_in[source], &guard),
                &gates::next(&is_in[*target]),
            ));
        }
        let accepting = states
            .iter()
            .zip(&is_in)
            .filter(|(state, _)| state.is_accepting)
            .map(|(_, own)| own.clone());
        Ok(vec![
            Kind::Initial.part(Player::System, is_in[0].clone()),
            Kind::Invariant.part(Player::System, gates::all(steps)),
            Kind::Justice.part(player, gates::any(accepting)),
        ])
    }
}
