//! Judges a finite trace of any length by a specification, in bounded memory.
//!
//! A trace *breaks* a contract at the first step after which some continuation keeps its
//! assumptions, but none keeps its guarantees too. If the assumptions are lost no later than that,
//! the trace is *excused*.
//!
//! Each step updates two `monitor`s. Satisfiability is tested only at the end, and by bisection
//! among the residuals that were kept.

use crate::evidence::{Confirmation, Evidence};
use crate::monitor::{Monitor, Observation, Residual};
use boundsynth_data::{Alphabet, Bdd, Ltl, Player, Property, budget, tuning};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::VecDeque;
use std::hash::BuildHasher;

/// So many of the last steps are kept, and so many of the first whose residual is new.
const KEPT_STEPS: usize = 2048;
/// The environment is at fault if no outputs in so many last steps would have helped.
const REVISED_STEPS: usize = 16;

/// Guarantees that must hold under assumptions. Both are numbers of clauses.
pub struct Contract {
    pub assumptions: Vec<usize>,
    pub guarantees: Vec<usize>,
}

/// The step at which a trace leaves a contract.
pub struct Ruling<Place> {
    pub is_excused: bool,
    /// From 1.
    pub step: usize,
    pub place: Place,
    /// Otherwise the step may be an earlier one, whose residual was not kept.
    pub is_exact: bool,
    pub at_fault: Player,
    /// The clauses that cannot hold. The numbers after the last clause are the automata.
    pub blamed: Vec<usize>,
}

#[derive(Clone)]
struct Record<Place> {
    step: usize,
    place: Place,
    letter: Observation,
    /// After the letter, for the assumptions and for the whole contract.
    assumed: Residual,
    whole: Residual,
}

/// One contract along one trace.
struct Watch<'a, Place> {
    assumed: Monitor<'a>,
    whole: Monitor<'a>,
    /// The first step with each residual, until there are too many. The first bad prefix ends with
    /// a new residual.
    novel: Vec<Record<Place>>,
    seen: FxHashSet<u64>,
    recent: VecDeque<Record<Place>>,
}

pub struct LogChecker<'a, Place> {
    alphabet: &'a Alphabet,
    watches: Vec<Watch<'a, Place>>,
}

impl<'a, Place: Clone> LogChecker<'a, Place> {
    /// The property gives the kind of words, and automata that are guarantees of each contract.
    pub fn new(
        clauses: &[Ltl],
        contracts: &[Contract],
        property: &Property,
        alphabet: &'a Alphabet,
    ) -> Self {
        let automata = Vec::from_iter((clauses.len()..).zip(&property.automata));
        let watch = |Contract {
                         assumptions,
                         guarantees,
                     }: &Contract| {
            let formulas = Vec::from_iter(
                assumptions
                    .iter()
                    .chain(guarantees)
                    .map(|&number| (number, &clauses[number])),
            );
            Watch {
                assumed: Monitor::new(
                    &formulas[..assumptions.len()],
                    &[],
                    property.words,
                    alphabet,
                ),
                whole: Monitor::new(&formulas, &automata, property.words, alphabet),
                novel: Vec::new(),
                seen: FxHashSet::default(),
                recent: VecDeque::new(),
            }
        };
        LogChecker {
            alphabet,
            watches: contracts.iter().map(watch).collect(),
        }
    }

    pub fn step(&mut self, letter: &Observation, place: &Place) {
        budget::checkpoint();
        for watch in &mut self.watches {
            watch.step(letter, place);
        }
    }

    /// Ends the trace, so that the next step starts another. The ruling is the first break, or else
    /// the first excuse.
    pub fn finish(&mut self) -> Option<Ruling<Place>> {
        let rulings = self
            .watches
            .iter_mut()
            .filter_map(|watch| watch.finish(self.alphabet));
        rulings.min_by_key(|ruling| (ruling.is_excused, ruling.step))
    }

    /// The rulings are the checker's own.
    pub fn confirmation(&self) -> Confirmation {
        Confirmation(Evidence::Proof)
    }
}

