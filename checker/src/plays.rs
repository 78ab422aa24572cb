//! Model checking: whether every play of a machine has a property, and whether one word has it.

use crate::product::Plays;
use crate::{automata, conjuncts, cycles, inclusion};
use boundsynth_data::{Alphabet, Lasso, Ltl, Machine, OmegaAutomaton, Player, Property, graph};

/// A play that the machine's player loses.
pub fn lost_play(machine: &Machine, property: &Property, alphabet: &Alphabet) -> Option<Lasso> {
    if machine.player == Player::Environment {
        return play_with(machine, property, alphabet);
    }
    let Property { formula, words, .. } = property;
    let automata = automata::of_property(property);
    let plays = Plays::of(machine, alphabet);
    let rejected = |automaton: &OmegaAutomaton| {
        if automaton.is_deterministic() {
            plays.accepted_by(&[automata::complement(automaton)])
        } else {
            inclusion::rejected_play(machine, automaton, alphabet)
        }
    };
    // The automata go first, so that over finite words the formula is judged on plays that are
    // known to end.
    automata
        .iter()
        .find_map(rejected)
        .or_else(|| conjuncts::play_breaking(machine, formula, *words, alphabet))
}

/// A play of the machine, whoever's it is, that has the property.
pub fn play_with(machine: &Machine, property: &Property, alphabet: &Alphabet) -> Option<Lasso> {
    let (plays, automata) = (
        Plays::of(machine, alphabet),
        automata::of_property(property),
    );
    let satisfying = |part: &Ltl| plays.satisfying(part, property.words, &automata);
    conjuncts::play_meeting(&satisfying, &property.formula, property.words)
}

/// Whether the word has the property.
pub fn meets(word: &Lasso, property: &Property) -> bool {
    word.satisfies_over(property.words, &property.formula)
        && property
            .automata
            .iter()
            .all(|automaton| accepts(automaton, word))
}

/// Whether the product of the automaton with the word has an accepted cycle.
fn accepts(automaton: &OmegaAutomaton, word: &Lasso) -> bool {
    let mut mark_sets = graph::Numbering::default();
    let transitions = graph::Numbering::starting_with((0, automaton.start)).explore(
        |(position, state), nodes| {
            let letters = word.letters[position];
            let taken = automaton.edges[state]
                .iter()
                .filter(|edge| edge.guard.meets(letters));
            let transitions = taken.map(|edge| cycles::Transition {
                letters,
                target: nodes.number((word.after(position), edge.target)) as u32,
                marks: mark_sets.number(edge.marks.clone()) as u32,
                postponed: 0,
            });
            transitions.collect()
        },
    );
    cycles::MarkedGraph {
        transitions,
        mark_sets,
        postponements: vec![Vec::new()],
    }
    .has_accepted_cycle(&automaton.acceptance)
}

/// Whether the machine, which may be partial, has this play.
pub fn is_play_of(machine: &Machine, word: &Lasso) -> bool {
    let step = |at: Option<(usize, usize)>| {
        let (position, state) = at?;
        let mut edges = machine.edges[state].iter();
        let edge = edges.find(|edge| word.letters[position].implies(edge.moves))?;
        Some((word.after(position), edge.target))
    };
    let (visited, _) = graph::orbit(Some((0, 0)), step);
    !visited.contains(&None)
}

