//! Judges reasons for "no" that are neither a counter-strategy for the whole problem nor a solver's
//! refutation. Each check gives `None` if the reason is false.

use crate::automata::respecting;
use crate::cover::has_all_prefixes;
use crate::evidence::{Confirmation, Evidence};
use crate::plays::{is_play_of, lost_play, meets};
use crate::residual::after_all_histories;
use crate::shape::{flawed_state, state_with_two_labels};
use crate::strategies::Checker;
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Bdd, Labelling, Lasso, Ltl, Machine, Player};

impl Checker<'_> {
    /// The player loses this play.
    pub fn lost_by(&self, player: Player, play: &Lasso) -> Option<Confirmation> {
        let is_lost = meets(play, &self.property_for(player)) != (player == Player::System);
        is_lost.then_some(Confirmation(Evidence::Lasso))
    }

    /// Every completion has this lost play, since the partial machine has it.
    pub fn partial_violation(&self, play: &Lasso) -> Option<Confirmation> {
        let partial = self.hints.partial.as_ref()?;
        let is_lost = is_play_of(partial, play) && !meets(play, &self.hinted_property());
        is_lost.then_some(Confirmation(Evidence::Lasso))
    }

    /// Two edges into one state of the partial machine write different letters.
    pub fn two_labels(&self) -> Option<Confirmation> {
        state_with_two_labels(
            self.hints.partial.as_ref()?,
            self.alphabet.role(Player::System),
        )?;
        Some(Confirmation(Evidence::Proof))
    }

    /// The states that every machine of the player has: the initial one, or those of the partial machine.
    /// The proof is the count itself.
    pub fn given_states(&self, player: Player) -> (usize, Confirmation) {
        let partial = self
            .hints
            .partial
            .as_ref()
            .filter(|_| player == Player::System);
        (
            partial.map_or(1, Machine::states),
            Confirmation(Evidence::Proof),
        )
    }

    /// The counter-strategy leads from this state of the partial machine into its hole, and then wins after
    /// some history. Under past operators and over finite words, that stays on trust.
    pub fn lost_hole(&self, state: usize, counter_strategy: &Machine) -> Option<Confirmation> {
        let (partial, traces) = (self.hints.partial.as_ref()?, &self.hints.traces);
        let property = self
            .property
            .and((!traces.is_empty()).then(|| respecting(traces)));
        let Some(residual) = after_all_histories(partial, state, &property, self.alphabet) else {
            return Some(Confirmation::TRUSTED);
        };
        let system = self.alphabet.role(Player::System);
        let given = partial.moves(state);
        // A Moore state that has an edge already has its output.
        let outputs = if system.first && !given.is_false() {
            given.exists(system.read_vars)
        } else {
            Bdd::TRUE
        };
        let from_hole = Machine::explore(Player::Environment, [None], |at: Option<usize>| {
            let allowed = if at.is_none() { outputs } else { Bdd::TRUE };
            let edges = counter_strategy.edges[at.unwrap_or(0)].iter();
            edges
                .map(|edge| (edge.moves & allowed, Some(edge.target)))
                .collect()
        });
        let wins = flawed_state(counter_strategy, self.alphabet, Labelling::Edge).is_none()
            && !from_hole.moves(0).meets(system.domain(given))
            && lost_play(&from_hole, &residual, self.alphabet).is_none();
        wins.then_some(Confirmation(Evidence::CounterStrategy))
    }

    /// Every play that starts with these outputs is lost, or does not count for the language.
    pub fn lost_prefix(&self, outputs: &[Bdd]) -> Option<Confirmation> {
        let mut property = self.property.clone();
        property.formula = Ltl::all(
            [property.formula]
                .into_iter()
                .chain(self.hints.assumed_for_cover()),
        );
        let property = &property;
        Checker { property, ..*self }
            .plays(&plays_starting_with(outputs), None)
            .ok()?;
        Some(Confirmation(Evidence::Proof))
    }

    /// The language has each prefix of the ω-word whose `labels` repeat from `loop_start`, and every play
    /// that starts with one of these inputs and writes that word is lost.
    pub fn lost_omega_word(
        &self,
        cover: &OutputLanguage,
        first_inputs: Bdd,
        labels: &[usize],
        loop_start: usize,
    ) -> Option<Confirmation> {
        self.plays(
            &plays_writing(cover, first_inputs, labels, loop_start),
            None,
        )
        .ok()?;
        has_all_prefixes(cover, labels, loop_start).then_some(Confirmation(Evidence::Lasso))
    }

    /// In every tree with this letter at its root, the counter-strategy picks out a branch that fails.
    pub fn lost_root(&self, root_letter: Bdd, counter_strategy: &Machine) -> Option<Confirmation> {
        self.shape(counter_strategy).ok()?;
        self.plays(&after_letters(&[root_letter], counter_strategy), None)
            .ok()
    }
}

/// The environment, from the step after these letters on.
fn after_letters(letters: &[Bdd], environment: &Machine) -> Machine {
    Machine::explore(Player::Environment, [0], |at: usize| {
        match letters.get(at) {
            Some(&letter) => vec![(letter, at + 1)],
            None => environment.edges[at - letters.len()]
                .iter()
                .map(|edge| (edge.moves, letters.len() + edge.target))
                .collect(),
        }
    })
}

/// All plays that start with these outputs.
pub fn plays_starting_with(outputs: &[Bdd]) -> Machine {
    after_letters(outputs, &Machine::anything(Player::Environment))
}

/// All plays that start with one of these inputs, and write the labels as a lasso.
pub fn plays_writing(
    cover: &OutputLanguage,
    first_inputs: Bdd,
    labels: &[usize],
    loop_start: usize,
) -> Machine {
    Machine::explore(Player::Environment, [(0, first_inputs)], |(at, inputs)| {
        let next = if at + 1 == labels.len() {
            loop_start
        } else {
            at + 1
        };
        vec![(inputs & cover.outputs[labels[at]], (next, Bdd::TRUE))]
    })
}
