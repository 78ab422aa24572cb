//! Finds a short decision list for a table. Both the list and each of its rules grow by beam search. A rule grows by
//! information gain, as in Quinlan's FOIL.

use super::decision_list::{Column, DecisionList, Effect, Means, Rows, Rule, Table};
use super::term::Bits;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// What a rule costs beyond its literals and its action.
const RULE: Bits = 1.5;
/// For a row that no rule gets right, which the machine must then memorize.
const EXCEPTION: Bits = 45.0;

/// A rule that may still be wrong on some of the undecided rows.
#[derive(Clone)]
struct Conjunction {
    rule: Rule,
    right: Rows,
    wrong: Rows,
    cost: Bits,
}

#[derive(Clone)]
struct Prefix {
    list: DecisionList,
    undecided: Rows,
}

struct Search<'a> {
    table: &'a Table,
    /// The cheapest first.
    columns: Vec<&'a Column>,
    width: usize,
    banned: Option<Means>,
}

impl Table {
    /// The cheapest list that a beam of this width finds, among those that cost less than `limit`.
    pub fn shortest_list(
        &self,
        width: usize,
        limit: Bits,
        banned: Option<Means>,
    ) -> Option<DecisionList> {
        budget::spend(Work::nanos(100) * self.columns.len());
        let mut columns = Vec::from_iter(
            self.columns
                .iter()
                .map(Rc::as_ref)
                .filter(|column| banned != Some(Means::Test(column.literal.0))),
        );
        columns.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        let mut seen = FxHashSet::default();
        columns.retain(|column| seen.insert(&column.rows));
        let list = DecisionList {
            rules: Vec::new(),
            cost: 0.0,
        };
        Search {
            table: self,
            columns,
            width,
            banned,
        }
        .complete(
            Prefix {
                list,
                undecided: self.rows.clone(),
            },
            limit,
        )
    }
}

impl Search<'_> {
    fn complete(&self, start: Prefix, mut limit: Bits) -> Option<DecisionList> {
        let (mut beam, mut best) = (vec![start], None);
        while !beam.is_empty() {
            let mut longer = Vec::new();
            for prefix in &beam {
                let exceptions = prefix
                    .undecided
                    .intersection_count(&self.table.needing_a_rule);
                let cost = prefix.list.cost + EXCEPTION * exceptions as Bits;
                if cost < limit {
                    limit = cost;
                    best = Some(DecisionList {
                        cost,
                        ..prefix.list.clone()
                    });
                }
                if exceptions > 0 {
                    let extended = self
                        .next_rules(prefix, limit)
                        .map(|rule| prefix.followed_by(rule));
                    longer.extend(extended.map(|prefix| {
                        (prefix.list.cost + self.estimate(&prefix.undecided), prefix)
                    }));
                }
            }
            longer.sort_by(|(one, _), (other, _)| one.total_cmp(other));
            let mut seen = FxHashSet::default();
            let longer = longer.into_iter().map(|(_, prefix)| prefix);
            let promising = longer
                .filter(|prefix| prefix.list.cost < limit && seen.insert(prefix.undecided.clone()));
            beam = promising.take(self.width).collect();
        }
        best
    }

    /// About what the rest of the list will cost: a last rule, and exceptions to it, which grow cheaper as they
    /// come to share rules.
    fn estimate(&self, undecided: &Rows) -> Bits {
        let exceptions =
            |wrong: &Rows| 10.0 * (undecided.intersection_count(wrong) as Bits).powf(0.6);
        let ending_in = |effect: &Effect| {
            let mut wrong = self.table.needing_a_rule.clone();
            wrong.difference_with(&effect.right);
            wrong.union_with(&effect.wrong);
            RULE + effect.cost + exceptions(&wrong)
        };
        budget::spend(Work::nanos(80) * self.table.actions.len());
        let endings = self.table.actions.iter().map(ending_in);
        endings.fold(exceptions(&self.table.needing_a_rule), Bits::min)
    }

    /// Rules that are right on some undecided rows and wrong on none.
    fn next_rules(&self, prefix: &Prefix, limit: Bits) -> impl Iterator<Item = Conjunction> {
        let actions = self
            .table
            .actions
            .iter()
            .enumerate()
            .filter(|&(action, _)| self.banned != Some(Means::Action(action)));
        let mut unconditional = Vec::from_iter(actions.map(|(action, effect)| Conjunction {
            rule: Rule {
                literals: Vec::new(),
                action,
            },
            right: &effect.right & &prefix.undecided,
            wrong: &effect.wrong & &prefix.undecided,
            cost: RULE + effect.cost,
        }));
        // Of the actions that do the same to these rows, the cheapest will do.
        unconditional.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        let mut seen = FxHashSet::default();
        unconditional.retain(|own| {
            !own.right.is_clear() && seen.insert((own.right.clone(), own.wrong.clone()))
        });
        let limit = limit - prefix.list.cost;
        unconditional
            .into_iter()
            .flat_map(move |start| self.specializations(start, limit))
    }

    /// Adds literals until the rule is wrong nowhere. The best results decide the most rows for their cost.
    fn specializations(&self, start: Conjunction, limit: Bits) -> Vec<Conjunction> {
        if start.wrong.is_clear() {
            return vec![start];
        }
        let surprise = |right: usize, wrong: usize| ((right + wrong) as f32 / right as f32).log2();
        let at_start = surprise(start.right.count_ones(..), start.wrong.count_ones(..));
        let mut consistent = Best::new(self.width.min(4) + 1);
        let mut beam = vec![start];
        for _ in 0..tuning::literals_per_rule() {
            let mut promising = Best::new(self.width.div_ceil(2) + 1);
            for own in &beam {
                let (all_right, all_wrong) = (own.right.count_ones(..), own.wrong.count_ones(..));
                let affordable = self
                    .columns
                    .iter()
                    .take_while(|column| own.cost + column.cost < limit);
                let mut tried = 0;
                for column in affordable {
                    let cost = own.cost + column.cost;
                    if all_right as f32 / cost <= consistent.threshold() {
                        break;
                    }
                    tried += 1;
                    let right = common(&own.right, &column.rows);
                    if right as f32 / cost <= consistent.threshold() {
                        continue;
                    }
                    match common(&own.wrong, &column.rows) {
                        0 => consistent.offer(right as f32 / cost, || own.with(column)),
                        wrong if wrong < all_wrong => {
                            let gain = right as f32 * (at_start + 0.1 - surprise(right, wrong));
                            promising.offer(gain / cost, || own.with(column));
                        }
                        _ => {}
                    }
                }
                budget::spend(Work::nanos(6 + 3 * own.right.as_slice().len() as u64) * tried);
            }
            beam = promising.into_rules();
        }
        consistent.into_rules()
    }
}

