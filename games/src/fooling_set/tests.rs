use super::*;
use crate::{Method, SolvedGoal};
use boundsynth_automata::reduction;
use boundsynth_checker::Checker;
use boundsynth_data::lower_bound::{Continuation, HistoryStep, Separation};
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::{Hints, Labelling, Ltl, Machine, Property};

fn all_sets(
    property: &Property,
    alphabet: &Alphabet,
    environments: Option<OpponentKind>,
) -> Vec<FoolingSet> {
    let mut sets = Vec::new();
    _ = fooling_sets(
        &Goal::new(property, alphabet),
        alphabet,
        environments,
        |set| {
            sets.push(set);
            ControlFlow::Continue(())
        },
    );
    sets
}

fn is_confirmed(
    set: &FoolingSet,
    property: &Property,
    alphabet: &Alphabet,
    environments: Option<OpponentKind>,
) -> bool {
    let checker = Checker {
        alphabet,
        property,
        hints: &Hints::default(),
        state_labelled: environments.is_some_and(|kind| kind.labelling == Labelling::Target),
    };
    checker
        .fooling_set(set, environments.map(|kind| kind.size))
        .is_some()
}

fn winning_machine(property: &Property, alphabet: &Alphabet) -> Option<Machine> {
    let game = SolvedGoal::new(
        Method::EmersonLei,
        &Goal::new(property, alphabet),
        alphabet,
        Wanted::Strategy,
    );
    (game.winner == Player::System).then(|| reduction::compacted(&game.machine(), alphabet))
}

/// Most tie an output to a formula over the inputs, which takes memory.
fn random_problem(random: &mut fastrand::Rng) -> (Property, Alphabet) {
    let first = random
        .choice([Player::System, Player::Environment])
        .unwrap();
    let (of_inputs, output) = (Ltl::random_with_past(random, 2, 6), Ltl::signal(2));
    let formula = match random.usize(..4) {
        0 => Ltl::random_with_past(random, 3, 10),
        1 => of_inputs
            .binary(Binary::Iff, output.unary(Unary::Next))
            .unary(Unary::Always),
        _ => of_inputs.binary(
            Binary::Iff,
            output.unary(Unary::Eventually).unary(Unary::Always),
        ),
    };
    (formula.into(), Alphabet::numbered(2, 1, first))
}

fn delay(steps: usize) -> (Property, Alphabet) {
    let later = (0..steps).fold(Ltl::signal(1), |output, _| output.unary(Unary::Next));
    let formula = later
        .binary(Binary::Iff, Ltl::signal(0))
        .unary(Unary::Always);
    (
        formula.into(),
        Alphabet::numbered(1, 1, Player::Environment),
    )
}

fn small(size: usize, labelling: Labelling) -> OpponentKind {
    OpponentKind {
        player: Player::Environment,
        size,
        labelling,
    }
}

#[test]
fn each_set_is_confirmed_and_no_larger_than_a_winning_machine() {
    let (mut random, mut found) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..600 {
        let (property, alphabet) = &random_problem(&mut random);
        let labelling = Labelling::of(alphabet.role(Player::Environment), random.bool());
        let environments = random.bool().then(|| small(random.usize(1..5), labelling));
        let machine = winning_machine(property, alphabet);
        for set in all_sets(property, alphabet, environments) {
            assert!(
                is_confirmed(&set, property, alphabet, environments),
                "{property:?}"
            );
            assert!(
                machine
                    .as_ref()
                    .is_none_or(|machine| set.histories.len() <= machine.states()),
                "{property:?}"
            );
            found += 1;
        }
    }
    assert!(found > 150, "{found}");
}

#[test]
fn the_checker_confirms_no_pair_that_a_winning_machine_leads_to_one_state() {
    let (mut random, mut confirmed) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..400 {
        let (property, alphabet) = &random_problem(&mut random);
        let Some(machine) = winning_machine(property, alphabet) else {
            continue;
        };
        // `None` if a wait never ends.
        let after = |state: usize, step: &HistoryStep| {
            let taken = |state: usize| {
                machine.edges[state]
                    .iter()
                    .find(|edge| edge.moves.meets(step.letter))
            };
            let edges = std::iter::successors(taken(state), |edge| taken(edge.target));
            let last = edges
                .take(machine.states())
                .find(|edge| edge.moves.meets(step.letter & step.until));
            last.map(|edge| edge.target)
        };
        for _ in 0..10 {
            let word = |random: &mut fastrand::Rng| {
                Vec::from_iter(
                    (0..random.usize(..3)).map(|_| alphabet.inputs.code(random.usize(..4))),
                )
            };
            let histories = [(); 2].map(|()| {
                let letters = word(&mut random);
                let until = |choice| {
                    if choice < 2 {
                        Bdd::literal(2, choice == 0)
                    } else {
                        Bdd::TRUE
                    }
                };
                Vec::from_iter(letters.into_iter().map(|letter| HistoryStep {
                    letter,
                    until: until(random.usize(..8)),
                }))
            });
            let continuation = Continuation {
                stem: word(&mut random),
                tail: alphabet.inputs.code(random.usize(..4)),
            };
            let set = FoolingSet {
                histories: histories.to_vec(),
                separations: vec![Separation {
                    continuation,
                    pairs: vec![(0, 1)],
                }],
            };
            if is_confirmed(&set, property, alphabet, None) {
                let [first, second] =
                    histories.map(|history| history.iter().try_fold(0, after).unwrap());
                assert_ne!(first, second, "{property:?} {set:?}");
                confirmed += 1;
            }
        }
    }
    assert!(confirmed > 50, "{confirmed}");
}

#[test]
fn a_delay_of_four_steps_takes_sixteen_states_and_fewer_against_small_environments() {
    let (property, alphabet) = &delay(4);
    let mut set = all_sets(property, alphabet, None).pop().unwrap();
    assert_eq!(set.histories.len(), 16);
    assert!(is_confirmed(&set, property, alphabet, None));
    let bounded = Some(small(3, Labelling::Source));
    assert!(!is_confirmed(&set, property, alphabet, bounded));
    assert!(
        (2..16).contains(
            &all_sets(property, alphabet, bounded)
                .pop()
                .unwrap()
                .histories
                .len()
        )
    );
    set.separations[0].pairs.pop();
    assert!(!is_confirmed(&set, property, alphabet, None));
}
