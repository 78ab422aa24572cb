//! Decision lists, and the table of examples that one must get right (Rivest, *Learning decision lists*).
//!
//! The first rule whose literals all hold decides a row, unless its action is not allowed there.

use super::term::Bits;
use boundsynth_data::budget::{self, Work};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub type Rows = FixedBitSet;

/// What a literal costs beyond its test.
const LITERAL: Bits = 1.5;
const NEGATION: Bits = 1.0;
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
    pub rows: Rows,
    tests: usize,
    pub columns: Vec<Rc<Column>>,
    /// The two least costs of the literals that hold on just these rows.
    cheapest: FxHashMap<Rows, [Bits; 2]>,
}

/// A literal, with the rows on which it holds.
pub struct Column {
    pub literal: Literal,
    pub rows: Rows,
    pub cost: Bits,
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

    /// For each rule, which of the `circumstances` hold on all rows that would go wrong without it. The list stays right if
    /// each rule also tests those.
    pub fn common_circumstances(&self, rules: &[Rule], circumstances: &[&Rows]) -> Vec<Vec<usize>> {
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
            let common = Vec::from_iter(
                (0..circumstances.len())
                    .filter(|&circumstance| needed.is_subset(circumstances[circumstance])),
            );
            undecided.difference_with(&common.iter().fold(decided, |rows, &circumstance| {
                &rows & circumstances[circumstance]
            }));
            common
        };
        rules
            .iter()
            .zip(wrong_later.iter().rev())
            .map(of_rule)
            .collect()
    }
}
