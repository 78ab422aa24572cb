//! What a rule can test, with the bits that each test costs.
//!
//! A test reads a signal, or the memory that control programs are made of: a delay, a latch or a timer. On a bus it
//! may speak of an element's neighbours, so that one rule serves all elements. The costs are the learner's
//! bias, and the same for every problem.

use super::responses::pending_requests;
use super::term::{Bits, Stage, Term, choice_among, latch, previous};
use super::variables::{Kind, Signals, Variable};
use boundsynth_data::{Ltl, budget, tuning};

// What a test costs beyond naming its signals. An input and a control state cost nothing more. Memory is dear, since
// there is so much of it that some would fit a few examples by chance.
const OUTPUT: Bits = 1.0;
const DELAY: Bits = 0.5;
const PREVIOUS_INPUT: Bits = 7.0;
const LATCH: Bits = 10.0;
const LAST_SET: Bits = 9.0;
const FORMER: Bits = 4.0;
const TIMER: Bits = 8.0;
const QUANTIFIER: Bits = 1.0;
const POINTER: Bits = 3.0;
const RANGE_OF_STATES: Bits = 3.0;
const GROUP_OF_STATES: Bits = 0.5;

pub struct Vocabulary {
    /// A test of several formulas serves the rules of a bus of that width.
    pub tests: Vec<Term>,
    /// The buses and selectors, and the memory that has an element for each of theirs.
    pub vectors: Vec<Term>,
}

impl Vocabulary {
    /// No timer is longer than the longest example.
    pub fn new(specification: &Ltl, signals: &Signals, longest_example: usize) -> Vocabulary {
        let longest = longest_example.min(tuning::longest_timer());
        let outputs = signals.outputs.iter().map(|variable| &variable.term);
        let outputs = Vec::from_iter(outputs.filter(|term| term.width() > 0).map(|term| Term {
            cost: term.cost + OUTPUT,
            ..term.clone()
        }));
        let groups = [&signals.inputs[..], &outputs].concat();
        let selectors = signals
            .outputs
            .iter()
            .filter(|variable| variable.kind == Kind::Selector);
        let selectors = Vec::from_iter(
            selectors
                .map(|variable| &variable.term)
                .filter(|term| term.width() > 1),
        );

        let mut present = groups.clone();
        present.extend(
            selectors
                .iter()
                .flat_map(|selector| [last_set(selector), former(selector)]),
        );
        let events = with_scalars(&groups);
        present.extend(latches(&groups, &events));
        let past = present.iter().map(delayed);
        let basic = Vec::from_iter(present.iter().cloned().chain(past).chain(pending_requests(
            specification,
            signals,
            longest,
        )));
        let vectors = Vec::from_iter(basic.iter().filter(|term| term.width() > 1).cloned());

        let mut tests = with_scalars(&basic);
        tests.extend(events.iter().flat_map(|event| timers(event, longest)));
        tests.extend(vectors.iter().flat_map(neighbours));
        tests.extend(overlaps(&groups));
        let switches = signals
            .outputs
            .iter()
            .filter(|variable| variable.parts.len() > 1);
        tests.extend(switches.flat_map(|bus| index_tests(bus.parts.len())));
        for pointer in selectors.into_iter().flat_map(pointers) {
            for vector in vectors
                .iter()
                .filter(|vector| vector.width() == pointer.width())
            {
                tests.extend(at_pointer(&pointer, vector));
            }
        }
        Vocabulary { tests, vectors }
    }
}

/// Whether the controller is in a state, or past it in the order in which the examples reach the states. Also whether it is
/// in one of the `groups` of states.
pub fn control_state_tests(state: &Variable, groups: &[Vec<usize>]) -> Vec<Term> {
    let now = state.former_values(0);
    let test = |name: String, cost: Bits, is_among: &dyn Fn(usize) -> bool| Term {
        formulas: vec![Ltl::any(
            (0..now.len())
                .filter(|&value| is_among(value))
                .map(|value| now[value].clone()),
        )],
        stage: Stage::Past,
        cost: choice_among(now.len()) + cost,
        is_circumstance: false,
        name,
    };
    let equal = |value| Term {
        is_circumstance: true,
        ..test(format!("state = {value}"), 0.0, &|own| own == value)
    };
    let above = |value| {
        test(format!("state >= {value}"), RANGE_OF_STATES, &|own| {
            own >= value
        })
    };
    let mut tests = Vec::from_iter((0..now.len()).map(equal).chain((2..now.len()).map(above)));
    tests.extend(groups.iter().map(|group| {
        test(format!("state in {group:?}"), GROUP_OF_STATES, &|own| {
            group.contains(&own)
        })
    }));
    tests
}

