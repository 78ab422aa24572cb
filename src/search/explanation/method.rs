//! Decides a problem, and then explains the verdict step by step. Each step is published, so that a
//! limit costs only those after it.

use super::conflict::Conflict;
use super::idle::Inspection;
use super::look_alikes::look_alikes;
use super::repairs::repairs;
use super::side_questions::SideQuestions;
use super::story::story;
use super::subject::Subject;
use super::{sensors, vacuous};
use crate::model::wording::counted;
use crate::model::{
    Answer, Confirmation, Decision, Evidence, Finding, FindingKind, Options, Problem, Synthesis,
    Verdict, Witness, WitnessForm,
};
use crate::runtime::Context;
use crate::search::task::{Form, Task};
use crate::search::{engines, verification};
use boundsynth_data::Player;
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::tuning;

struct Explainer<'a> {
    side_questions: SideQuestions<'a>,
    subject: Subject<'a>,
    decision: Decision,
}

/// What is said of a "yes".
#[derive(Clone, Copy)]
pub enum Topic {
    IdleParts,
    Sensors,
}

pub fn explain(
    context: &Context,
    question: &Synthesis,
    problem: &Problem,
    topic: Topic,
) -> Decision {
    let winner = engines::decide(context, &Task::new(context, problem, Form::Verdict)).winner;
    let mut decision = problem.bounds.decision(winner, Witness::None);
    decision.is_explanation = true;
    context.clear_progress();
    let mut explainer = Explainer {
        side_questions: SideQuestions { job: context },
        subject: Subject::new(question, problem),
        decision,
    };
    explainer.add([]);
    match (explainer.decision.verdict, topic) {
        (Verdict::Realizable, Topic::IdleParts) => explainer.explain_yes(),
        (Verdict::Realizable, Topic::Sensors) => explainer.explain_sensors(),
        _ => explainer.explain_no(),
    }
    explainer.decision
}

/// For a question that is about as hard as the whole one, which has just been decided.
fn side_allowance() -> Work {
    tuning::part_of_conflict().max(Budget::current().spent() * 4)
}

impl Explainer<'_> {
    fn publish(&self, decision: Decision) {
        self.side_questions
            .job
            .publish(Answer::new(decision, &self.subject.problem.alphabet));
    }

    fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.decision.findings.extend(findings);
        self.publish(self.decision.clone());
    }

    fn start(&self, step: &str) {
        self.side_questions.job.clear_progress();
        self.side_questions.job.progress("explaining", step);
    }

    /// Takes over the checked witness of the problem or a part of it, if there is one in time.
    fn add_witness(&mut self, problem: &Problem, work: Work) {
        let options = Options {
            witness: true,
            form: WitnessForm::Machine,
            ..self.side_questions.job.options.clone()
        };
        let Some(found) = self.side_questions.decision(problem, options, work) else {
            return;
        };
        if found.verdict != self.decision.verdict {
            budget::internal_error("a witness contradicts the verdict that was explained");
        }
        self.decision.take_witness_of(found);
    }

    fn explain_no(&mut self) {
        let each = side_allowance();
        let mut conflict = Conflict::find(
            &self.side_questions,
            &self.subject,
            &self.subject.members(),
            each,
            |so_far| {
                let mut decision = self.decision.clone();
                decision.findings.push(so_far.finding(&self.subject));
                self.publish(decision);
            },
        );
        self.add([conflict.finding(&self.subject)]);

        self.start("a counter-strategy");
        let part = self
            .subject
            .part(&conflict.members, &self.subject.assumptions);
        self.add_witness(&part, tuning::explained_counter_strategy());
        let is_confirmed = self.decision.evidence() != Evidence::Trusted;
        let environment = match &self.decision.witness {
            Witness::Machine(machine) if machine.player == Player::Environment => {
                Some(machine.clone())
            }
            _ => None,
        };
        if let Some(environment) = &environment {
            // It is known to beat a part, as this module has put that together. If the environment
            // is the existential player, it need beat only the systems within their bound.
            let (whole, bounds) = (self.subject.problem, part.bounds);
            let systems = bounds.states.system.filter(|_| bounds.weak);
            let check =
                || verification::verify(self.side_questions.job, whole, environment, systems);
            if budget::attempt(tuning::explanation_check(), check).is_err() {
                self.decision = self.decision.clone().resting_on(Confirmation::TRUSTED);
            }
            // A play of it may be that of a larger system, which wins.
            if systems.is_none() {
                self.add(story(&self.subject, &conflict.members, environment));
            }
        }

        if part.alphabet.hides_inputs() && part.processes.is_empty() {
            self.start("hidden inputs");
            if self.side_questions.is_realizable(&part.hiding([]), each) == Some(true) {
                self.add(look_alikes(
                    &self.side_questions,
                    &self.subject,
                    &conflict.members,
                ));
            }
            self.add(sensors::to_be_seen(
                &self.side_questions,
                self.subject.problem,
                each,
            ));
        }

        self.start("checking the conflict");
        conflict.is_checked =
            is_confirmed && conflict.is_surely_minimal(&self.side_questions, &self.subject);
        self.decision.findings[0] = conflict.finding(&self.subject);
        self.add([]);

        self.start("repairs");
        self.add(repairs(
            &self.side_questions,
            &self.subject,
            &conflict.members,
            environment.as_ref(),
        ));
    }

    fn explain_sensors(&mut self) {
        let each = side_allowance();
        self.start("a machine");
        self.add_witness(self.subject.problem, tuning::explained_machine());
        self.start("sensors");
        self.add(sensors::to_be_left_out(
            &self.side_questions,
            self.subject.problem,
            each,
        ));
    }

    fn explain_yes(&mut self) {
        self.start("a machine");
        self.add_witness(self.subject.problem, tuning::explained_machine());
        self.start("vacuity");
        let has_assumptions = !self.subject.assumptions.is_empty();
        if has_assumptions
            && let Some(finding) =
                vacuous::of_strategy(&self.subject, &self.decision, tuning::explanation_check())
        {
            // All guarantees would be idle, which says nothing more.
            return self.add([finding]);
        }
        if has_assumptions {
            self.add(vacuous::of_cover(&self.subject, &self.decision));
            self.add(vacuous::of_specification(
                &self.side_questions,
                &self.subject,
                tuning::explanation_check(),
            ));
        }
        let inspection = Inspection {
            side_questions: &self.side_questions,
            subject: &self.subject,
            undecided: 0.into(),
        };
        let mut decision = self.decision.clone();
        let mut add = |finding: Option<Finding>| {
            let is_found = finding.is_some();
            decision.findings.extend(finding);
            self.publish(decision.clone());
            is_found
        };
        add(inspection.unused_assumptions());
        add(inspection.redundant_guarantees());
        if let [machine] = self.decision.witness.machines()
            && add(inspection.dead_triggers(machine)) | add(inspection.constant_outputs(machine))
        {
            let advice = "guarantees say only what the machine may do; say with --can or --cover what it must be able to do";
            add(Some(Finding::new(FindingKind::Advice, advice)));
        }
        let undecided = inspection.undecided.get();
        let closing = match undecided {
            _ if self.decision.witness.machines().is_empty() => {
                Some("there is no machine to look into".to_owned())
            }
            0 => decision
                .findings
                .is_empty()
                .then(|| "nothing in it is vacuous, unused or redundant".to_owned()),
            _ => Some(format!(
                "{} about its parts took too long",
                counted(undecided, "question")
            )),
        };
        self.decision = decision;
        self.add(closing.map(|message| Finding::new(FindingKind::Advice, message)));
    }
}
