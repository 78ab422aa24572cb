//! Why a preference had to be dropped.

use super::conflict::Conflict;
use super::members::Member;
use super::side_questions::SideQuestions;
use super::subject::Subject;
use crate::model::{Evidence, Options, Problem, Source, Synthesis, Verdict};
use boundsynth_data::budget::{self, Work};

/// What the last preference of an unrealizable problem conflicts with, and what the checker has confirmed of that.
/// Each question gets so much work, and the check may get more.
pub fn why_dropped(
    side_questions: &SideQuestions,
    question: &Synthesis,
    problem: &Problem,
    each: Work,
) -> (Vec<Source>, Evidence) {
    let subject = Subject::new(question, problem);
    // It is in every conflict, and with it in front, the parts that are tried stay small.
    let dropped = Member::Preference(problem.kept.len() - 1);
    let mut candidates = subject.members();
    candidates.sort_by_key(|&member| member != dropped);
    let mut members = Conflict::find(side_questions, &subject, &candidates, each, |_| {}).members;
    let options = &side_questions.job.options;
    let work = if options.certify {
        Work::UNLIMITED
    } else {
        each
    };
    let certifying = Options {
        witness: false,
        certify: true,
        ..options.clone()
    };
    let refutation = side_questions.decision(
        &subject.part(&members, &subject.assumptions),
        certifying,
        work,
    );
    if refutation
        .as_ref()
        .is_some_and(|own| own.verdict == Verdict::Realizable)
    {
        budget::internal_error("a preference that was dropped can be kept");
    }
    members.retain(|&member| member != dropped);
    (
        subject.sources_of(&members),
        refutation.map_or(Evidence::Trusted, |own| own.evidence()),
    )
}