/// Which element of a bus a rule is applied to.
fn index_tests(width: usize) -> impl Iterator<Item = Term> {
    let test = move |relation: &str, index: usize, holds: fn(&usize, &usize) -> bool| Term {
        formulas: (0..width)
            .map(|own| Ltl::constant(holds(&own, &index)))
            .collect(),
        stage: Stage::Past,
        cost: choice_among(width),
        is_circumstance: false,
        name: format!("i {relation} {index}"),
    };
    (0..width).flat_map(move |index| [test("=", index, usize::eq), test(">", index, usize::gt)])
}

fn delayed(term: &Term) -> Term {
    let is_input = matches!(term.stage, Stage::EarlyInputs | Stage::LateInputs);
    term.previous(if is_input { PREVIOUS_INPUT } else { DELAY })
}

/// The terms, and of each vector also its elements and whether any is set.
fn with_scalars(terms: &[Term]) -> Vec<Term> {
    let mut all = terms.to_vec();
    for vector in terms.iter().filter(|term| term.width() > 1) {
        all.extend((0..vector.width()).map(|element| vector.element(element)));
        all.push(vector.any(QUANTIFIER));
    }
    all
}

/// The element of a selector that was set most recently. Before any is, that is the last, so the first comes next.
fn last_set(selector: &Term) -> Term {
    let (width, some) = (selector.width(), Ltl::any(selector.formulas.clone()));
    let recent = Vec::from_iter((0..width - 1).map(|at| latch(selector.at(at), some.clone())));
    let at = |at: usize| {
        recent
            .get(at)
            .cloned()
            .unwrap_or_else(|| Ltl::any(recent.clone()).negated())
    };
    selector.derived(format!("last({})", selector.name), LAST_SET, width, at)
}

/// The element that a selector had before its latest change.
fn former(selector: &Term) -> Term {
    let left = |at: usize| Ltl::all([previous(selector.at(at)), selector.at(at).negated()]);
    let change = Ltl::any((0..selector.width()).map(left));
    let name = format!("former({})", selector.name);
    selector.derived(name, FORMER, selector.width(), |at| {
        latch(left(at), change.clone())
    })
}

/// One signal sets a latch, and another resets it. Where both hold, either may win.
fn latches(groups: &[Term], events: &[Term]) -> Vec<Term> {
    let scalars = Vec::from_iter(events.iter().filter(|event| event.width() == 1));
    let buses = Vec::from_iter(groups.iter().filter(|group| group.width() > 1));
    let mut pairs = Vec::new();
    if scalars.len() <= tuning::latched_signals() {
        pairs.extend(
            scalars
                .iter()
                .flat_map(|&set| scalars.iter().map(move |&reset| (set, reset))),
        );
    }
    for &set in &buses {
        let fits = |reset: &&Term| [1, set.width()].contains(&reset.width());
        pairs.extend(groups.iter().filter(fits).map(|reset| (set, reset)));
    }
    let of_pair = |(set, reset): (&Term, &Term)| {
        budget::checkpoint();
        let reset_wins =
            |set: Ltl, reset: Ltl| latch(Ltl::all([set, reset.clone().negated()]), reset);
        [
            set.combined(
                reset,
                format!("set({}, {})", set.name, reset.name),
                LATCH,
                latch,
            ),
            set.combined(
                reset,
                format!("reset({}, {})", set.name, reset.name),
                LATCH,
                reset_wins,
            ),
        ]
    };
    pairs
        .into_iter()
        .filter(|(set, reset)| set.name != reset.name)
        .flat_map(of_pair)
        .collect()
}

