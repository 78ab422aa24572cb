//! Short decision lists for a table of examples (Rivest, *Learning decision lists*).
//!
//! The first rule whose literals all hold decides a row, unless its action is not allowed there. Both the list and
//! each of its rules grow by beam search. A rule grows by information gain, as in Quinlan's FOIL.

use super::term::Bits;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub type Rows = FixedBitSet;

/// What a rule and a literal cost beyond their action and their test.
const RULE: Bits = 1.5;
const LITERAL: Bits = 1.5;
const NEGATION: Bits = 1.0;
/// For a row that no rule gets right, which the machine must then memorize.
const EXCEPTION: Bits = 45.0;

/// A test by its number, and the value that it must have.
pub type Literal = (usize, bool);

#[derive(Clone, PartialEq)]
pub struct Rule {
    pub literals: Vec<Literal>,
    pub action: usize,
}

/// A test or an action that a list may have to do without.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Means {
    Test(usize),
    Action(usize),
}

#[derive(Clone)]
pub struct DecisionList {
    pub rules: Vec<Rule>,
    pub cost: Bits,
}

/// What an action would do to the rows. It does not apply to those in neither set.
#[derive(Clone)]
pub struct Effect {
    pub right: Rows,
    pub wrong: Rows,
    pub cost: Bits,
}

#[derive(Clone)]
pub struct Table {
    pub actions: Vec<Effect>,
    /// The rows that go wrong if no rule decides them.
    pub needing_a_rule: Rows,
    /// The rows on which some action is wrong. No others matter.
    rows: Rows,
    tests: usize,
    columns: Vec<Rc<Column>>,
    /// The two least costs of the literals that hold on just these rows.
    cheapest: FxHashMap<Rows, [Bits; 2]>,
}

struct Column {
    literal: Literal,
    rows: Rows,
    cost: Bits,
}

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
    pub fn new(actions: Vec<Effect>, needing_a_rule: Rows) -> Table {
        let rows = actions
            .iter()
            .fold(needing_a_rule.clone(), |rows, effect| &rows | &effect.wrong);
        Table {
            actions,
            needing_a_rule,
            rows,
            tests: 0,
            columns: Vec::new(),
            cheapest: FxHashMap::default(),
        }
    }

    /// Gives the test the next number, unless it is of no use. Of the literals that hold on the same rows, only the
    /// cheapest can be in a shortest list, and the second in its nearest rival.
    pub fn add_test(&mut self, holding: Rows, cost: Bits) -> bool {
        budget::spend(Work::nanos(500));
        let (holding, before) = (&holding & &self.rows, self.columns.len());
        if holding.is_clear() || holding == self.rows {
            return false;
        }
        for (value, rows, cost) in [
            (false, &holding ^ &self.rows, LITERAL + cost + NEGATION),
            (true, holding, LITERAL + cost),
        ] {
            let [least, second] = self.cheapest.entry(rows.clone()).or_insert([Bits::MAX; 2]);
            if cost < *second {
                (*least, *second) = (least.min(cost), least.max(cost));
                self.columns.push(Rc::new(Column {
                    literal: (self.tests, value),
                    rows,
                    cost,
                }));
            }
        }
        let is_of_use = self.columns.len() > before;
        self.tests += usize::from(is_of_use);
        is_of_use
    }

    /// The actions that could be a further last rule, since they are wrong on no row that the rules leave undecided.
    pub fn harmless_endings(&self, rules: &[Rule]) -> impl Iterator<Item = usize> {
        let mut undecided = self.rows.clone();
        for rule in rules {
            undecided.difference_with(&(&self.holding(rule) & &self.actions[rule.action].right));
        }
        (0..self.actions.len())
            .filter(move |&action| self.actions[action].wrong.is_disjoint(&undecided))
    }

    fn holding(&self, rule: &Rule) -> Rows {
        let columns = self
            .columns
            .iter()
            .filter(|column| rule.literals.contains(&column.literal));
        columns.fold(self.rows.clone(), |rows, column| &rows & &column.rows)
    }

    /// For each rule, which of the `events` hold on all rows that would go wrong without it. The list stays right if
    /// each rule also tests those.
    pub fn common_events(&self, rules: &[Rule], events: &[&Rows]) -> Vec<Vec<usize>> {
        // From the last rule up: what the rules after each one get wrong.
        let mut wrong_later = vec![self.needing_a_rule.clone()];
        for rule in rules.iter().skip(1).rev() {
            let (rows, effect) = (self.holding(rule), &self.actions[rule.action]);
            let mut wrong = wrong_later[wrong_later.len() - 1].clone();
            wrong.difference_with(&(&rows & &effect.right));
            wrong_later.push(&wrong | &(&rows & &effect.wrong));
        }
        let mut undecided = self.rows.clone();
        let of_rule = |(rule, wrong_later): (&Rule, &Rows)| {
            let decided = &(&self.holding(rule) & &self.actions[rule.action].right) & &undecided;
            let needed = &decided & wrong_later;
            let common =
                Vec::from_iter((0..events.len()).filter(|&event| needed.is_subset(events[event])));
            undecided.difference_with(
                &common
                    .iter()
                    .fold(decided, |rows, &event| &rows & events[event]),
            );
            common
        };
        rules
            .iter()
            .zip(wrong_later.iter().rev())
            .map(of_rule)
            .collect()
    }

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
