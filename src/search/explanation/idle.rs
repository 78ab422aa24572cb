//! The parts of a realizable specification that do nothing: unused assumptions, guarantees that
//! follow from others, triggers that never fire, and outputs that never change.

use super::side_questions::{SideQuestions, is_satisfiable, play_with};
use super::subject::{Subject, demand_of};
use crate::formats::write::formula_text::compared;
use crate::model::{Clause, Finding, FindingKind};
use boundsynth_data::budget::{Budget, Work};
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Bdd, Ltl, Machine, tuning};
use std::cell::Cell;

pub struct Inspection<'a> {
    pub side_questions: &'a SideQuestions<'a>,
    pub subject: &'a Subject<'a>,
    /// The questions that got no answer in time.
    pub undecided: Cell<usize>,
}

impl Inspection<'_> {
    /// The places that pass the test, from the last one back. It also gets the places that have not
    /// passed so far, without its own.
    fn passing(
        &self,
        count: usize,
        test: impl Fn(usize, &mut dyn Iterator<Item = usize>, Work) -> Option<bool>,
    ) -> Vec<usize> {
        let end = Budget::current().spent() + tuning::idle_kind();
        let mut has_passed = vec![false; count];
        for place in (0..count).rev() {
            let work = tuning::idle_question().min(end - Budget::current().spent());
            let mut others = (0..count).filter(|&other| other != place && !has_passed[other]);
            match (work > Work::NONE)
                .then(|| test(place, &mut others, work))
                .flatten()
            {
                Some(passes) => has_passed[place] = passes,
                None => self.undecided.update(|count| count + 1),
            }
        }
        (0..count).filter(|&place| has_passed[place]).collect()
    }

    fn finding(
        &self,
        kind: FindingKind,
        message: &str,
        clauses: &[Clause],
        places: Vec<usize>,
    ) -> Option<Finding> {
        let sources = self
            .subject
            .sources(places.into_iter().map(|place| &clauses[place]));
        (!sources.is_empty()).then(|| Finding::new(kind, message).about(sources))
    }

    /// They can all be left out at once.
    pub fn unused_assumptions(&self) -> Option<Finding> {
        let subject = self.subject;
        let all = &subject.assumptions;
        let members = subject.members();
        let unused = self.passing(all.len(), |_, others, work| {
            let kept = Vec::from_iter(others.map(|other| all[other].clone()));
            self.side_questions
                .is_realizable(&subject.part(&members, &kept), work)
        });
        self.finding(
            FindingKind::UnusedAssumptions,
            "it stays realizable without these assumptions:",
            all,
            unused,
        )
    }

    /// They all follow from those that are left.
    pub fn redundant_guarantees(&self) -> Option<Finding> {
        let subject = self.subject;
        let all = subject.guarantees();
        let redundant = self.passing(all.len(), |place, others, work| {
            let given = subject
                .assumptions
                .iter()
                .chain(others.map(|other| &all[other]));
            let otherwise = Ltl::all(
                given
                    .map(Clause::demand)
                    .chain([all[place].demand().negated()]),
            );
            is_satisfiable(
                &subject.property(otherwise),
                &subject.problem.alphabet,
                work,
            )
            .map(|can_fail| !can_fail)
        });
        let message = "these guarantees follow from the others and the assumptions:";
        self.finding(FindingKind::RedundantGuarantees, message, all, redundant)
    }

    /// Antecedent failure (Beer, Ben-David, Eisner and Rodeh, *Efficient detection of vacuity*).
    pub fn dead_triggers(&self, machine: &Machine) -> Option<Finding> {
        let subject = self.subject;
        let all = subject.guarantees();
        let assumed = demand_of(&subject.assumptions);
        let dead = self.passing(all.len(), |place, _, work| {
            let Some(trigger) = trigger_of(&all[place].demand()) else {
                return Some(false);
            };
            let fires = subject.property(Ltl::all([
                assumed.clone(),
                trigger.unary(Unary::Eventually),
            ]));
            play_with(machine, &fires, &subject.problem.alphabet, work).map(|play| play.is_none())
        });
        let message = "with this machine, the condition of these guarantees never holds:";
        self.finding(FindingKind::DeadTriggers, message, all, dead)
    }

    pub fn constant_outputs(&self, machine: &Machine) -> Option<Finding> {
        let outputs = &self.subject.problem.alphabet.outputs;
        let written = Bdd::any(
            machine
                .guards()
                .map(|moves| moves.exists(self.subject.problem.alphabet.inputs.cube())),
        );
        let (mut signals, mut phrases) = (Vec::new(), Vec::new());
        let mut is_bit = vec![false; outputs.names.len()];
        for typed in outputs.typed_for(Audience::Programs) {
            is_bit[typed.bits.clone()].fill(true);
            let (field, name) = (outputs.field(typed), &typed.name);
            let number = field.least(written);
            if written.implies(field.among(number..=number)) {
                signals.push(name.clone());
                phrases.extend(
                    compared(typed, "=", number).map(|value| format!("always sets {value}")),
                );
            }
        }
        for (place, name) in outputs
            .names
            .iter()
            .enumerate()
            .filter(|&(place, _)| !is_bit[place])
        {
            let shown = if outputs.lettered {
                outputs.letter(place)
            } else {
                Bdd::var(outputs.vars[place])
            };
            let fate = match (written.meets(shown), written.meets(!shown)) {
                (true, true) => continue,
                (true, false) => "always",
                (false, _) => "never",
            };
            signals.push(name.clone());
            phrases.push(format!("{fate} sets {name}"));
        }
        (!signals.is_empty()).then(|| Finding {
            signals,
            ..Finding::new(
                FindingKind::ConstantOutputs,
                format!("the machine {}", phrases.join(", ")),
            )
        })
    }
}

/// The `a` of `G (a -> b)`, unless it is a constant, as a parameter may make it.
fn trigger_of(demand: &Ltl) -> Option<Ltl> {
    let Syntax::Unary(Unary::Always, body) = demand.syntax() else {
        return None;
    };
    match body.syntax() {
        Syntax::Binary(Binary::Implies, trigger, _) => {
            (!trigger.signals().is_empty()).then(|| trigger.clone())
        }
        _ => trigger_of(body),
    }
}
