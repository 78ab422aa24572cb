//! The conditions under which a ranking wins.

use super::rounds::{Rounds, Step};
use super::sections::Sections;
use crate::evidence::Confirmation;
use crate::strategies::Checker;
use boundsynth_data::bdd::{Conjunction, Region, Space};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Words;
use boundsynth_data::ranking::{Layer, Ranking, Stage};
use boundsynth_data::{ByPlayer, Ltl, Player, Var};

/// What the players may do in the first round, or in a later one.
struct Round {
    /// The inputs that keep the environment's rule whatever the outputs are.
    inputs: Conjunction,
    answers: Conjunction,
    /// For each variable, what it is afterwards.
    successor: Vec<Region>,
}

struct Game {
    space: Space,
    opening: Round,
    later: Round,
    justice: ByPlayer<Vec<Region>>,
}

impl Checker<'_> {
    /// Whether the ranking's player wins. The problem must be a formula of GR(1) alone.
    pub fn ranking(&self, ranking: &Ranking) -> Option<Confirmation> {
        let is_plain = self.hints.is_empty()
            && self.property.automata.is_empty()
            && self.property.words == Words::Infinite;
        let sections = Sections::of(&self.property.formula)
            .filter(|_| is_plain && self.alphabet.first == Player::Environment)?;
        let game = self.game(&sections, ranking)?;
        let mut sets = game.space.import_diagram(&ranking.sets).into_iter();
        let mut stage = |Stage { guarantee, layers }: &Stage<()>| {
            let layers = layers.iter().map(|own| {
                Some(Layer {
                    assumption: own.assumption,
                    states: sets.next()?,
                })
            });
            Some(Stage {
                guarantee: *guarantee,
                layers: layers.collect::<Option<_>>()?,
            })
        };
        let stages = ranking
            .stages
            .iter()
            .map(&mut stage)
            .collect::<Option<Vec<_>>>()?;
        let is_over_latches = ranking
            .sets
            .nodes
            .iter()
            .all(|&(var, ..)| var >= self.alphabet.width());
        let wins = match ranking.winner {
            Player::System => game.is_won_by_system(&stages)?,
            Player::Environment => game.is_won_by_environment(&stages)?,
        };
        (is_over_latches && wins).then(|| Confirmation::of_strategy(ranking.winner))
    }

    fn game(&self, sections: &Sections, ranking: &Ranking) -> Option<Game> {
        let (space, width) = (Space::new(ranking.order.clone()), self.alphabet.width());
        let rounds = Rounds {
            space: &space,
            latches: Numbering::from_iter(ranking.latches.iter().cloned()),
            width,
        };
        let outputs = space.import(self.alphabet.outputs.cube());
        let whatever_outputs = |rule: &Region| rule.complement().exists(&outputs).complement();
        let moves = |player: Player, rules: Vec<Region>| {
            let written = &self.alphabet.written_by(player).vars;
            Conjunction::new(&space, rules, |var| written.contains(&var))
        };
        let round = |rules: &ByPlayer<Ltl>, judged_at: Step, present: Step| {
            let same = (0..width).map(|var: Var| Some(space.literal(var, true)));
            let assumed = rounds.truths(&rules.environment, judged_at)?;
            Some(Round {
                inputs: moves(
                    Player::Environment,
                    assumed.iter().map(whatever_outputs).collect(),
                ),
                answers: moves(Player::System, rounds.truths(&rules.system, judged_at)?),
                successor: same
                    .chain(rounds.latches.iter().map(|own| rounds.truth(own, present)))
                    .collect::<Option<_>>()?,
            })
        };
        // A condition recurs at one step of the rounds exactly if it does at the other.
        let justice = |formulas: &[Ltl]| {
            formulas
                .iter()
                .map(|own| {
                    rounds
                        .truth(own, Step::Now)
                        .or_else(|| rounds.truth(own, Step::Before))
                })
                .collect::<Option<_>>()
        };
        Some(Game {
            opening: round(&sections.initial, Step::Opening, Step::Opening)?,
            later: round(&sections.invariant, Step::Before, Step::Now)?,
            justice: ByPlayer {
                environment: justice(&sections.justice.environment)?,
                system: justice(&sections.justice.system)?,
            },
            space,
        })
    }
}

