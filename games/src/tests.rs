//! The methods that only large games reach, on small random ones.

use crate::arena::decompose;
use crate::arena::invariants::Delaying;
use crate::arena::symbolic::Arena;
use crate::extract::machine::Extraction;
use crate::extract::regions;
use crate::solve::zielonka;
use crate::{Method, SolvedGame, Wanted, WinningRegion};
use boundsynth_automata::reduction::Order;
use boundsynth_automata::{Goal, reduction};
use boundsynth_checker as checker;
use boundsynth_circuits::Rewirer;
use boundsynth_data::budget::Work;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::ltl::{Unary, Words};
use boundsynth_data::{Alphabet, Controller, Labelling, Ltl, Machine, Player, Property};

/// Formulas over two inputs and two outputs, with either player first.
fn random_games(seed: u64, count: usize) -> impl Iterator<Item = (Property, Alphabet)> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(move |number| {
        let first = if number % 3 == 0 {
            Player::System
        } else {
            Player::Environment
        };
        (
            Property::from(Ltl::random(&mut random, 4, 9)),
            Alphabet::numbered(2, 2, first),
        )
    })
}

fn solved<'a>(goal: &Goal, alphabet: &'a Alphabet) -> SolvedGame<'a> {
    SolvedGame::new(
        Method::suited_to(goal),
        goal.into(),
        alphabet,
        Wanted::Strategy,
    )
}

fn assert_wins(machine: &Machine, property: &Property, alphabet: &Alphabet) {
    let decided = machine.determinized(alphabet);
    let role = alphabet.role(machine.player);
    assert!((0..decided.states()).all(|state| role.can_force(decided.moves(state))));
    assert_eq!(
        checker::lost_play(&decided, property, alphabet),
        None,
        "{property:?}"
    );
}

#[test]
fn regions_and_forgetful_games_give_winning_machines() {
    let mut forgetful = 0;
    for (property, alphabet) in random_games(1, 600) {
        let (circuit, condition) = decompose::decompose(
            (&Goal::new(&property, &alphabet)).into(),
            Delaying::WideInvariants,
        );
        let arena = Arena::new(&circuit, &condition, &alphabet);
        let victory = zielonka::solve_by(
            &arena,
            &arena,
            zielonka::Extent::InitialState,
            Wanted::Strategy,
        );
        let (strategy, winner) = (&*victory.strategy, victory.winner);
        let extraction = Extraction {
            arena: &arena,
            strategy,
            winner,
            entries: &[],
            may_solve_again: true,
        };
        if let Some(machine) = extraction.forgetful_machine() {
            assert_wins(&machine, &property, &alphabet);
            forgetful += 1;
        }
        assert_wins(
            &regions::extract(&arena, strategy, winner, &[], 1000),
            &property,
            &alphabet,
        );
    }
    assert!(forgetful >= 10, "{forgetful}");
}

#[test]
fn a_covering_machine_wins_and_has_every_word() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut covered = 0;
    for (property, alphabet) in random_games(3, 600) {
        let language = Language {
            labels: vec![String::new(); 4],
            names: vec![String::new(); 5],
            label: (0..5).map(|_| random.usize(..4)).collect(),
            next: (0..5)
                .map(|_| (0..5).filter(|_| random.bool()).collect())
                .collect(),
        };
        let cover = OutputLanguage::from_root(&language, alphabet.outputs.letters(4));
        let region = WinningRegion::new(&Goal::new(&property, &alphabet), &alphabet);
        if let Some(machine) = region.and_then(|region| region.covering(&cover)) {
            assert_wins(&machine, &property, &alphabet);
            assert_eq!(
                checker::missing_word(&machine.determinized(&alphabet), &cover),
                None
            );
            covered += 1;
        }
    }
    assert!(covered >= 100, "{covered}");
}

#[test]
fn invariants_over_the_present_share_one_latch() {
    let exclusions = (0..8).flat_map(|one| (0..one).map(move |other| [one, other]));
    let never_both = |pair: [u32; 2]| {
        let both = Ltl::all(pair.map(Ltl::signal));
        both.negated().unary(Unary::Always)
    };
    let property = Property::from(Ltl::all(exclusions.map(never_both)));
    let goal = Goal::new(&property, &Alphabet::numbered(0, 8, Player::Environment));
    let (circuit, _) = decompose::decompose((&goal).into(), Delaying::WideInvariants);
    assert_eq!(circuit.latches.len(), 1);
}

#[test]
fn the_circuits_of_strategies_win_before_and_after_rewiring() {
    let mut random = fastrand::Rng::with_seed(16);
    let mut saved = 0;
    for round in 0..600 {
        let alphabet = Alphabet::numbered(2, 2, [Player::Environment, Player::System][round % 2]);
        let conjuncts = [(); 2].map(|()| {
            Ltl::random_with_past(&mut random, 3 + u32::from(round % 5 > 0), 3 + round % 9)
        });
        let mut property = Property::from(Ltl::all(conjuncts));
        if round % 5 == 0 {
            property.words = Words::Finite { alive: 3 };
        }
        let goal = Goal::new(&property, &alphabet);
        let solution = solved(&goal, &alphabet);
        let effort = [Work::NONE, Work::UNLIMITED][round % 3 % 2];
        let extracted = solution.circuit(effort).unwrap();
        let mut rewirer = Rewirer::new(&extracted.monitor, &extracted.circuit, Vec::new(), 0);
        assert!(rewirer.starts_winning(), "{property:?}");
        rewirer.run(Work::millis(2));
        saved += extracted.circuit.size() - rewirer.size();
        for circuit in [extracted.circuit.clone(), rewirer.best()] {
            let controller = Controller {
                player: solution.winner(),
                circuit,
            };
            assert!(!controller.may_look_ahead(&alphabet));
            let machine = controller.machine(&alphabet, usize::MAX);
            assert_eq!(
                checker::lost_play(&machine, &property, &alphabet),
                None,
                "{property:?}"
            );
        }
    }
    assert!(saved > 100, "{saved}");
}

#[test]
fn redirected_machines_still_win_and_some_are_smaller() {
    let mut random = fastrand::Rng::with_seed(5);
    let alphabet = Alphabet::numbered(2, 2, Player::Environment);
    let mut saved = 0;
    for round in 0..1500 {
        let property = Ltl::random(&mut random, 4, 4 + round % 10).into();
        let goal = Goal::new(&property, &alphabet);
        let machine = solved(&goal, &alphabet).machine().determinized(&alphabet);
        let order = if random.bool() {
            Order::EarliestFirst
        } else {
            Order::LatestFirst
        };
        let smaller = reduction::redirected(
            machine.clone(),
            &goal.violations(machine.player),
            order,
            Work::UNLIMITED,
        );
        assert_eq!(
            checker::flawed_state(&smaller, &alphabet, Labelling::Edge),
            None
        );
        assert_eq!(
            checker::lost_play(&smaller, &property, &alphabet),
            None,
            "{goal:?}"
        );
        saved += reduction::without_bisimilar(&machine)
            .states()
            .saturating_sub(smaller.states());
    }
    assert!(saved > 100, "{saved}");
}