impl<Place: Clone> Watch<'_, Place> {
    fn step(&mut self, letter: &Observation, place: &Place) {
        let after = |step: usize, assumed: &Residual, whole: &Residual| Record {
            step: step + 1,
            place: place.clone(),
            letter: letter.clone(),
            assumed: self.assumed.step(assumed, letter),
            whole: self.whole.step(whole, letter),
        };
        let record = match self.recent.back() {
            None => after(0, &self.assumed.start(), &self.whole.start()),
            Some(last) if last.whole.is_false() => return,
            Some(last) => after(last.step, &last.assumed, &last.whole),
        };
        if self.novel.len() < KEPT_STEPS && self.seen.insert(FxBuildHasher.hash_one(&record.whole))
        {
            self.novel.push(record.clone());
        }
        if self.recent.len() == KEPT_STEPS {
            self.recent.pop_front();
        }
        self.recent.push_back(record);
    }

    fn finish(&mut self, alphabet: &Alphabet) -> Option<Ruling<Place>> {
        self.seen.clear();
        let (mut records, recent) = (
            std::mem::take(&mut self.novel),
            std::mem::take(&mut self.recent),
        );
        let last_novel = records
            .last()
            .filter(|_| records.len() == KEPT_STEPS)
            .map_or(usize::MAX, |own| own.step);
        let first_recent = recent.front()?.step;
        records.retain(|own| own.step < first_recent);
        records.extend(recent);

        let first_bad = self.first_bad(&records)?;
        let record = &records[first_bad];
        let is_excused = !self.assumed.is_satisfiable(&record.assumed);
        let blamed = match is_excused {
            true => self.assumed.blamed(&record.assumed),
            false => self.whole.blamed(&record.whole),
        };
        let is_forced = is_excused || !self.other_outputs_help(&records[..=first_bad], alphabet);
        Some(Ruling {
            is_excused,
            step: record.step,
            place: record.place.clone(),
            is_exact: record.step <= last_novel.saturating_add(1) || record.step > first_recent,
            at_fault: if is_forced {
                Player::Environment
            } else {
                Player::System
            },
            blamed,
        })
    }

    /// Once a residual is unsatisfiable, so are all later ones. The search gallops back from the
    /// last, which is most often the first.
    fn first_bad(&self, records: &[Record<Place>]) -> Option<usize> {
        let is_good = |record: &Record<Place>| self.whole.is_satisfiable(&record.whole);
        let mut bad = records.len() - 1;
        if is_good(&records[bad]) {
            return None;
        }
        let mut stride = 1;
        while stride <= bad && !is_good(&records[bad - stride]) {
            (bad, stride) = (bad - stride, 2 * stride);
        }
        let open = (bad + 1).saturating_sub(stride);
        Some(open + records[open..bad].partition_point(is_good))
    }

    /// Whether the contract could still be kept with the same inputs, and other outputs in the last
    /// steps. Where those steps were not kept, or the test takes long, the system is held to its
    /// guarantees.
    fn other_outputs_help(&self, records: &[Record<Place>], alphabet: &Alphabet) -> bool {
        let last = records[records.len() - 1].step;
        let helps = |revised: usize| {
            let first = records
                .len()
                .checked_sub(revised)
                .filter(|&first| records[first].step + revised == last + 1)?;
            let mut residual = match records[first].step {
                1 => self.whole.start(),
                step => records[..first]
                    .last()
                    .filter(|own| own.step + 1 == step)?
                    .whole
                    .clone(),
            };
            for Record { letter, .. } in &records[first..] {
                let mut inputs = Observation {
                    values: letter.values.clone(),
                    guard: Bdd::exists(letter.guard, alphabet.outputs.cube()),
                };
                for &var in &alphabet.outputs.vars {
                    inputs.values[var as usize] = None;
                }
                residual = self.whole.step(&residual, &inputs);
                if residual.is_false() {
                    break;
                }
            }
            Some(self.whole.is_satisfiable(&residual))
        };
        let are_no_help = |revised| {
            budget::attempt(tuning::revising_outputs(), || helps(revised)) == Ok(Some(false))
        };
        ![1, REVISED_STEPS.min(last)].into_iter().all(are_no_help)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arguments::plays_starting_with;
    use crate::plays::play_with;
    use boundsynth_data::Var;
    use boundsynth_data::ltl::Words;

    #[test]
    fn a_ruling_is_at_the_first_prefix_that_model_checking_finds_bad() {
        let mut random = fastrand::Rng::with_seed(32);
        let alphabet = Alphabet::numbered(1, 2, Player::Environment);
        let mut counts = [0; 3];
        for round in 0..1500 {
            let words = if round % 5 == 0 {
                Words::Finite { alive: 2 }
            } else {
                Words::Infinite
            };
            let clauses = [0, 1, 2].map(|_| {
                let formula = Ltl::random_with_past(&mut random, 2, 1 + round % 6);
                if random.bool() {
                    formula.unary(boundsynth_data::ltl::Unary::Always)
                } else {
                    formula
                }
            });
            let contract = Contract {
                assumptions: vec![0],
                guarantees: vec![1, 2],
            };
            let property = Property {
                words,
                ..Property::anything()
            };
            let mut checker = LogChecker::new(&clauses, &[contract], &property, &alphabet);
            let mut letters = Vec::new();
            for step in 1..=5 {
                let mut value = || (round % 2 == 0 || random.u8(..4) > 0).then(|| random.bool());
                let values = vec![value(), value(), Some(true)];
                letters.push(Bdd::cube(
                    (0..)
                        .zip(&values)
                        .filter_map(|(var, value): (Var, _)| Some((var, (*value)?))),
                ));
                checker.step(
                    &Observation {
                        values,
                        guard: Bdd::TRUE,
                    },
                    &step,
                );
            }
            let can_hold = |clauses: &[Ltl], steps: usize| {
                let property = property.alike(Ltl::all(clauses.iter().cloned()));
                play_with(
                    &plays_starting_with(&letters[..steps]),
                    &property,
                    &alphabet,
                )
                .is_some()
            };
            let expected = (1..=5)
                .find(|&steps| !can_hold(&clauses, steps))
                .map(|steps| (steps, !can_hold(&clauses[..1], steps)));
            let ruling = checker
                .finish()
                .map(|ruling| (ruling.place, ruling.is_excused));
            assert_eq!(ruling, expected, "{clauses:?} {words:?} {letters:?}");
            counts[expected.map_or(0, |(_, is_excused)| 1 + usize::from(is_excused))] += 1;
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
