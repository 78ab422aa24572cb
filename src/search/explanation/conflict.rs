//! A set of guarantees, hints and bounds that cannot be met, and is minimal so. All assumptions stay.

use super::members::Member;
use super::side_questions::SideQuestions;
use super::subject::Subject;
use crate::model::wording::counted;
use crate::model::{Finding, FindingKind};
use crate::search::minimal_set::minimal_failing;
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::tuning;

#[derive(Clone)]
pub struct Conflict {
    pub members: Vec<Member>,
    pub is_minimal: bool,
    pub is_checked: bool,
}

impl Conflict {
    /// The candidates together must be unrealizable; early ones are preferred. `on_smaller` hears of each smaller set that is.
    pub fn find(
        side_questions: &SideQuestions,
        subject: &Subject,
        candidates: &[Member],
        each: Work,
        on_smaller: impl Fn(&Conflict),
    ) -> Conflict {
        let mut smallest = Conflict {
            members: candidates.to_vec(),
            is_minimal: false,
            is_checked: false,
        };
        on_smaller(&smallest);
        let mut all_are_decided = true;
        let members = minimal_failing(candidates, |members| {
            side_questions
                .job
                .progress("conflict", counted(smallest.members.len(), "member"));
            let is_realizable =
                side_questions.is_realizable(&subject.part(members, &subject.assumptions), each);
            all_are_decided &= is_realizable.is_some();
            let fails = is_realizable == Some(false);
            if fails && members.len() < smallest.members.len() {
                smallest.members = members.to_vec();
                on_smaller(&smallest);
            }
            fails
        });
        let mut conflict = Conflict {
            members,
            is_minimal: all_are_decided,
            is_checked: false,
        };
        if !all_are_decided {
            conflict.drop_one_by_one(side_questions, subject, each);
        }
        conflict
    }

    fn without(&self, place: usize) -> Vec<Member> {
        [&self.members[..place], &self.members[place + 1..]].concat()
    }

    /// A member may have been kept for a larger set that was not decided. The small sets may be.
    fn drop_one_by_one(&mut self, side_questions: &SideQuestions, subject: &Subject, each: Work) {
        self.is_minimal = true;
        for place in (0..self.members.len()).rev() {
            let others = self.without(place);
            match side_questions.is_realizable(&subject.part(&others, &subject.assumptions), each) {
                Some(true) => {}
                Some(false) => self.members = others,
                None => self.is_minimal = false,
            }
        }
    }

    /// Has a machine checked for the rest without each member, as far as that is affordable.
    pub fn is_surely_minimal(&self, side_questions: &SideQuestions, subject: &Subject) -> bool {
        let end = Budget::current().spent() + tuning::conflict_check();
        let is_needed = |place| {
            let rest = subject.part(&self.without(place), &subject.assumptions);
            match side_questions.is_surely_realizable(&rest, end - Budget::current().spent()) {
                Some(false) => budget::internal_error("a conflict that was called minimal is not"),
                known => known.is_some(),
            }
        };
        self.is_minimal && (0..self.members.len()).all(is_needed)
    }

    pub fn finding(&self, subject: &Subject) -> Finding {
        let are_guarantees = subject.guarantees_among(&self.members).len() == self.members.len();
        let count = self.members.len();
        let message = match (count, are_guarantees) {
            (0, _) => "the system loses even if it guarantees nothing".to_owned(),
            (1, true) => "this guarantee cannot be met".to_owned(),
            (1, false) => "this cannot be met".to_owned(),
            (_, true) => format!("these {count} guarantees cannot be met together"),
            (_, false) => format!("these {count} cannot be met together"),
        };
        let extent = match self.is_minimal {
            true if count > 1 => "; without any one of them, the others can:",
            true => {
                if count == 1 {
                    ":"
                } else {
                    ""
                }
            }
            false => "; it is the smallest set so far, and may not be minimal:",
        };
        Finding {
            is_minimal: Some(self.is_minimal),
            is_checked: Some(self.is_checked),
            ..Finding::new(FindingKind::Conflict, message + extent)
                .about(subject.sources_of(&self.members))
        }
    }
}
