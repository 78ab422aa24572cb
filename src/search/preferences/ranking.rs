//! The preferences of a problem in their order, with what is known of each.

use super::natural::{Candidate, Natural};
use crate::model::{Evidence, Preference, Problem, Source};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Machine, Wish};
use std::collections::BTreeMap;

pub enum Fate {
    Kept,
    /// It cannot be kept together with so many of the first ones that were.
    Dropped {
        earlier: usize,
        conflict: Option<Vec<Source>>,
        evidence: Evidence,
    },
    /// The search has given it up.
    Skipped,
}

pub struct Ranking<'a> {
    pub problem: &'a Problem,
    natural: Option<Natural<'a>>,
    /// By the text of the preference.
    fates: BTreeMap<String, Fate>,
    kept: Vec<Wish>,
}

impl<'a> Ranking<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Ranking {
            problem,
            natural: problem.is_natural.then(|| Natural::new(problem)),
            fates: BTreeMap::new(),
            kept: Vec::new(),
        }
    }

    /// The user's own, and then the natural ones that differ from those and from each other.
    fn list_by(&self, fates: &dyn Fn(&Wish) -> Option<bool>) -> Vec<Candidate> {
        let own = self.problem.preferences.iter().map(|wish| Candidate {
            wish: wish.clone(),
            purpose: None,
        });
        let mut list = Vec::from_iter(own);
        let mut texts: Numbering<String> = list.iter().map(|own| own.wish.text.clone()).collect();
        for candidate in self
            .natural
            .iter()
            .flat_map(|natural| natural.preferences(fates))
        {
            if texts.len() == texts.number(candidate.wish.text.clone()) {
                list.push(candidate);
            }
        }
        list
    }

    pub fn list(&self) -> Vec<Candidate> {
        self.list_by(&|wish| match self.fates.get(&wish.text)? {
            Fate::Kept => Some(true),
            Fate::Dropped { .. } => Some(false),
            Fate::Skipped => None,
        })
    }

    /// The first preferences without a fate, as far as they have one purpose.
    pub fn next_stage(&self) -> Vec<Candidate> {
        let mut open = self.list();
        open.retain(|own| !self.fates.contains_key(&own.wish.text));
        let purpose = open.first().map(|first| first.purpose);
        open.into_iter()
            .take_while(|own| Some(own.purpose) == purpose)
            .collect()
    }

    /// The problem with the preferences that are kept, and with these.
    pub fn with(&self, further: &[Wish]) -> Problem {
        self.problem.keeping([&self.kept[..], further].concat())
    }

    /// The problem that showed that a preference had to be dropped, if it had.
    pub fn refuted(&self, wish: &Wish) -> Option<Problem> {
        let &Fate::Dropped { earlier, .. } = self.fates.get(&wish.text)? else {
            return None;
        };
        Some(
            self.problem
                .keeping([&self.kept[..earlier], std::slice::from_ref(wish)].concat()),
        )
    }

    pub fn keep(&mut self, wishes: &[Wish]) {
        self.kept.extend_from_slice(wishes);
        self.fates
            .extend(wishes.iter().map(|wish| (wish.text.clone(), Fate::Kept)));
    }

    pub fn drop(&mut self, wish: &Wish) {
        let fate = Fate::Dropped {
            earlier: self.kept.len(),
            conflict: None,
            evidence: Evidence::Trusted,
        };
        self.fates.insert(wish.text.clone(), fate);
    }

    pub fn skip(&mut self, wish: &Wish) {
        self.fates.insert(wish.text.clone(), Fate::Skipped);
    }

    pub fn kept(&self) -> usize {
        self.kept.len()
    }

    /// Gives up all but so many of the first that were kept, and what was concluded from them.
    pub fn retreat(&mut self, kept: usize) {
        for wish in self.kept.split_off(kept) {
            self.skip(&wish);
        }
        for fate in self.fates.values_mut() {
            if matches!(*fate, Fate::Dropped { earlier, .. } if earlier > kept) {
                *fate = Fate::Skipped;
            }
        }
    }

    pub fn explain(&mut self, wish: &Wish, (sources, checked): (Vec<Source>, Evidence)) {
        if let Some(Fate::Dropped {
            conflict, evidence, ..
        }) = self.fates.get_mut(&wish.text)
        {
            (*conflict, *evidence) = (Some(sources), checked);
        }
    }

    /// Where nothing may be said on trust, a preference is dropped only with evidence.
    pub fn report(&self, needs_evidence: bool) -> Vec<Preference> {
        let reported = |candidate: Candidate| match self.fates.get(&candidate.wish.text) {
            Some(Fate::Dropped {
                conflict, evidence, ..
            }) if !needs_evidence || *evidence != Evidence::Trusted => Preference {
                settled: true,
                evidence: Some(*evidence),
                conflict: conflict.clone(),
                ..kept_or_unsettled(candidate, false)
            },
            fate => kept_or_unsettled(candidate, matches!(fate, Some(Fate::Kept))),
        };
        self.list().into_iter().map(reported).collect()
    }
}

fn kept_or_unsettled(candidate: Candidate, kept: bool) -> Preference {
    Preference {
        formula: candidate.wish.text,
        kept,
        settled: kept,
        purpose: candidate.purpose.map(String::from),
        evidence: None,
        conflict: None,
    }
}

fn all_candidates(problem: &Problem) -> Vec<Candidate> {
    Ranking::new(problem).list_by(&|_| Some(false))
}

/// With the weaker natural ones, which as a rule take their turn only after a stronger one is dropped.
pub fn all_preferences(problem: &Problem) -> Vec<Wish> {
    all_candidates(problem)
        .into_iter()
        .map(|own| own.wish)
        .collect()
}

/// Which of those the checker finds a machine to keep. Nothing says that the others had to be dropped.
pub fn kept_by(problem: &Problem, machine: &Machine) -> Vec<Preference> {
    let reported = |candidate: Candidate| {
        let with_it = problem.keeping(vec![candidate.wish.clone()]);
        let is_kept = with_it
            .checker()
            .plays(machine, problem.bounds.states.environment)
            .is_ok();
        kept_or_unsettled(candidate, is_kept)
    };
    all_candidates(problem).into_iter().map(reported).collect()
}
