//! The three nested fixpoints: νZ. ⋀ⱼ μY. ⋁ᵢ νX. cpre(Jsⱼ ∧ Z' ∨ Y' ∨ ¬Jeᵢ ∧ X').
//!
//! Z shrinks after each guarantee, and the search ends as soon as the first step is lost (Firman,
//! Maoz and Ringert, *Performance heuristics for GR(1) synthesis and related algorithms*).

use super::formula::Gr1;
use super::game::{Game, Scope};
use crate::solve::strategy::Wanted;
use boundsynth_data::bdd::Region;
use boundsynth_data::ranking::{Layer, Ranking, Stage};
use boundsynth_data::{Alphabet, Player};

pub struct SolvedGr1<'a> {
    pub winner: Player,
    pub(super) game: Game<'a>,
    /// The winner's, if a strategy was wanted.
    pub(super) stages: Vec<Stage<Region>>,
}

/// The least fixpoint for one guarantee.
struct Attractor {
    states: Region,
    /// How the system gets there.
    layers: Vec<Layer<Region>>,
    /// For each assumption, what was left out of X step by step when that last added nothing.
    traps: Vec<Vec<Layer<Region>>>,
}

impl<'a> SolvedGr1<'a> {
    pub fn new(formula: &Gr1, alphabet: &'a Alphabet, scope: Scope, wanted: Wanted) -> Self {
        let mut game = Game::new(formula, alphabet, scope);
        let reachable = match scope {
            Scope::AllStates => game.space.constant(true),
            Scope::ReachableStates => game.reachable(),
        };
        let rules = game.invariant.clone();
        let guarantees = game.justice.system.len();
        let (mut winning, mut traps, mut unchanged) = (reachable.clone(), Vec::new(), Vec::new());
        for guarantee in (0..guarantees).cycle() {
            if !game.unanswered_openings(&winning).is_empty() {
                game.invariant = rules;
                for layer in traps
                    .iter_mut()
                    .flat_map(|stage: &mut Stage<Region>| &mut stage.layers)
                {
                    layer.states = layer.states.and(&reachable);
                }
                return SolvedGr1 {
                    winner: Player::Environment,
                    game,
                    stages: traps,
                };
            }
            if unchanged.len() == guarantees {
                break;
            }
            if unchanged.is_empty() {
                // Each step below is cut down to `winning`, so the rules matter nowhere else.
                game.invariant = game.restricted(&rules, &winning);
            }
            let attractor = game.attractor(guarantee, &winning, wanted);
            if attractor.states == winning {
                unchanged.push(Stage {
                    guarantee,
                    layers: attractor.layers,
                });
            } else {
                traps.push(Stage {
                    guarantee,
                    layers: attractor.traps.concat(),
                });
                unchanged.clear();
                winning = attractor.states;
            }
        }
        game.invariant = rules;
        unchanged.sort_by_key(|stage| stage.guarantee);
        SolvedGr1 {
            winner: Player::System,
            game,
            stages: unchanged,
        }
    }

    pub fn ranking(&self) -> Ranking {
        let layers = self.stages.iter().flat_map(|stage| &stage.layers);
        let without_states = |stage: &Stage<Region>| Stage {
            guarantee: stage.guarantee,
            layers: stage
                .layers
                .iter()
                .map(|own| Layer {
                    assumption: own.assumption,
                    states: (),
                })
                .collect(),
        };
        Ranking {
            winner: self.winner,
            latches: self.game.latches.clone(),
            order: self.game.space.order(),
            sets: self
                .game
                .space
                .diagram(&Vec::from_iter(layers.map(|own| own.states.clone()))),
            stages: self.stages.iter().map(without_states).collect(),
        }
    }
}

