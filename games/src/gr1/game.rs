//! The game on BDDs. As in an arena, a set of states is over the latches, and a set of edges is
//! over the signals too.

use super::formula::{Gr1, Moment};
use boundsynth_data::bdd::{Conjunction, Region, Space};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Alphabet, ByPlayer, Ltl, Player, Var, budget, tuning};
use rustc_hash::FxHashMap;
use std::cmp;

/// The states that a game is solved for. Either may have BDDs far smaller than the other's.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    AllStates,
    ReachableStates,
}

pub struct Game<'a> {
    pub alphabet: &'a Alphabet,
    pub space: Space,
    pub latches: Vec<Ltl>,
    /// For each variable, its value after the first letter, and after any later one. Signals stand
    /// for themselves.
    pub first: Vec<Region>,
    pub next: Vec<Region>,
    /// The variables that each player writes, as a cube.
    pub signals: ByPlayer<Region>,
    /// The first letters and the edges that each player may take. Those of the environment are the
    /// inputs that no output makes wrong.
    pub initial: ByPlayer<Region>,
    pub invariant: ByPlayer<Conjunction>,
    pub justice: ByPlayer<Vec<Region>>,
}

/// Each latch stands right below the last signal that it is about.
fn order(latches: &[Ltl], width: Var) -> Vec<Var> {
    let place = |var: Var| match var.checked_sub(width) {
        None => (Some(var), 0),
        Some(latch) => {
            let formula = &latches[latch as usize];
            (formula.signals().iter().copied().max(), formula.size())
        }
    };
    let mut order = Vec::from_iter(0..width + latches.len() as Var);
    order.sort_by_cached_key(|&var| place(var));
    order
}

impl<'a> Game<'a> {
    pub fn new(formula: &Gr1, alphabet: &'a Alphabet, scope: Scope) -> Self {
        let width = alphabet.width();
        let space = Space::new(order(&formula.latches, width));
        if scope == Scope::ReachableStates {
            // An image renames each signal to its latch, which is cheap while they are neighbours.
            let latches = (width..).zip(formula.latches.iter());
            let of_signals = latches.filter(|(_, own)| matches!(own.syntax(), Syntax::Signal(_)));
            space.tie(of_signals.map(|(var, _)| var));
        }
        let translator = Translator {
            space: &space,
            latches: &formula.latches,
            width,
        };
        let values = |moment| {
            let signals = (0..width).map(|var| space.literal(var, true));
            Vec::from_iter(
                signals.chain(
                    formula
                        .latches
                        .iter()
                        .map(|own| translator.region(own, moment)),
                ),
            )
        };
        let signals =
            ByPlayer::new(|player| space.of_vars(alphabet.written_by(player).vars.iter().copied()));
        let rules = |player: Player, formulas: &ByPlayer<Vec<Ltl>>, moment| {
            let rule = |own: &Ltl| match (player, translator.region(own, moment)) {
                (Player::System, rule) => rule,
                (_, rule) => rule.complement().exists(&signals.system).complement(),
            };
            Vec::from_iter(formulas[player].iter().map(rule))
        };
        let allowed = |player, formulas, moment| {
            let parts = rules(player, formulas, moment);
            parts
                .iter()
                .fold(space.constant(true), |all, part| all.and(part))
        };
        let parts = ByPlayer::new(|player| rules(player, &formula.invariants, Moment::Earlier));
        space.reorder_for(&[parts.environment.clone(), parts.system.clone()].concat());
        let invariant = ByPlayer::new(|player| {
            let written = &alphabet.written_by(player).vars;
            Conjunction::new(&space, parts[player].clone(), |var| written.contains(&var))
        });
        log::debug!(
            "GR(1) game on {width} signals and {} latches, with rules in {} and {} parts",
            formula.latches.len(),
            invariant.environment.parts().count(),
            invariant.system.parts().count()
        );
        Game {
            alphabet,
            latches: formula.latches.to_vec(),
            first: values(Moment::First),
            next: values(Moment::Present),
            initial: ByPlayer::new(|player| allowed(player, &formula.initial, Moment::First)),
            invariant,
            justice: ByPlayer::new(|player| {
                formula.justice[player]
                    .iter()
                    .map(|(own, moment)| translator.region(own, *moment))
                    .collect()
            }),
            signals,
            space,
        }
    }

