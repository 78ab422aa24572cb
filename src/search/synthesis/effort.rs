//! How much work goes into making a machine smaller.

use crate::backend::Refutation;
use crate::model::{Effort, Options};
use boundsynth_data::Player;
use boundsynth_data::budget::Work;

/// Without `--minimize`, the solver shrinks a machine for this long.
const SOLVING: Allowance = Allowance {
    at_most: Work::millis(1500),
    share_of_time_limit: 6,
};

/// Redirecting edges ends by itself when it gains nothing, so it may take longer.
const REDIRECTING: Allowance = Allowance {
    at_most: Work::millis(5000),
    share_of_time_limit: 2,
};

/// With the greatest effort, so much work without a proof of the minimum counts as no gain.
const PATIENCE: Work = Work::millis(120_000);

/// A counter-strategy gets this share of those allowances.
const SHARE_FOR_ENVIRONMENTS: usize = 8;

struct Allowance {
    at_most: Work,
    share_of_time_limit: usize,
}

impl Allowance {
    /// For each of the two threads, which on one core share the time.
    fn work(&self, options: &Options, player: Player) -> Work {
        let limit = options.timeout.map_or(Work::UNLIMITED, Work::of);
        if options.effort == Effort::Max && options.witness {
            return limit.min(PATIENCE);
        }
        let work = self.at_most.min(limit / self.share_of_time_limit);
        let own = if options.threads > 1 { work } else { work / 2 };
        match player {
            Player::System => own,
            Player::Environment => own / SHARE_FOR_ENVIRONMENTS,
        }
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

/// How much each step may spend, counted from the start of the first.
#[derive(Clone, Copy)]
pub struct Allowances {
    pub aim: Aim,
    pub redirecting: Work,
    pub solving: Work,
    /// What it means when the solver rules a size out.
    pub refutation: Refutation,
}

impl Allowances {
    pub fn new(aim: Aim, options: &Options, player: Player) -> Allowances {
        let shows_lower_bound = aim != Aim::AnyChecked && player == Player::System;
        Allowances {
            aim,
            redirecting: REDIRECTING.work(options, player),
            solving: match aim {
                Aim::Least => Work::UNLIMITED,
                Aim::AnyChecked | Aim::Small => SOLVING.work(options, player),
            },
            refutation: Refutation::decisive_if(
                aim == Aim::Least || options.certify && shows_lower_bound,
            ),
        }
    }

    /// The same, for a thread that has done so much other work before.
    pub fn after(self, done: Work) -> Allowances {
        Allowances {
            redirecting: self.redirecting + done,
            solving: self.solving + done,
            ..self
        }
    }
}
