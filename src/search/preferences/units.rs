//! Groups the outputs, so that a request to one part of a controller is no excuse for another part to move.

use super::requests::{self, Request};
use boundsynth_automata::formula::invariants::StepRelation;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Alphabet, Bdd, Ltl, Var, budget, tuning};

/// Outputs that the guarantees tie together, with all that is asked of them.
#[derive(Default)]
pub struct Unit {
    pub outputs: Vec<Var>,
    pub guarantees: Vec<Ltl>,
    pub requests: Vec<Request>,
    /// For each request that may wait, its place and when the invariants allow its answer.
    pub waiting: Vec<(usize, Ltl)>,
}

/// The disjunction, without repeats.
pub fn any_of(formulas: impl IntoIterator<Item = Ltl>) -> Ltl {
    Ltl::any(Numbering::from_iter(formulas).into_items())
}

/// The connected components of the outputs, where each guarantee joins those that it speaks of.
pub fn units(guarantees: &[Ltl], alphabet: &Alphabet) -> Vec<Unit> {
    let (is_output, width) = (alphabet.output_mask(), alphabet.width() as usize);
    let mut neighbours = vec![Vec::new(); width + guarantees.len()];
    for (node, guarantee) in (width..).zip(guarantees) {
        for var in guarantee
            .signals()
            .iter()
            .map(|&var| var as usize)
            .filter(|&var| is_output[var])
        {
            neighbours[node].push(var);
            neighbours[var].push(node);
        }
    }
    let component = graph::components(neighbours.len(), |node| neighbours[node].iter().copied());
    let places: Numbering<usize> = alphabet
        .outputs
        .vars
        .iter()
        .map(|&var| component[var as usize])
        .collect();
    let mut units = Vec::from_iter(places.iter().map(|_| Unit::default()));
    for &var in &alphabet.outputs.vars {
        units[places
            .find(&component[var as usize])
            .expect("each output has a unit")]
        .outputs
        .push(var);
    }
    for (node, guarantee) in (width..).zip(guarantees) {
        if let Some(place) = places.find(&component[node]) {
            units[place].guarantees.push(guarantee.clone());
        }
    }
    for unit in &mut units {
        unit.find_requests(alphabet);
    }
    units
}

impl Unit {
    fn find_requests(&mut self, alphabet: &Alphabet) {
        self.requests = requests::requests(&self.guarantees, alphabet);
        let places =
            Vec::from_iter((0..self.requests.len()).filter(|&place| {
                self.requests[place].may_wait && !self.requests[place].is_standing()
            }));
        let relation = || {
            budget::attempt(tuning::enabling(), || {
                StepRelation::new(&self.guarantees, alphabet)
            })
            .ok()
        };
        let relation = (!places.is_empty()).then(relation).flatten();
        let enabling = |place: usize| {
            let condition = || {
                relation.as_ref()?.enabling(
                    self.requests[place].answering,
                    alphabet,
                    tuning::enabling_products(),
                )
            };
            let condition = budget::attempt(tuning::enabling(), condition)
                .ok()
                .flatten();
            (place, condition.unwrap_or_else(|| Ltl::constant(true)))
        };
        self.waiting = places.into_iter().map(enabling).collect();
    }

    /// Some request from outside is pending, but for those with this answer.
    pub fn is_busy(&self, excepted: Option<Bdd>) -> Ltl {
        let others = self.requests.iter().filter(|own| {
            own.is_from_outside && !own.is_standing() && Some(own.answering) != excepted
        });
        any_of(others.map(Request::is_pending))
    }
}
