//! What a rule can do, with the bits that each action costs.

use super::term::{Bits, Term, choice_among};
use super::variables::{Kind, Variable};
use super::vocabulary::{Vocabulary, pointers, shifted};
use boundsynth_data::Ltl;
use boundsynth_data::budget::{self, Work};

// What an action costs beyond naming a value.
const SET: Bits = 1.0;
const KEEP: Bits = 2.5;
const TOGGLE: Bits = 2.5;
const SELECT: Bits = 3.0;
const STAY: Bits = 1.0;
const COUNT: Bits = 4.0;

/// What a rule does. For each part of its variable, the values that it proposes in turn, each with its condition.
#[derive(Clone)]
pub struct Action {
    pub proposals: Vec<Vec<(usize, Ltl)>>,
    pub cost: Bits,
    pub name: String,
}

impl Vocabulary {
    pub fn actions(&self, variable: &Variable) -> Vec<Action> {
        let values = variable.parts[0].len();
        let mut actions = Vec::from_iter(
            (0..values).map(|value| constant(variable, &vec![value; variable.parts.len()])),
        );
        actions.push(keep(variable));
        match variable.kind {
            Kind::Switches => actions.push(rotation(variable, 1, TOGGLE)),
            Kind::ControlState => {
                actions.extend([1, values - 1].map(|by| rotation(variable, by, COUNT)));
            }
            Kind::Selector if values > 2 => actions.extend(self.selections(&variable.term)),
            Kind::Selector => {}
        }
        actions
    }

    /// A selector may move on from where it has been. Or it takes the first element that is set in a vector, counted
    /// from the start, or in a ring from where it has been.
    fn selections(&self, selector: &Term) -> Vec<Action> {
        let width = selector.width();
        let is_known = |term: &&Term| term.width() == width && term.stage < selector.stage;
        let first_of = |vector: &Term, cost: Bits| Action {
            proposals: vec![(1..).zip(vector.formulas.clone()).collect()],
            cost: cost + vector.cost,
            name: vector.name.clone(),
        };
        let next_of = |vector: &Term, pointer: &Term| {
            budget::spend(Work::nanos(100) * width * width);
            let at_distance = |by| {
                (0..width).map(move |at| {
                    (
                        1 + at,
                        Ltl::all([pointer.at((at + width - by) % width), vector.at(at)]),
                    )
                })
            };
            Action {
                proposals: vec![(1..=width).flat_map(at_distance).collect()],
                cost: SELECT + vector.cost + 1.0,
                name: format!("{} after {}", vector.name, pointer.name),
            }
        };
        let [previous, last, _] = pointers(selector);
        let mut actions =
            Vec::from_iter([1, width - 1].map(|by| first_of(&shifted(&previous, by), SET)));
        actions.extend([0, width - 1].map(|by| first_of(&shifted(&last, by), SET)));
        for vector in self.vectors.iter().filter(is_known) {
            actions.extend([first_of(vector, SELECT), next_of(vector, &last)]);
        }
        actions
    }
}

/// The proposals for a part where no rule applies, after a `first` one. An output is off if it may be, and otherwise
/// stays as it is. A control state stays.
pub fn with_defaults(variable: &Variable, part: usize, first: Option<usize>) -> Vec<(usize, Ltl)> {
    let always = |value| (value, Ltl::constant(true));
    let off = (variable.kind != Kind::ControlState).then_some(0);
    let same = variable.former_values(part).into_iter().enumerate();
    let any = (0..variable.parts[part].len()).map(always);
    first
        .into_iter()
        .chain(off)
        .map(always)
        .chain(same)
        .chain(any)
        .collect()
}

/// One value for each part.
pub fn constant(variable: &Variable, values: &[usize]) -> Action {
    Action {
        proposals: values
            .iter()
            .map(|&value| vec![(value, Ltl::constant(true))])
            .collect(),
        cost: SET + choice_among(variable.parts[0].len()),
        name: format!("{values:?}"),
    }
}

fn keep(variable: &Variable) -> Action {
    rotation(
        variable,
        0,
        if variable.kind == Kind::ControlState {
            STAY
        } else {
            KEEP
        },
    )
}

/// The value of the step before, so many places on.
fn rotation(variable: &Variable, by: usize, cost: Bits) -> Action {
    let of_part = |part| {
        let former = variable.former_values(part);
        let values = former.len();
        (0..values)
            .map(|value| (value + by) % values)
            .zip(former)
            .collect()
    };
    Action {
        proposals: (0..variable.parts.len()).map(of_part).collect(),
        cost,
        name: format!("same + {by}"),
    }
}