impl Game<'_> {
    /// The states within `winning` from which the system can force the guarantee and be there
    /// again, or keep an assumption false for ever.
    fn attractor(&self, guarantee: usize, winning: &Region, wanted: Wanted) -> Attractor {
        let assumptions = &self.justice.environment;
        let mut so_far = Attractor {
            states: self.space.constant(false),
            layers: Vec::new(),
            traps: vec![Vec::new(); assumptions.len()],
        };
        let mut answered =
            self.answered(&self.justice.system[guarantee].and(&self.edges_into(winning)));
        let (mut assumption, mut fruitless) = (0, 0);
        while fruitless < assumptions.len() && so_far.states != *winning {
            // Plain steps come first: they are cheap, and a controller that takes them does not
            // wait without need.
            let forced = (fruitless == 0).then(|| self.confined_to(&answered).and(winning));
            let layer = match forced.filter(|own| !own.without(&so_far.states).is_empty()) {
                Some(states) => Layer {
                    assumption: None,
                    states,
                },
                None => {
                    assumption = (assumption + usize::from(fruitless > 0)) % assumptions.len();
                    let (states, trap) = self.waiting(assumption, &answered, winning, wanted);
                    so_far.traps[assumption] = trap;
                    Layer {
                        assumption: Some(assumption),
                        states,
                    }
                }
            };
            let states = so_far.states.or(&layer.states);
            if states == so_far.states {
                fruitless += 1;
                continue;
            }
            answered = answered.or(&self.answered(&self.edges_into(&states)));
            (so_far.states, fruitless) = (states, 0);
            so_far
                .layers
                .extend((wanted == Wanted::Strategy).then_some(layer));
        }
        so_far
    }

    /// The greatest fixpoint: the states in which the system can wait for one of the `answered`
    /// inputs while the assumption is false. With it come the states that were left out, step by
    /// step.
    fn waiting(
        &self,
        assumption: usize,
        answered: &Region,
        winning: &Region,
        wanted: Wanted,
    ) -> (Region, Vec<Layer<Region>>) {
        let is_false = self.justice.environment[assumption].complement();
        let (mut states, mut trap) = (winning.clone(), Vec::new());
        loop {
            let staying = self.answered(&is_false.and(&self.edges_into(&states)));
            let fewer = self.confined_to(&answered.or(&staying)).and(&states);
            if fewer == states {
                return (states, trap);
            }
            trap.extend((wanted == Wanted::Strategy).then(|| Layer {
                assumption: Some(assumption),
                states: fewer.complement(),
            }));
            states = fewer;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_automata::Goal;
    use boundsynth_checker::Checker;
    use boundsynth_data::ltl::{Binary, Unary};
    use boundsynth_data::{Ltl, Property};

    /// The output follows the input a step later, and must be set again and again.
    fn follower(is_input_fair: bool) -> Property {
        let [input, output] = [0, 1].map(Ltl::signal);
        let recurring = |own: &Ltl| own.clone().unary(Unary::Eventually).unary(Unary::Always);
        let follows = input
            .clone()
            .binary(Binary::Iff, output.clone().unary(Unary::Next));
        let safety = follows.binary(Binary::WeakUntil, Ltl::constant(true).unary(Unary::Not));
        let fairness = recurring(&input.with_value(is_input_fair));
        Ltl::all([safety, fairness.binary(Binary::Implies, recurring(&output))]).into()
    }

    #[test]
    fn a_ranking_is_confirmed_only_as_it_is_and_for_its_own_formula() {
        let alphabet = Alphabet::numbered(1, 1, Player::Environment);
        for (is_fair, winner) in [(true, Player::System), (false, Player::Environment)] {
            let formula = Gr1::of(&Goal::new(&follower(is_fair), &alphabet), &alphabet).unwrap();
            let game = SolvedGr1::new(&formula, &alphabet, Scope::AllStates, Wanted::Strategy);
            let is_confirmed = |is_fair, ranking: &Ranking| {
                let checker = Checker {
                    alphabet: &alphabet,
                    property: &follower(is_fair),
                    hints: &Default::default(),
                    state_labelled: false,
                };
                checker.ranking(ranking).is_some()
            };
            let mut ranking = game.ranking();
            assert_eq!(ranking.winner, winner);
            assert!(is_confirmed(is_fair, &ranking) && !is_confirmed(!is_fair, &ranking));
            ranking.winner = winner.opponent();
            assert!(!is_confirmed(is_fair, &ranking));
            ranking.winner = winner;
            for layer in ranking.stages.iter_mut().flat_map(|own| &mut own.layers) {
                layer.assumption = None;
            }
            assert!(!is_confirmed(is_fair, &ranking));
        }
    }
}