fn common(one: &Rows, other: &Rows) -> usize {
    let words = one.as_slice().iter().zip(other.as_slice());
    words
        .map(|(one, other)| (one & other).count_ones() as usize)
        .sum()
}

impl Conjunction {
    fn with(&self, column: &Column) -> Conjunction {
        budget::spend(Work::nanos(150));
        Conjunction {
            rule: Rule {
                literals: [&self.rule.literals[..], &[column.literal]].concat(),
                action: self.rule.action,
            },
            right: &self.right & &column.rows,
            wrong: &self.wrong & &column.rows,
            cost: self.cost + column.cost,
        }
    }
}

impl Prefix {
    fn followed_by(&self, rule: Conjunction) -> Prefix {
        budget::spend(Work::nanos(60) * (3 + self.list.rules.len()));
        let mut longer = self.clone();
        longer.undecided.difference_with(&rule.right);
        longer.list.cost += rule.cost;
        longer.list.rules.push(rule.rule);
        longer
    }
}

/// The rules with the highest scores, of which no two hold on the same rows.
struct Best {
    rules: Vec<(f32, Conjunction)>,
    capacity: usize,
}

impl Best {
    fn new(capacity: usize) -> Best {
        Best {
            rules: Vec::new(),
            capacity,
        }
    }

    /// What a score must pass.
    fn threshold(&self) -> f32 {
        self.rules
            .get(self.capacity - 1)
            .map_or(0.0, |&(score, _)| score)
    }

    fn offer(&mut self, score: f32, rule: impl FnOnce() -> Conjunction) {
        if score <= self.threshold() {
            return;
        }
        let rule = rule();
        let is_alike = |other: &Conjunction| other.right == rule.right && other.wrong == rule.wrong;
        let place = self.rules.partition_point(|&(other, _)| other >= score);
        if !self.rules[..place].iter().any(|(_, other)| is_alike(other)) {
            self.rules.retain(|(_, other)| !is_alike(other));
            self.rules.insert(place, (score, rule));
            self.rules.truncate(self.capacity);
        }
    }

    fn into_rules(self) -> Vec<Conjunction> {
        self.rules.into_iter().map(|(_, rule)| rule).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: usize = 64;

    fn rows_where(holds: impl Fn(usize) -> bool) -> Rows {
        let mut rows = Rows::with_capacity(ROWS);
        rows.extend((0..ROWS).filter(|&row| holds(row)));
        rows
    }

    /// The bits of a row's number are its six tests, and action 0 is also the default.
    fn decided(rules: &[Rule], row: usize) -> usize {
        let applies = |rule: &&Rule| {
            rule.literals
                .iter()
                .all(|&(test, value)| (row >> test & 1 == 1) == value)
        };
        rules.iter().find(applies).map_or(0, |rule| rule.action)
    }

    #[test]
    fn the_list_for_a_random_one_is_right_and_seldom_longer() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut longer = 0;
        for _ in 0..200 {
            let mut rule = |_| Rule {
                literals: (0..2).map(|_| (random.usize(..6), random.bool())).collect(),
                action: random.usize(..3),
            };
            let meant = Vec::from_iter((0..3).map(&mut rule));
            let effect = |action| Effect {
                right: rows_where(|row| decided(&meant, row) == action),
                wrong: rows_where(|row| decided(&meant, row) != action),
                cost: 2.0,
            };
            let mut table = Table::new((0..3).map(effect).collect(), effect(0).wrong);
            assert!((0..6).all(|test| table.add_test(rows_where(|row| row >> test & 1 == 1), 2.0)));
            let found = table.shortest_list(8, Bits::MAX, None).unwrap().rules;
            assert!((0..ROWS).all(|row| decided(&found, row) == decided(&meant, row)));
            longer += usize::from(found.len() > meant.len());
        }
        assert!(longer < 20, "{longer}");
    }
}
