//! How much work goes into making a machine or a circuit smaller.

use crate::backend::Refutation;
use crate::model::{Effort, Options};
use boundsynth_data::budget::Work;
use boundsynth_data::{Player, tuning};

fn time_limit(options: &Options) -> Work {
    options.timeout.map_or(Work::UNLIMITED, Work::of)
}

/// For each of the two improvers, which on one core share the time.
fn per_improver(options: &Options, work: Work) -> Work {
    if options.threads > 1 { work } else { work / 2 }
}

/// At normal effort: so much work, or that part of the time limit if it is less.
fn normal(options: &Options, player: Player, at_most: Work, parts_of_limit: usize) -> Work {
    let work = per_improver(options, at_most.min(time_limit(options) / parts_of_limit));
    match player {
        Player::System => work,
        Player::Environment => work / tuning::counter_strategy_discount(),
    }
}

/// When shrinking is done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Once any machine is checked. A smaller one may be checked much sooner.
    AnyChecked,
    /// When the allowances are used up.
    Small,
    /// When the size is proved least.
    Least,
}

/// How much each step on a machine may spend, counted from the start of the first.
pub struct MachineEffort {
    pub aim: Aim,
    pub redirecting: Work,
    pub solving: Work,
    /// What it means when the solver rules a size out.
    pub refutation: Refutation,
}

impl MachineEffort {
    pub fn new(options: &Options, player: Player, minimize: bool) -> MachineEffort {
        let aim = match player {
            _ if !options.witness => Aim::AnyChecked,
            _ if minimize => Aim::Least,
            _ if options.effort == Effort::Low => Aim::AnyChecked,
            _ => Aim::Small,
        };
        let allowance = |at_most, parts_of_limit| match options.effort {
            Effort::Max if options.witness => time_limit(options).min(tuning::greatest_shrinking()),
            _ => normal(options, player, at_most, parts_of_limit),
        };
        let shows_lower_bound = aim != Aim::AnyChecked && player == Player::System;
        MachineEffort {
            aim,
            redirecting: allowance(tuning::redirecting(), tuning::redirecting_parts_of_limit()),
            solving: match aim {
                Aim::Least => Work::UNLIMITED,
                _ => allowance(tuning::shrinking(), tuning::shrinking_parts_of_limit()),
            },
            refutation: Refutation::decisive_if(
                aim == Aim::Least || options.certify && shows_lower_bound,
            ),
        }
    }
}

/// How much one improver may spend on a circuit.
#[derive(Default)]
pub struct CircuitEffort {
    pub total: Work,
    /// What the steps before the rewiring take their parts of.
    pub scale: Work,
    /// So many starts in a row may gain nothing.
    pub fruitless_starts: usize,
}

impl CircuitEffort {
    pub fn new(options: &Options, player: Player) -> CircuitEffort {
        let total = normal(
            options,
            player,
            tuning::rewiring(),
            tuning::rewiring_parts_of_limit(),
        );
        match options.effort {
            Effort::Normal if options.witness => CircuitEffort {
                total,
                scale: total,
                fruitless_starts: 1,
            },
            Effort::Max if options.witness => CircuitEffort {
                total: Work::UNLIMITED,
                scale: per_improver(
                    options,
                    time_limit(options).min(tuning::greatest_circuit_scale()) / 2,
                ),
                fruitless_starts: tuning::fruitless_starts(),
            },
            _ => CircuitEffort::default(),
        }
    }
}
