//! Finds out which preferences are kept. All of a stage are tried at once, and in halves if that fails.

use super::ranking::Ranking;
use crate::model::{
    Answer, Decision, Effort, Evidence, Options, Preference, Problem, Synthesis, Verdict, Witness,
};
use crate::runtime::Context;
use crate::search::engines;
use crate::search::explanation::{SideQuestions, why_dropped};
use crate::search::task::{Form, Task};
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::{Player, Wish, tuning};
use std::ops::ControlFlow;

/// What the preferences are settled for.
#[derive(Clone, Copy)]
pub enum Use<'a> {
    /// There is always a checked witness, which is the answer if a limit ends the work.
    Synthesis,
    /// Only the verdicts matter.
    Verdicts,
    /// A given machine solves the problem without preferences, and this says whether it solves another. It must
    /// keep those that can be kept, so none may stay unsettled.
    Checking(&'a dyn Fn(&Problem) -> bool),
}

/// The problem with the preferences that are kept as guarantees. The context reports them with each "yes".
pub fn settled(
    context: &Context,
    question: &Synthesis,
    problem: &Problem,
    purpose: Use,
) -> Problem {
    let plain = problem.keeping(Vec::new());
    let start = Budget::current().spent();
    let is_checking = matches!(purpose, Use::Checking(_));
    if !is_checking
        && engines::decide(context, &Task::new(context, &plain, Form::Verdict)).winner
            == Player::Environment
    {
        return plain;
    }
    let mut settling = Settling {
        side_questions: SideQuestions { job: context },
        ranking: Ranking::new(problem),
        purpose,
        best: None,
        allowance: None,
    };
    settling.confirm();
    let natural = Allowance {
        each: tuning::natural_question()
            .max((Budget::current().spent() - start) * tuning::natural_multiple()),
        end: Budget::current().spent() + tuning::natural(),
    };
    let is_thorough = is_checking || context.options.effort == Effort::Max;
    if settling
        .settle_stages(Some(natural).filter(|_| !is_thorough))
        .is_continue()
        && context.options.needs_witness()
    {
        settling.explain_dropped(question);
    }
    context.clear_progress();
    settling.ranking.with(&[])
}

/// For each question about natural preferences, and for all together. The user's own get all that they need.
#[derive(Clone, Copy)]
struct Allowance {
    each: Work,
    end: Work,
}

struct Settling<'a> {
    side_questions: SideQuestions<'a>,
    ranking: Ranking<'a>,
    purpose: Use<'a>,
    /// The best witness, with the number of preferences that it keeps.
    best: Option<(Decision, usize)>,
    allowance: Option<Allowance>,
}