/// The one play of two complete machines for different players.
pub fn joint_play(first: &Machine, second: &Machine, alphabet: &Alphabet) -> Lasso {
    let mut letters = Vec::new();
    let (_, loop_start) = graph::orbit((0, 0), |(first_state, second_state): (usize, usize)| {
        let mut pairs = graph::pairs(&first.edges[first_state], &second.edges[second_state]);
        let (a, b) = pairs
            .find(|(a, b)| a.moves.meets(b.moves))
            .expect("complete machines agree on a letter");
        letters.push(alphabet.pick(a.moves & b.moves));
        (a.target, b.target)
    });
    Lasso {
        letters,
        loop_start,
    }
    .shortened()
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::ltl::Unary;
    use boundsynth_data::ltl::Words;
    use boundsynth_data::{Bdd, Ltl, Var};

    #[test]
    fn the_tableau_agrees_with_the_meaning_on_lassos() {
        let mut random = fastrand::Rng::with_seed(3);
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        let anything = Machine::anything(Player::System);
        let all_plays = Plays::of(&anything, &alphabet);
        for round in 0..10_000 {
            let draw = if round % 2 == 0 {
                Ltl::random
            } else {
                Ltl::random_with_past
            };
            let formula = draw(&mut random, 3, 1 + round / 2 % 16);
            let word = Lasso::random(&mut random, 3);
            let found =
                Plays::of(&word.machine(), &alphabet).satisfying(&formula, Words::Infinite, &[]);
            assert_eq!(
                found,
                word.satisfies(&formula).then(|| word.clone().shortened()),
                "{formula:?}"
            );
            let model = all_plays.satisfying(&formula, Words::Infinite, &[]);
            let lazy = conjuncts::play_meeting(
                &|part: &Ltl| all_plays.satisfying(part, Words::Infinite, &[]),
                &formula,
                Words::Infinite,
            );
            assert_eq!(
                lazy.map(|play| play.satisfies(&formula)),
                model.as_ref().map(|_| true),
                "{formula:?}"
            );
            assert!(
                model.map_or(found.is_none(), |model| model.satisfies(&formula)),
                "{formula:?}"
            );
        }
    }

    #[test]
    fn long_windows_into_the_past_and_the_future_keep_their_meaning() {
        let mut random = fastrand::Rng::with_seed(7);
        let alphabet = Alphabet::numbered(2, 0, Player::Environment);
        let mut holding = 0;
        for _ in 0..1500 {
            let (body, is_universal) = (Ltl::random_with_past(&mut random, 2, 2), random.bool());
            let step = [Unary::Next, Unary::Previous][random.usize(..2)];
            let window = (0..random.usize(1..10)).fold(body.clone(), |rest, _| {
                Ltl::junction(is_universal, [body.clone(), rest.unary(step)])
            });
            let rule = Ltl::signal(1).implying(window.with_value(random.bool()));
            let formula = rule.unary(Unary::Always);
            let mut first = random.bool();
            let letters = Vec::from_iter((0..random.usize(1..24)).map(|_| {
                first ^= random.u8(..7) == 0;
                Bdd::cube([(0, first), (1, random.u8(..5) == 0)])
            }));
            let word = Lasso {
                loop_start: random.usize(..letters.len()),
                letters,
            };
            let holds = word.satisfies(&formula);
            for (formula, holds) in [(formula.clone(), holds), (formula.negated(), !holds)] {
                let found = Plays::of(&word.machine(), &alphabet).satisfying(
                    &formula,
                    Words::Infinite,
                    &[],
                );
                assert_eq!(
                    found,
                    holds.then(|| word.clone().shortened()),
                    "{formula:?}"
                );
            }
            holding += usize::from(holds);
        }
        assert!((400..1100).contains(&holding), "{holding}");
    }

    #[test]
    fn the_tableau_agrees_with_the_meaning_on_finite_words() {
        let mut random = fastrand::Rng::with_seed(5);
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        for round in 0..6000 {
            let formula = Ltl::random_with_past(&mut random, 2, 1 + round % 14);
            let property = Property {
                words: Words::Finite { alive: 2 },
                ..formula.into()
            };
            let word = Lasso::random_ending(&mut random, 2);
            let loser = if meets(&word, &property) {
                Player::Environment
            } else {
                Player::System
            };
            for player in [Player::System, Player::Environment] {
                let lost = lost_play(
                    &Machine {
                        player,
                        ..word.machine()
                    },
                    &property,
                    &alphabet,
                );
                assert_eq!(
                    lost,
                    (player == loser).then(|| word.clone().shortened()),
                    "{property:?}"
                );
            }
        }
    }

    /// Whether the automaton accepts, by trying each set of marks as those that may recur.
    fn accepts_by_definition(automaton: &OmegaAutomaton, word: &Lasso) -> bool {
        let mut transitions = Vec::new();
        let mut nodes = graph::Numbering::starting_with((0, automaton.start));
        nodes.explore(|(position, state), nodes| {
            for edge in automaton.edges[state]
                .iter()
                .filter(|edge| edge.guard.meets(word.letters[position]))
            {
                let source = nodes.number((position, state));
                transitions.push((
                    source,
                    nodes.number((word.after(position), edge.target)),
                    &edge.marks,
                ));
            }
        });
        (0..16u32).any(|allowed| {
            let kept = || {
                transitions
                    .iter()
                    .filter(|(.., marks)| marks.iter().all(|mark| allowed >> mark & 1 == 1))
            };
            let component = graph::components(nodes.len(), |node| {
                kept()
                    .filter(move |transition| transition.0 == node)
                    .map(|transition| transition.1)
            });
            component.iter().any(|&own| {
                let inner = || {
                    kept().filter(|transition| {
                        component[transition.0] == own && component[transition.1] == own
                    })
                };
                inner().count() > 0
                    && automaton
                        .acceptance
                        .holds(&|mark| inner().any(|transition| transition.2.contains(&mark)))
            })
        })
    }

    #[test]
    fn automata_are_judged_by_their_own_condition() {
        let mut random = fastrand::Rng::with_seed(6);
        let alphabet = Alphabet::numbered(1, 1, Player::Environment);
        for round in 0..3000 {
            let automaton = OmegaAutomaton::random(&mut random, 2, 1 + round % 3, 1 + round % 2);
            let property = Property::from(automaton.clone());
            let word = Lasso::random(&mut random, 2);
            let accepted = accepts_by_definition(&automaton, &word);
            assert_eq!(
                meets(&word, &property),
                accepted,
                "{automaton:?} on {word:?}"
            );
            assert_eq!(
                lost_play(&word.machine(), &property, &alphabet).is_none(),
                accepted
            );
            match lost_play(&Machine::anything(Player::System), &property, &alphabet) {
                Some(play) => assert!(
                    !accepts_by_definition(&automaton, &play),
                    "{automaton:?} on {play:?}"
                ),
                None => assert!(accepted, "{automaton:?} on {word:?}"),
            }
        }
    }

    #[test]
    fn one_broken_conjunct_among_many_is_found() {
        let mut random = fastrand::Rng::with_seed(4);
        let alphabet = Alphabet::numbered(30, 30, Player::Environment);
        for count in [30, 500].repeat(8) {
            let word = Lasso::random(&mut random, 60);
            let mut parts: Vec<Ltl> = (0..count)
                .map(|_| Ltl::random(&mut random, 60, 6))
                .collect();
            for part in parts.iter_mut().filter(|part| !word.satisfies(part)) {
                *part = part.clone().negated();
            }
            let lost = |parts: &[Ltl]| {
                lost_play(&word.machine(), &Ltl::all(parts.to_vec()).into(), &alphabet)
            };
            assert_eq!(lost(&parts), None);
            let at = random.usize(..count);
            parts[at] = parts[at].clone().negated();
            assert_eq!(lost(&parts), Some(word.shortened()));
        }
    }

    #[test]
    fn many_fairness_assumptions_are_checked() {
        let alphabet = Alphabet::numbered(30, 0, Player::Environment);
        let recurs = |var| {
            Ltl::signal(var)
                .unary(Unary::Eventually)
                .unary(Unary::Always)
        };
        let fair =
            |count: Var| Property::from(Ltl::all((0..count).map(recurs)).implying(recurs(29)));
        let lost = |count| lost_play(&Machine::anything(Player::System), &fair(count), &alphabet);
        assert_eq!(lost(30), None);
        assert!(lost(29).is_some_and(|play| !meets(&play, &fair(29))));
    }
}
