//! Shrinks a winning machine by sending the edges into a state elsewhere, wherever the goal allows
//! it.
//!
//! Unlike merging, this may give the machine new plays. Each change is model checked on the
//! [`Product`] with the automaton of lost plays, and is kept only if the machine still wins.

use super::merging::without_bisimilar;
use super::product::{Product, Redirection};
use crate::Buchi;
use boundsynth_data::Machine;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;

/// In which order the states are tried. Neither is always better.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    EarliestFirst,
    LatestFirst,
}

/// Where the edges into one state may go. Separate targets free more states, but tie the others up,
/// so they come second.
#[derive(Clone, Copy, PartialEq)]
enum Targets {
    Common,
    Separate,
}

/// The smallest machine found within the allowance that still avoids the violations. Names are lost.
pub fn redirected(
    mut machine: Machine,
    violations: &Buchi,
    order: Order,
    allowance: Work,
) -> Machine {
    let end = budget::spent() + allowance;
    let mut targets = Targets::Common;
    loop {
        // The product outlives a sweep that uses up the allowance, with the changes that were kept.
        let mut product = None;
        let ended = budget::attempt(end - budget::spent(), || {
            let product = product.insert(Product::new(&machine, violations));
            if sweep(product, order, targets) == 0 && targets == Targets::Common {
                targets = Targets::Separate;
                sweep(product, order, targets);
            }
        });
        let changed = product.map(|product| without_bisimilar(&product.machine()));
        let Some(smaller) = changed.filter(|changed| changed.states() < machine.states()) else {
            return machine;
        };
        machine = smaller;
        if ended.is_err() {
            return machine;
        }
    }
}

/// Tries to do without each state, and returns how many have gone.
fn sweep(product: &mut Product, order: Order, targets: Targets) -> usize {
    let mut states = Vec::from_iter(0..product.machine_states());
    if order == Order::LatestFirst {
        states.reverse();
    }
    let mut removed = 0usize;
    for state in states {
        budget::checkpoint();
        if product.is_in_use(state)
            && (redirect_together(product, state)
                || targets == Targets::Separate && redirect_separately(product, state))
        {
            removed += 1;
            // Pairs that are gone only hinder, but finding them takes a walk through the whole
            // product.
            if removed.is_multiple_of(
                product
                    .machine_states()
                    .div_ceil(tuning::product_refreshes()),
            ) {
                product.forget_unreached();
            }
        }
    }
    removed
}

fn redirect_together(product: &mut Product, state: usize) -> bool {
    let edges = product.entering(state);
    let substitutes: Vec<usize> = product
        .substitutes(state, &edges)
        .take(tuning::substitutes())
        .collect();
    substitutes.into_iter().any(|target| {
        let changes: Vec<Redirection> = edges
            .iter()
            .map(|&edge| Redirection { edge, target })
            .collect();
        product.try_redirect(state, &changes)
    })
}

/// In each attempt, every edge goes to its next substitute.
fn redirect_separately(product: &mut Product, state: usize) -> bool {
    let mut options: Vec<Vec<Redirection>> = Vec::new();
    for edge in product.entering(state) {
        let edges = [edge];
        let own = Vec::from_iter(
            product
                .substitutes(state, &edges)
                .take(tuning::substitutes())
                .map(|target| Redirection { edge, target }),
        );
        if own.is_empty() {
            return false;
        }
        options.push(own);
    }
    let attempts = options.iter().map(Vec::len).max().unwrap_or(0);
    (0..attempts).any(|attempt| {
        let changes: Vec<Redirection> =
            options.iter().map(|own| own[attempt % own.len()]).collect();
        product.try_redirect(state, &changes)
    })
}
