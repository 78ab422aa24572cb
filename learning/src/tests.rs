//! Random specifications and examples. The checker judges each machine, and brute force what is
//! said of its edges.

use crate::{Shield, grafting, guesses, rules};
use boundsynth_automata::Goal;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_checker::Checker;
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Alphabet, Bdd, Hints, Ltl, Machine, Player, Property, Trace, TraceStep};
use boundsynth_games::WinningRegion;
use fastrand::Rng;

fn random_trace(random: &mut Rng) -> Trace {
    let length = random.usize(1..4);
    let mut side = |vars: [u32; 2]| {
        let literals = vars.map(|var| (random.u8(..5) > 0).then(|| (var, random.bool())));
        Bdd::cube(literals.into_iter().flatten())
    };
    let steps = (0..length)
        .map(|_| TraceStep {
            inputs: side([0, 1]),
            outputs: side([2, 3]),
        })
        .collect();
    Trace {
        steps,
        wanted: random.u8(..5) > 0,
        line: 1,
        origin: None,
    }
}

/// Calls `judge` on each random problem whose examples can be followed, and returns how many got a
/// machine, of how many.
fn for_learned_machines(
    mut judge: impl FnMut(&Checker, &mut Shield, &rules::Learned),
) -> (usize, usize) {
    let mut random = Rng::with_seed(1);
    let (mut learned, mut possible) = (0, 0);
    for round in 0..900 {
        let first = [Player::Environment, Player::Environment, Player::System][round % 3];
        let alphabet = Alphabet::numbered(2, 2, first);
        let has_assumption = round % 2 == 0;
        let mut formula = Ltl::random_with_past(&mut random, 4, 2 + round % 8);
        if round % 5 < 2 {
            let recurring = |_| {
                Ltl::random_with_past(&mut random, 4, 5)
                    .unary(Unary::Eventually)
                    .unary(Unary::Always)
            };
            formula = Ltl::all((0..2).map(recurring));
        }
        if has_assumption {
            formula = Ltl::random_with_past(&mut random, 4, 4).implying(formula);
        }
        let property = Property::from(formula);
        let traces = (0..round % 4).map(|_| random_trace(&mut random)).collect();
        let hints = Hints {
            traces,
            ..Hints::default()
        };
        let Some(region) = WinningRegion::new(&Goal::new(&property, &alphabet), &alphabet) else {
            continue;
        };
        let tree = PrefixTree::new(&hints.traces);
        let mut shield = Shield::new(&region, &tree, has_assumption);
        possible += usize::from(shield.wins(shield.start()));
        if let Some(result) = rules::learn(&mut shield, &property.formula, &hints.traces, true) {
            learned += 1;
            let checker = Checker {
                alphabet: &alphabet,
                property: &property,
                hints: &hints,
                state_labelled: false,
            };
            judge(&checker, &mut shield, &result);
        }
    }
    (learned, possible)
}

#[test]
fn rules_nearly_always_become_a_machine_and_that_is_always_right() {
    let mut mended = 0;
    let (learned, possible) = for_learned_machines(|checker, _, learned| {
        assert!(
            checker.machine(&learned.machine, None, None).is_ok(),
            "{:?} {:?}",
            checker.property,
            checker.hints.traces
        );
        mended += usize::from(learned.has_detours);
    });
    assert!(
        possible > 200 && learned * 100 >= possible * 90 && mended > 10,
        "{learned} of {possible}, {mended} mended"
    );
}

/// Whether some machine wins and follows the traces, by the game that has them in its arena.
fn can_follow(checker: &Checker, traces: &[Trace]) -> bool {
    let goal =
        Goal::new(checker.property, checker.alphabet).and([PrefixTree::new(traces).automaton()]);
    WinningRegion::new(&goal, checker.alphabet).is_some()
}

#[test]
fn each_answer_that_a_query_offers_can_be_followed() {
    let mut answers = 0;
    for_learned_machines(|checker, shield, learned| {
        let shown = vec![Bdd::FALSE; learned.machine.states()];
        for steps in guesses::queries(shield, &learned.machine, &shown, &learned.rivals, 2) {
            let last = &steps[steps.len() - 1];
            assert!(last.outputs.len() > 1);
            let played = steps.iter().map(|step| TraceStep {
                inputs: step.input,
                outputs: step.outputs[0],
            });
            let mut trace = Trace {
                steps: played.collect(),
                wanted: true,
                line: 1,
                origin: None,
            };
            for &output in &last.outputs {
                trace.steps[steps.len() - 1].outputs = output;
                assert!(can_follow(
                    checker,
                    &[&checker.hints.traces[..], &[trace.clone()]].concat()
                ));
                answers += 1;
            }
        }
    });
    assert!(answers > 500, "{answers}");
}

#[test]
fn no_machine_answers_a_forced_first_input_otherwise() {
    let mut forced = 0;
    for_learned_machines(|checker, shield, learned| {
        let possible = !shield.choices(&shield.start().state).impossible;
        let inputs = guesses::forced_inputs(shield, &learned.machine)[0] & possible;
        for input in inputs.valuations(&checker.alphabet.inputs.vars) {
            let steps = vec![TraceStep {
                inputs: input,
                outputs: !learned.machine.moves(0).given(input),
            }];
            assert!(!can_follow(
                checker,
                &[Trace {
                    steps,
                    wanted: true,
                    line: 1,
                    origin: None
                }]
            ));
            forced += 1;
        }
    });
    assert!(forced > 0);
}

#[test]
fn a_part_of_a_machine_grafted_onto_it_behaves_like_it() {
    let mut random = Rng::with_seed(1);
    let alphabet = Alphabet::numbered(2, 2, Player::Environment);
    for states in (1..6).cycle().take(200) {
        let edge = |read| {
            (
                alphabet.inputs.code(read) & alphabet.outputs.code(random.usize(..4)),
                random.usize(..states),
            )
        };
        let table = Vec::from_iter((0..4 * states).map(|cell| cell % 4).map(edge));
        let complete = Machine::explore(Player::System, [0], |state| {
            table[4 * state..][..4].to_vec()
        });
        let kept = Vec::from_iter(
            (0..complete.states()).map(|_| Bdd::literal(random.u32(..2), random.bool())),
        );
        let partial = complete.rebuilt(|state| {
            complete.edges[state]
                .iter()
                .map(|edge| (edge.moves & kept[state], edge.target))
                .collect()
        });
        let grafted = grafting::grafted(&partial, &complete, &alphabet).unwrap();
        assert!(grafted.states() <= complete.states());
        let hints = Hints {
            partial: Some(partial),
            ..Hints::default()
        };
        assert!(
            boundsynth_checker::broken_trace(&complete, &grafting::all_traces(&hints, &alphabet))
                .is_none()
        );
        let both = grafted.clone().beside(&complete);
        assert!(
            (0..both.states())
                .all(|state| alphabet.role(Player::System).can_force(both.moves(state)))
        );
        let checker = Checker {
            alphabet: &alphabet,
            property: &Property::anything(),
            hints: &hints,
            state_labelled: false,
        };
        assert!(checker.machine(&grafted, None, None).is_ok());
    }
}
