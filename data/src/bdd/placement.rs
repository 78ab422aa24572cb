//! Fits further variables into an order that is known to be good.

use super::guard::Var;
use crate::budget::{self, Work};
use crate::tuning;

/// A variable in more groups counts less in each.
const FEW_GROUPS: f64 = 6.0;

/// An order of the variables below `count`. The `known` ones keep theirs, and each other goes to the
/// centre of the groups that it is in.
pub fn order_around(known: &[Var], count: usize, groups: &[Vec<Var>]) -> Vec<Var> {
    let mut places = places_in(known, count);
    let open = Vec::from_iter((0..count).filter(|&var| places[var].is_none()));
    for _ in 0..tuning::placement_rounds() {
        move_to_centres(&mut places, &open, groups);
    }
    sorted(&places)
}

/// Lets all variables move, for as long as that draws the groups closer together (Aloul, Markov and
/// Sakallah, *FORCE*).
pub fn tightened(mut order: Vec<Var>, groups: &[Vec<Var>]) -> Vec<Var> {
    let all = Vec::from_iter(0..order.len());
    let (mut best, mut least_span) = (order.clone(), span(&order, groups));
    for _ in 0..tuning::tightening_rounds() {
        let mut places = places_in(&order, order.len());
        move_to_centres(&mut places, &all, groups);
        order = sorted(&places);
        let own_span = span(&order, groups);
        if own_span < least_span {
            (best, least_span) = (order.clone(), own_span);
        }
    }
    best
}

fn places_in(order: &[Var], count: usize) -> Vec<Option<f64>> {
    let mut places = vec![None; count];
    for (place, &var) in order.iter().enumerate() {
        places[var as usize] = Some(place as f64);
    }
    places
}

/// What has no place comes first.
fn sorted(places: &[Option<f64>]) -> Vec<Var> {
    let place = |var: Var| places[var as usize].unwrap_or(-1.0);
    let mut order = Vec::from_iter(0..places.len() as Var);
    order.sort_by(|&first, &second| place(first).total_cmp(&place(second)));
    order
}

/// The sum of the distances between the first and the last member of each group.
fn span(order: &[Var], groups: &[Vec<Var>]) -> f64 {
    let places = places_in(order, order.len());
    let of_group = |group: &Vec<Var>| {
        let own = || group.iter().filter_map(|&var| places[var as usize]);
        own().fold(0.0, f64::max) - own().fold(order.len() as f64, f64::min)
    };
    groups.iter().map(of_group).sum()
}

/// Small groups count more, and so do members of few groups: a clock or a mode that everything reads
/// says little about where a latch belongs.
fn move_to_centres(places: &mut [Option<f64>], movable: &[usize], groups: &[Vec<Var>]) {
    let mut memberships = vec![0.0f64; places.len()];
    for &var in groups.iter().flatten() {
        memberships[var as usize] += 1.0;
    }
    let mut means = vec![Mean::default(); places.len()];
    for group in groups.iter().filter(|group| group.len() > 1) {
        budget::spend(Work::nanos(10) * group.len());
        let mut centre = Mean::default();
        for &var in group {
            centre.add(
                places[var as usize],
                memberships[var as usize].max(FEW_GROUPS).powi(-2),
            );
        }
        for &var in group {
            means[var as usize].add(centre.value(), (group.len() as f64).powi(-2));
        }
    }
    for &var in movable {
        places[var] = means[var].value().or(places[var]);
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    weight: f64,
}

impl Mean {
    fn add(&mut self, value: Option<f64>, weight: f64) {
        if let Some(value) = value {
            self.sum += value * weight;
            self.weight += weight;
        }
    }

    fn value(self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}
