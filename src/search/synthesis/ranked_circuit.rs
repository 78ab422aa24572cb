//! A circuit for a formula, also where the model check of the engines' circuit takes too long.
//!
//! The circuit that is read off a ranking is checked against that ranking, with no search. It cannot be
//! rewired without losing that, so it only stands in for the other.

use super::answer;
use crate::model::{Answer, Decision, Effort, Phase, Problem, Verdict, Witness};
use crate::runtime::{Context, Portfolio, PortfolioResult, Share, locked};
use crate::search::verification;
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::tuning;
use boundsynth_games::{CertifyingGame, Method};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

#[derive(Clone)]
struct Finished {
    answer: Answer,
}

boundsynth_data::portable!(Finished { ; answer });

impl PortfolioResult for Finished {
    fn is_yes(&self) -> bool {
        self.answer.verdict() == Verdict::Realizable
    }
}

/// The games that give a ranking. The first is the faster as a rule, but either may have a far smaller circuit.
const METHODS: [Method; 2] = [Method::TransitionRelation, Method::EmersonLei];

/// A machine has no gates yet, and is taken to give the smaller circuit.
fn size(answer: &Answer) -> usize {
    answer.latches().unwrap_or(0) + answer.gates().unwrap_or(0)
}

/// The ranked circuit is the answer once both it and the end of the wait for a smaller one have come.
struct StandIn<'a> {
    context: &'a Context,
    ranked: Mutex<Option<Answer>>,
    is_overdue: AtomicBool,
}

impl StandIn<'_> {
    fn search(&self, problem: &Problem) -> Option<Finished> {
        let (first, Finished { answer }) = self
            .is_needed()
            .then(|| by_either_game(self.context, problem))??;
        self.offer(answer);
        if self.is_needed() && self.if_due().is_none() {
            let other = || by_ranking(self.context, problem, METHODS[1 - first], || ());
            self.offer(budget::attempt(tuning::second_ranking(), other).ok()?);
        }
        self.if_due()
    }

    fn is_needed(&self) -> bool {
        self.has_no_rival(&locked(&self.ranked))
    }

    /// Once another circuit has been checked, its search is left to end.
    fn has_no_rival(&self, ranked: &Option<Answer>) -> bool {
        self.context.published().is_none_or(|published| {
            ranked
                .iter()
                .any(|own| Arc::ptr_eq(&own.witness, &published.witness))
        })
    }

    fn offer(&self, answer: Answer) {
        let mut ranked = locked(&self.ranked);
        let is_smallest = ranked.iter().all(|own| size(&answer) < size(own));
        if is_smallest && self.has_no_rival(&ranked) {
            self.context.publish(answer.clone());
            *ranked = Some(answer);
        }
    }

    fn end_wait(&self) -> Option<Finished> {
        self.is_overdue.store(true, SeqCst);
        self.if_due()
    }

    fn if_due(&self) -> Option<Finished> {
        let answer = locked(&self.ranked).clone()?;
        (self.is_overdue.load(SeqCst) && self.is_needed()).then_some(Finished { answer })
    }
}

pub fn with_circuit(context: &Context, problem: &Problem) -> Decision {
    let stand_in = StandIn {
        context,
        ranked: Mutex::default(),
        is_overdue: AtomicBool::new(false),
    };
    let patience = match context.options.effort {
        Effort::Low => Work::NONE,
        Effort::Normal => tuning::smaller_circuit_wait(),
        Effort::Max => Work::UNLIMITED,
    };
    let wait = tuning::ranked_circuit_wait();
    let mut portfolio = Portfolio::new(context, problem);
    portfolio.add(Share::Full, |problem| {
        let answer = Answer::new(answer::with_witness(context, problem), &problem.alphabet);
        Some(Finished { answer })
    });
    portfolio.add(Share::After(wait), |problem| stand_in.search(problem));
    portfolio.add(Share::After(wait.max(patience)), |_| stand_in.end_wait());
    let Some((_, Finished { answer })) = portfolio.run() else {
        budget::give_up("no circuit was found")
    };
    let ranked = locked(&stand_in.ranked).take();
    let smaller = ranked.filter(|own| size(own) < size(&answer));
    smaller.unwrap_or(answer).decision()
}

/// The game that is solved first stops the other. Its place in [`METHODS`] comes with the answer.
fn by_either_game(context: &Context, problem: &Problem) -> Option<(usize, Finished)> {
    let games = METHODS.map(|_| Budget::default().child());
    let shares = [Share::Full, Share::After(tuning::second_ranking())];
    let mut portfolio = Portfolio::new(context, problem);
    for (place, method) in METHODS.into_iter().enumerate() {
        let (own, other) = (&games[place], &games[1 - place]);
        let stop_other = || {
            budget::checkpoint();
            other.cancel();
        };
        portfolio.add(shares[place], move |problem| {
            let answer =
                budget::also_under(own, || by_ranking(context, problem, method, stop_other));
            Some(Finished { answer })
        });
    }
    portfolio.run()
}

fn by_ranking(
    context: &Context,
    problem: &Problem,
    method: Method,
    when_solved: impl FnOnce(),
) -> Answer {
    context.progress("ranked circuit", "solving");
    let solve = || {
        let game = CertifyingGame::new(method, &problem.property, &[], &problem.alphabet);
        game.ranked_strategy(when_solved)
    };
    let strategy = context.timed(Phase::Game, solve);
    context.progress("ranked circuit", "checking");
    let result = context.timed(Phase::Checking, || {
        problem.checker().ranked_strategy(&strategy)
    });
    let (controller, confirmation) =
        result.unwrap_or_else(|objection| verification::refuse(objection));
    let mut decision = problem
        .bounds
        .decision(controller.player, Witness::None)
        .resting_on(confirmation);
    decision.controller = Some(controller);
    let note =
        "no smaller circuit could be checked in time; `--effort max` goes on looking for one";
    Answer::new(decision.noting(note), &problem.alphabet)
}