/// Whether a signal was set, or unset, in all of the last steps, or in one of them.
fn timers(signal: &Term, longest: usize) -> Vec<Term> {
    let mut timers = Vec::new();
    for (in_all, operator) in [(true, 'H'), (false, 'O')] {
        for literal in [signal.clone(), signal.negated(0.5)] {
            let mut timer = literal.previous(0.0);
            for steps in 2..longest {
                let longer = timer.derived(String::new(), 0.0, signal.width(), |at| {
                    previous(Ltl::junction(in_all, [literal.at(at), timer.at(at)]))
                });
                timer = Term {
                    name: format!("{operator}[1:{steps}] {}", literal.name),
                    cost: literal.cost + TIMER + choice_among(steps),
                    ..longer
                };
                timers.push(timer.clone());
            }
        }
    }
    timers
}

/// For each element, that so many places further on, counted in a ring.
pub fn shifted(vector: &Term, by: usize) -> Term {
    let width = vector.width();
    let distance = (by % width).min(width - by % width);
    let cost = if distance == 0 {
        0.0
    } else {
        1.0 + choice_among(1 + distance)
    };
    vector.derived(
        format!("{}[i+{}]", vector.name, by % width),
        cost,
        width,
        |at| vector.at((at + by) % width),
    )
}

/// For each element, what it sees of the others.
fn neighbours(vector: &Term) -> Vec<Term> {
    let width = vector.width();
    let among = |relation: &str, is_related: fn(&usize, &usize) -> bool| {
        let name = format!("{}[{relation}i]", vector.name);
        vector.derived(name, QUANTIFIER + 1.0, width, |own| {
            Ltl::any(
                (0..width)
                    .filter(|other| is_related(other, &own))
                    .map(|other| vector.at(other)),
            )
        })
    };
    let near = (1..width).filter(|by| *by.min(&(width - by)) <= tuning::farthest_neighbour());
    let sides = [
        among(">", usize::gt),
        among("<", usize::lt),
        among("!=", usize::ne),
    ];
    near.map(|by| shifted(vector, by)).chain(sides).collect()
}

/// Whether some element is set in one bus, and set or unset in another, now or a step ago.
fn overlaps(groups: &[Term]) -> Vec<Term> {
    let buses = Vec::from_iter(groups.iter().filter(|group| group.width() > 1));
    let mut tests = Vec::new();
    for first in &buses {
        for &bus in buses.iter().filter(|bus| bus.width() == first.width()) {
            for second in [
                bus.clone(),
                bus.negated(0.5),
                delayed(bus),
                delayed(bus).negated(0.5),
            ] {
                let name = format!("{} & {}", first.name, second.name);
                tests.push(
                    first
                        .combined(&second, name, 0.0, |one, other| Ltl::all([one, other]))
                        .any(QUANTIFIER),
                );
            }
        }
    }
    tests
}

/// Vectors with at most one element set, which mark a place on every bus of their width.
pub fn pointers(selector: &Term) -> [Term; 3] {
    let selector = Term {
        cost: POINTER,
        ..selector.clone()
    };
    let last = last_set(&selector);
    // The last element must be marked in the first step too.
    let mut before = last.previous(0.0);
    let others = Ltl::any(before.formulas[..last.width() - 1].to_vec());
    before.formulas[last.width() - 1] = others.negated();
    [selector.previous(0.0), before, selector]
}

/// What the marked element of the vector is and sees.
fn at_pointer(pointer: &Term, vector: &Term) -> Vec<Term> {
    budget::checkpoint();
    let mut tests = Vec::new();
    if pointer.stage == Stage::Past || vector.stage != Stage::Past {
        for view in [vec![vector.clone()], neighbours(vector)].concat() {
            let name = format!("{} at {}", view.name, pointer.name);
            let test = pointer
                .combined(&view, name, 0.0, |marked, seen| Ltl::all([marked, seen]))
                .any(0.0);
            // One latch for the whole test is less memory than one for each element.
            tests.extend((pointer.stage != Stage::Past).then(|| test.previous(DELAY)));
            tests.push(test);
        }
    }
    tests
}
