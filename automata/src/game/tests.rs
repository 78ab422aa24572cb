//! The methods that only large games reach, on small random ones.

use super::arena::Arena;
use super::extraction::Extraction;
use super::invariants::Delaying;
use super::{Wanted, WinningRegion, decompose, regions, solve, zielonka};
use crate::{Goal, reduction};
use boundsynth_checker as checker;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::{Alphabet, Bdd, Ltl, Machine, Player, Property};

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

fn assert_wins(machine: &Machine, property: &Property, alphabet: &Alphabet) {
    let decided = machine.decided(alphabet);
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
        let victory = zielonka::solve(&arena, Wanted::Strategy);
        let (plan, winner) = (&*victory.plan, victory.winner);
        let extraction = Extraction {
            arena: &arena,
            plan,
            winner,
            entries: &[],
            may_solve_again: true,
        };
        if let Some(machine) = extraction.forgetful_machine() {
            assert_wins(&machine, &property, &alphabet);
            forgetful += 1;
        }
        assert_wins(
            &regions::extract(&arena, plan, winner, &[], 1000),
            &property,
            &alphabet,
        );
    }
    assert!(forgetful >= 10, "{forgetful}");
}

#[test]
fn separated_histories_lead_a_winning_machine_to_different_states() {
    for (property, alphabet) in random_games(2, 400) {
        let goal = Goal::new(&property, &alphabet);
        let Some(region) = WinningRegion::new(&goal, &alphabet) else {
            continue;
        };
        let strategy = solve((&goal).into(), &alphabet, Wanted::Strategy)
            .strategy()
            .unwrap();
        let machine = reduction::compacted(&strategy, &alphabet);
        let step = |state: usize, input: &Bdd| {
            machine.edges[state]
                .iter()
                .find(|edge| edge.moves.meets(*input))
                .unwrap()
                .target
        };
        let histories = region.separated_histories();
        let ends = histories.iter().map(|history| history.iter().fold(0, step));
        assert_eq!(
            ends.collect::<std::collections::BTreeSet<_>>().len(),
            histories.len(),
            "{property:?}"
        );
    }
}

#[test]
fn a_delay_of_four_steps_separates_sixteen_histories() {
    let alphabet = Alphabet::numbered(1, 1, Player::Environment);
    let later = (0..4).fold(Ltl::signal(1), |output, _| output.unary(Unary::Next));
    let property = Property::from(
        later
            .binary(Binary::Iff, Ltl::signal(0))
            .unary(Unary::Always),
    );
    let region = WinningRegion::new(&Goal::new(&property, &alphabet), &alphabet).unwrap();
    assert_eq!(region.separated_histories().len(), 16);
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
        let cover = OutputLanguage {
            language,
            outputs: alphabet.outputs.letters(4),
        };
        let region = WinningRegion::new(&Goal::new(&property, &alphabet), &alphabet);
        if let Some(machine) = region.and_then(|region| region.covering(&cover)) {
            assert_wins(&machine, &property, &alphabet);
            assert_eq!(
                checker::missing_word(&machine.decided(&alphabet), &cover),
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