    /// A set of states that no play leaves while both players keep their rules. It asks nothing of
    /// the latches of past formulas.
    pub fn reachable(&self) -> Region {
        let (space, width) = (&self.space, self.alphabet.width());
        let mut renaming =
            Vec::from_iter((0..self.next.len() as Var).map(|var| space.literal(var, true)));
        let mut is_kept = vec![false; renaming.len()];
        for (latch, formula) in (width..).zip(&self.latches) {
            if let Syntax::Signal(signal) = *formula.syntax() {
                (renaming[signal as usize], is_kept[signal as usize]) =
                    (space.literal(latch, true), true);
            }
        }
        let is_forgotten = |var: Var| !is_kept[var as usize];
        let search = || {
            let rules = self
                .invariant
                .environment
                .parts()
                .chain(self.invariant.system.parts());
            let rules = Conjunction::new(space, rules.cloned().collect(), is_forgotten);
            let openings = vec![
                self.initial.environment.clone(),
                self.initial.system.clone(),
            ];
            let mut reached = Conjunction::new(space, openings, is_forgotten)
                .and_exists(&space.constant(true))
                .compose(&renaming);
            let mut frontier = reached.clone();
            while !frontier.is_empty() {
                frontier = rules
                    .and_exists(&frontier)
                    .compose(&renaming)
                    .without(&reached);
                reached = reached.or(&frontier);
            }

            reached
        };
        budget::attempt(tuning::reachable_states(), search).unwrap_or_else(|_| space.constant(true))
    }

    /// These invariants, each as a smaller BDD that is the same in these states, if there is one.
    pub fn restricted(
        &self,
        rules: &ByPlayer<Conjunction>,
        states: &Region,
    ) -> ByPlayer<Conjunction> {
        ByPlayer::new(|player| {
            let written = &self.alphabet.written_by(player).vars;
            let smaller =
                |part: &Region| cmp::min_by_key(part.clone(), part.given(states), Region::size);
            let parts = rules[player].parts().map(smaller).collect();
            Conjunction::new(&self.space, parts, |var| written.contains(&var))
        })
    }

    pub fn edges_into(&self, states: &Region) -> Region {
        states.compose(&self.next)
    }

    /// The states and inputs to which the system has an answer among these edges.
    pub fn answered(&self, edges: &Region) -> Region {
        self.invariant.system.and_exists(edges)
    }

    /// The states in which the environment may give only these inputs.
    pub fn confined_to(&self, inputs: &Region) -> Region {
        self.invariant
            .environment
            .and_exists(&inputs.complement())
            .complement()
    }

    /// The first inputs that the system cannot answer so as to be in one of these states.
    pub fn unanswered_openings(&self, states: &Region) -> Region {
        let answered = self
            .initial
            .system
            .and_exists(&states.compose(&self.first), &self.signals.system);
        self.initial.environment.without(&answered)
    }
}

struct Translator<'a> {
    space: &'a Space,
    latches: &'a Numbering<Ltl>,
    width: Var,
}

impl Translator<'_> {
    fn region(&self, formula: &Ltl, moment: Moment) -> Region {
        self.shared_region(formula, moment, &mut FxHashMap::default())
    }

    fn latch(&self, formula: &Ltl) -> Region {
        self.space.literal(
            self.width + self.latches.find(formula).expect("each latch was found") as Var,
            true,
        )
    }

    fn shared_region(
        &self,
        formula: &Ltl,
        moment: Moment,
        done: &mut FxHashMap<(usize, Moment), Region>,
    ) -> Region {
        if let Some(known) = done.get(&(formula.identity(), moment)) {
            return known.clone();
        }
        let mut of = |operand: &Ltl, moment| self.shared_region(operand, moment, done);
        // What a past operator was a step ago. Before the first step, it is what asks nothing.
        let before = |is_universal| {
            if moment == Moment::First {
                self.space.constant(is_universal)
            } else {
                self.latch(formula)
            }
        };
        let region = match formula.syntax() {
            Syntax::Constant(value) => self.space.constant(*value),
            Syntax::Unary(Unary::Not, only) => of(only, moment).complement(),
            Syntax::And(parts) => parts.iter().fold(self.space.constant(true), |all, part| {
                all.and(&of(part, moment))
            }),
            Syntax::Or(parts) => parts.iter().fold(self.space.constant(false), |any, part| {
                any.or(&of(part, moment))
            }),
            Syntax::Binary(Binary::Implies, left, right) => {
                of(left, moment).complement().or(&of(right, moment))
            }
            Syntax::Binary(Binary::Iff, left, right) => of(left, moment).iff(&of(right, moment)),
            Syntax::Binary(Binary::Xor, left, right) => {
                of(left, moment).iff(&of(right, moment)).complement()
            }
            Syntax::Unary(Unary::Next, only) => of(only, Moment::Present),
            _ if moment == Moment::Earlier => self.latch(formula),
            Syntax::Signal(var) => self.space.literal(*var, true),
            Syntax::Unary(Unary::Previous, _) if moment == Moment::First => {
                self.space.constant(false)
            }
            Syntax::Unary(Unary::Previous, only) => of(only, Moment::Earlier),
            Syntax::Unary(Unary::Once, only) => of(only, moment).or(&before(false)),
            Syntax::Unary(_, only) => of(only, moment).and(&before(true)),
            Syntax::Binary(Binary::Since, left, right) => {
                of(left, moment).and(&before(false)).or(&of(right, moment))
            }
            Syntax::Binary(_, left, right) => {
                of(left, moment).or(&before(true)).and(&of(right, moment))
            }
        };
        done.insert((formula.identity(), moment), region.clone());
        region
    }
}