impl Game {
    /// Whether the player can make the round take one of the edges from each of the states, unless
    /// the opponent breaks a rule first.
    fn can_force(&self, player: Player, round: &Round, states: &Region, edges: &Region) -> bool {
        let for_system = if player == Player::System {
            edges.clone()
        } else {
            edges.complement()
        };
        let unanswered = round.answers.and_exists(&for_system).complement();
        let lost_by_system = round.inputs.and_exists(&unanswered);
        !states.meets(&if player == Player::System {
            lost_by_system
        } else {
            lost_by_system.complement()
        })
    }

    fn can_enter(&self, player: Player, states: &Region) -> bool {
        self.can_force(
            player,
            &self.opening,
            &self.space.constant(true),
            &states.compose(&self.opening.successor),
        )
    }

    fn arriving(&self, states: &Region) -> Region {
        states.compose(&self.later.successor)
    }

    fn union<'a>(&self, layers: impl Iterator<Item = &'a Layer<Region>>) -> Region {
        layers.fold(self.space.constant(false), |union, layer| {
            union.or(&layer.states)
        })
    }

    /// In a stage, the first layer that holds the state never rises. So the guarantee comes true,
    /// or the play stays in a layer whose assumption never does.
    fn is_won_by_system(&self, stages: &[Stage<Region>]) -> Option<bool> {
        let winning = stages.iter().fold(self.space.constant(true), |all, stage| {
            all.and(&self.union(stage.layers.iter()))
        });
        let mut wins = stages
            .iter()
            .map(|own| own.guarantee)
            .eq(0..self.justice.system.len())
            && self.can_enter(Player::System, &winning);
        for stage in stages {
            let goal = self
                .justice
                .system
                .get(stage.guarantee)?
                .and(&self.arriving(&winning));
            let mut lower = self.space.constant(false);
            for Layer { assumption, states } in &stage.layers {
                let mut edges = goal.or(&self.arriving(&lower));
                if let Some(assumption) = *assumption {
                    edges = edges.or(&self
                        .arriving(states)
                        .without(self.justice.environment.get(assumption)?));
                }
                wins &= self.can_force(Player::System, &self.later, states, &edges);
                lower = lower.or(states);
            }
        }
        Some(wins)
    }

    /// The first stage that holds the state never rises. In the one that the play stays in, its
    /// guarantee is never true, and each assumption is in turn.
    fn is_won_by_environment(&self, stages: &[Stage<Region>]) -> Option<bool> {
        let (mut won, mut wins) = (self.space.constant(false), true);
        for stage in stages {
            let layers_for = |assumption: usize| {
                stage
                    .layers
                    .iter()
                    .filter(move |own| own.assumption == Some(assumption))
            };
            let assumptions = self.justice.environment.iter().enumerate();
            let trap = assumptions
                .clone()
                .fold(self.space.constant(true), |all, (own, _)| {
                    all.and(&self.union(layers_for(own)))
                });
            let (escaping, kept) = (
                self.arriving(&won),
                self.arriving(&trap)
                    .without(self.justice.system.get(stage.guarantee)?),
            );
            for (assumption, goal) in assumptions {
                let mut lower = self.space.constant(false);
                for Layer { states, .. } in layers_for(assumption) {
                    let edges = escaping.or(&kept.and(&goal.or(&self.arriving(&lower))));
                    wins &= self.can_force(
                        Player::Environment,
                        &self.later,
                        &states.without(&won),
                        &edges,
                    );
                    lower = lower.or(states);
                }
            }
            won = won.or(&trap);
        }
        Some(wins && self.can_enter(Player::Environment, &won))
    }
}