impl Settling<'_> {
    fn is_checking(&self) -> bool {
        matches!(self.purpose, Use::Checking(_))
    }

    /// It breaks off once a given machine is known to break a preference that is kept.
    fn settle_stages(&mut self, natural: Option<Allowance>) -> ControlFlow<()> {
        let mut purpose = None;
        loop {
            let stage = self.ranking.next_stage();
            // A witness costs more than many verdicts, so there is one for each purpose.
            if stage.first().is_none_or(|first| first.purpose != purpose) && !self.confirm() {
                continue;
            }
            let Some(first) = stage.first() else {
                return ControlFlow::Continue(());
            };
            (purpose, self.allowance) = (first.purpose, first.purpose.and(natural));
            self.settle(&Vec::from_iter(stage.into_iter().map(|own| own.wish)))?;
        }
    }

    /// Gives each of these its fate.
    fn settle(&mut self, wishes: &[Wish]) -> ControlFlow<()> {
        let work = self.allowance.map_or(Work::UNLIMITED, |own| {
            own.each.min(own.end - Budget::current().spent())
        });
        if work == Work::NONE {
            wishes.iter().for_each(|wish| self.ranking.skip(wish));
            return ControlFlow::Continue(());
        }
        let (context, problem) = (self.side_questions.job, self.ranking.with(wishes));
        context.clear_progress();
        context.progress(
            "preferences",
            format!("{} kept, trying {}", self.ranking.kept(), wishes.len()),
        );
        let is_solved = matches!(self.purpose, Use::Checking(solves) if solves(&problem));
        let verdict = if is_solved {
            Some(true)
        } else {
            self.side_questions.is_realizable(&problem, work)
        };
        match (verdict, wishes) {
            (Some(true), _) => self.ranking.keep(wishes),
            (Some(false), [only]) => self.ranking.drop(only),
            (None, [only]) if self.is_checking() => {
                budget::give_up(format!(
                    "the machine breaks the preference `{}`, and it is not known whether that can be kept",
                    only.text
                ));
            }
            (None, [only]) => self.ranking.skip(only),
            _ => {
                let (first, second) = wishes.split_at(wishes.len() / 2);
                self.settle(first)?;
                return self.settle(second);
            }
        }
        if verdict == Some(true) && self.is_checking() && !is_solved {
            return ControlFlow::Break(());
        }
        if self.allowance.is_none()
            || self
                .best
                .as_ref()
                .is_some_and(|&(_, kept)| kept == self.ranking.kept())
        {
            self.confirm();
        }
        ControlFlow::Continue(())
    }

    /// Publishes what is settled, with a witness for the preferences that are kept. If there is none in time, those
    /// since the last witness are given up, and this returns false.
    fn confirm(&mut self) -> bool {
        let (context, kept) = (self.side_questions.job, self.ranking.kept());
        let confirmed = self.best.as_ref().map(|&(_, kept)| kept);
        if matches!(self.purpose, Use::Synthesis) && confirmed != Some(kept) {
            match (self.witness(), confirmed) {
                (Some(decision), _) => self.best = Some((decision, kept)),
                (None, Some(confirmed)) => self.ranking.retreat(confirmed),
                (None, None) => {}
            }
        }
        context.set_preferences(self.ranking.report(context.options.certify));
        if let Some((best, _)) = &self.best {
            context.publish(Answer::new(best.clone(), &self.ranking.problem.alphabet));
        }
        self.ranking.kept() == kept
    }

    /// It is not made smaller, since it is seldom the last.
    fn witness(&self) -> Option<Decision> {
        let context = self.side_questions.job;
        let problem = Problem {
            minimize: false,
            ..self.ranking.with(&[])
        };
        if !context.options.needs_witness() {
            return Some(problem.bounds.decision(Player::System, Witness::None));
        }
        context.progress(
            "preferences",
            format!("a witness for {} kept", self.ranking.kept()),
        );
        let options = Options {
            effort: Effort::Low,
            ..context.options.clone()
        };
        let work = self
            .allowance
            .map_or(Work::UNLIMITED, |own| own.each * tuning::natural_witness());
        let decision = self.side_questions.decision(&problem, options, work)?;
        if decision.verdict != Verdict::Realizable {
            budget::internal_error("a witness contradicts the verdict on a preference");
        }
        Some(decision)
    }

    /// The user's own preferences are all explained, and the natural ones as far as their allowance goes.
    fn explain_dropped(&mut self, question: &Synthesis) {
        let context = self.side_questions.job;
        let end = Budget::current().spent() + tuning::natural_conflicts();
        for candidate in self.ranking.list() {
            let allowance = match candidate.purpose {
                Some(_) if !context.options.certify => end - Budget::current().spent(),
                _ => Work::UNLIMITED,
            };
            let Some(refuted) = (allowance > Work::NONE)
                .then(|| self.ranking.refuted(&candidate.wish))
                .flatten()
            else {
                continue;
            };
            context.progress("preferences", "what a dropped one conflicts with");
            let explain = || {
                why_dropped(
                    &self.side_questions,
                    question,
                    &refuted,
                    tuning::part_of_conflict(),
                )
            };
            if let Ok(explanation) = budget::attempt(allowance, explain) {
                self.ranking.explain(&candidate.wish, explanation);
                self.confirm();
            }
        }
        let is_on_trust = |own: &Preference| own.evidence == Some(Evidence::Trusted);
        if context.options.certify
            && self.is_checking()
            && self.ranking.report(false).iter().any(is_on_trust)
        {
            budget::give_up("the checker cannot confirm that a preference had to be dropped");
        }
    }
}
