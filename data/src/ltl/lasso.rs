//! Ultimately periodic words.

use super::semantics::{Word, Words};
use super::syntax::Ltl;
use crate::{Bdd, Machine, Player, Var};
use serde::{Deserialize, Serialize};

/// The word that runs through `letters` and then repeats them from `loop_start` on. Each letter is
/// a full valuation.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lasso {
    pub letters: Vec<Bdd>,
    pub loop_start: usize,
}

crate::portable!(Lasso { letters; loop_start });

impl Lasso {
    pub fn after(&self, position: usize) -> usize {
        if position + 1 == self.letters.len() {
            self.loop_start
        } else {
            position + 1
        }
    }

    /// The same word with the shortest stem and loop.
    pub fn shortened(mut self) -> Lasso {
        let cycle = &self.letters[self.loop_start..];
        let repeats = |&period: &usize| cycle.chunks(period).all(|chunk| *chunk == cycle[..period]);
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.letters.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.letters.last() == Some(&self.letters[self.loop_start - 1])
        {
            self.letters.pop();
            self.loop_start -= 1;
        }
        self
    }

    /// Whether the infinite word satisfies the formula.
    pub fn satisfies(&self, formula: &Ltl) -> bool {
        self.satisfies_over(Words::Infinite, formula)
    }

    /// Over finite words, the play must also start alive, and end for good.
    pub fn satisfies_over(&self, words: Words, formula: &Ltl) -> bool {
        match words {
            Words::Infinite => self.unrolled(formula.past_depth()).satisfies(formula),
            Words::Finite { alive } => self
                .finite_part(alive)
                .is_some_and(|word| word.satisfies(formula)),
        }
    }

    /// The first position at which the formula does not hold.
    pub fn first_failure(&self, words: Words, formula: &Ltl) -> Option<usize> {
        match words {
            Words::Infinite => self.unrolled(formula.past_depth()).first_failure(formula),
            Words::Finite { alive } => self.finite_part(alive)?.first_failure(formula),
        }
    }

    /// The word with `turns` more copies of the loop in its stem. A past operator repeats with the
    /// loop at most one turn later than its operands do (Laroussinie, Markey and Schnoebelen,
    /// *Temporal logic with forgettable past*).
    fn unrolled(&self, turns: usize) -> Word {
        let cycle = &self.letters[self.loop_start..];
        Word {
            letters: [&self.letters[..], &cycle.repeat(turns)].concat(),
            loop_start: Some(self.loop_start + turns * cycle.len()),
        }
    }

    /// The letters in which `alive` holds, if they are a nonempty prefix.
    fn finite_part(&self, alive: Var) -> Option<Word> {
        let is_alive = |letter: &&Bdd| letter.implies(Bdd::var(alive));
        let length = self.letters.iter().take_while(is_alive).count();
        let ends_for_good =
            length <= self.loop_start && self.letters.iter().filter(is_alive).count() == length;
        (length > 0 && ends_for_good).then(|| Word {
            letters: self.letters[..length].to_vec(),
            loop_start: None,
        })
    }

    /// The machine whose only play is this word.
    pub fn machine(&self) -> Machine {
        Machine::explore(Player::System, [0], |at| {
            vec![(self.letters[at], self.after(at))]
        })
    }
}
