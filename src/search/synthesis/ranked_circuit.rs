//! A circuit for a formula, also where the model check of the engines' circuit takes too long.
//!
//! The circuit that is read off a ranking is checked against that ranking, with no search. It cannot be
//! rewired without losing that, so it only stands in for the other.

use super::answer;
use crate::model::{Answer, Decision, Effort, Phase, Problem, Verdict, Witness};
use crate::runtime::{Context, Portfolio, PortfolioResult, Share};
use crate::search::verification;
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::tuning;
use boundsynth_games::{CertifyingGame, Method};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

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

/// The ranked circuit is the answer once both it and the end of the wait for a smaller one have come.
struct StandIn<'a> {
    context: &'a Context,
    ranked: OnceLock<Answer>,
    is_overdue: AtomicBool,
}

impl StandIn<'_> {
    fn search(&self, problem: &Problem) -> Option<Finished> {
        let is_needed = || self.context.published().is_none();
        let found = is_needed().then(|| by_either_game(self.context, problem))?;
        let Finished { answer } = found.filter(|_| is_needed())?;
        self.context.publish(answer.clone());
        _ = self.ranked.set(answer);
        self.if_due()
    }

    fn end_wait(&self) -> Option<Finished> {
        self.is_overdue.store(true, SeqCst);
        self.if_due()
    }

    /// Once another circuit has been checked, its search is left to end.
    fn if_due(&self) -> Option<Finished> {
        let answer = self
            .ranked
            .get()
            .filter(|_| self.is_overdue.load(SeqCst))?
            .clone();
        Arc::ptr_eq(&self.context.published()?.witness, &answer.witness)
            .then_some(Finished { answer })
    }
}

pub fn with_circuit(context: &Context, problem: &Problem) -> Decision {
    let stand_in = StandIn {
        context,
        ranked: OnceLock::new(),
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
    // A machine has no gates yet, and is taken to give the smaller circuit.
    let size = |own: &&Answer| own.latches().unwrap_or(0) + own.gates().unwrap_or(0);
    stand_in
        .ranked
        .get()
        .map_or(&answer, |ranked| {
            std::cmp::min_by_key(&answer, ranked, size)
        })
        .decision()
}

/// The game that is solved first stops the other. The first gives the smaller circuit as a rule.
fn by_either_game(context: &Context, problem: &Problem) -> Option<Finished> {
    let games = [(); 2].map(|()| Budget::default().child());
    let mut portfolio = Portfolio::new(context, problem);
    let methods = [
        (Method::TransitionRelation, Share::Full),
        (
            Method::EmersonLei,
            Share::After(tuning::second_ranking_wait()),
        ),
    ];
    for (place, (method, share)) in methods.into_iter().enumerate() {
        let (own, other) = (&games[place], &games[1 - place]);
        portfolio.add(share, move |problem| {
            let answer = budget::also_under(own, || by_ranking(context, problem, method, other));
            Some(Finished { answer })
        });
    }
    portfolio.run().map(|(_, finished)| finished)
}

fn by_ranking(context: &Context, problem: &Problem, method: Method, rival: &Budget) -> Answer {
    context.progress("ranked circuit", "solving");
    let solve = || {
        let game = CertifyingGame::new(method, &problem.property, &[], &problem.alphabet);
        game.ranked_strategy(|| {
            budget::checkpoint();
            rival.cancel();
        })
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
