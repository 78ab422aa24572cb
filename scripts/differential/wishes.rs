//! Random wishes.

use crate::case::without_one;
use crate::formula::{Dialect, Formula};
use boundsynth::Synthesis;
use fastrand::Rng;

#[derive(Clone, Default)]
pub struct Wishes {
    pub can: Vec<Formula>,
    pub always_can: Vec<Formula>,
    pub prefer: Vec<Formula>,
    pub natural: bool,
    /// It counts only if there is a language to cover.
    pub keep_assumptions: bool,
}

impl Wishes {
    pub fn random(random: &mut Rng, dialect: Dialect) -> Wishes {
        let mut some = |most: usize, draw: fn(&mut Rng, Dialect) -> Formula| {
            let count = if random.bool() {
                random.usize(1..=most)
            } else {
                0
            };
            Vec::from_iter((0..count).map(|_| draw(random, dialect)))
        };
        Wishes {
            can: some(3, Formula::wish),
            always_can: some(2, Formula::wish),
            prefer: some(3, Formula::requirement),
            natural: random.u8(..5) == 0,
            keep_assumptions: random.bool(),
        }
    }

    pub fn has_possibilities(&self) -> bool {
        self.can.len() + self.always_can.len() > 0
    }

    /// The wishes with one less, which demand no more.
    pub fn weaker(&self) -> Vec<Wishes> {
        let with = |change: &dyn Fn(&mut Wishes)| {
            let mut changed = self.clone();
            change(&mut changed);
            changed
        };
        let mut weaker =
            Vec::from_iter(without_one(&self.can).map(|rest| with(&|own| own.can = rest.clone())));
        weaker.extend(
            without_one(&self.always_can).map(|rest| with(&|own| own.always_can = rest.clone())),
        );
        weaker.extend(without_one(&self.prefer).map(|rest| with(&|own| own.prefer = rest.clone())));
        weaker.extend(self.natural.then(|| with(&|own| own.natural = false)));
        weaker.extend(
            self.keep_assumptions
                .then(|| with(&|own| own.keep_assumptions = false)),
        );
        weaker
    }

    /// The wishes with one formula simpler.
    pub fn simpler(&self) -> Vec<Wishes> {
        type List = fn(&mut Wishes) -> &mut Vec<Formula>;
        let lists: [List; 3] = [
            |own| &mut own.can,
            |own| &mut own.always_can,
            |own| &mut own.prefer,
        ];
        let mut simpler = Vec::new();
        for list in lists {
            for (place, formula) in list(&mut self.clone()).iter().enumerate() {
                for other in formula.simpler() {
                    let mut changed = self.clone();
                    list(&mut changed)[place] = other;
                    simpler.push(changed);
                }
            }
        }
        simpler
    }

    pub fn add_to(&self, question: &mut Synthesis, names: &[String]) {
        let texts = |formulas: &[Formula]| {
            formulas
                .iter()
                .map(|own| own.text(&|signal| names[signal].clone()))
                .collect()
        };
        question.can = texts(&self.can);
        question.always_can = texts(&self.always_can);
        question.prefer = texts(&self.prefer);
        question.natural = self.natural;
        question.keep_assumptions = self.keep_assumptions && question.cover.is_some();
    }
}

/// The wishes of the question, as the command line takes them.
pub fn flags(question: &Synthesis) -> Vec<String> {
    let mut flags = Vec::new();
    for (flag, formulas) in [
        ("can", &question.can),
        ("always-can", &question.always_can),
        ("prefer", &question.prefer),
    ] {
        flags.extend(
            formulas
                .iter()
                .map(|formula| format!("--{flag} '{formula}'")),
        );
    }
    flags.extend(question.natural.then(|| "--natural".into()));
    flags.extend(
        question
            .keep_assumptions
            .then(|| "--keep-assumptions".into()),
    );
    flags
}
