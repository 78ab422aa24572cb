//! Games that the system wins if some machine has the possibilities. So a counter-strategy proves that none has.
//!
//! A possibility asks for one play, which no formula about every play can. But the system can name the inputs of
//! that play, and then the play that follows those directions must be a witness (Bloem, Schewe and Khalimov, *CTL\*
//! synthesis via LTL synthesis*).

use crate::directions::Directions;
use crate::strategies::Checker;
use crate::whole_plays::{
    after_first_round, at_living_steps, is_alive, over_infinite_words, skipping_first_round,
};
use boundsynth_data::ltl::{Binary, Unary, Words};
use boundsynth_data::{Bdd, ByPlayer, Ltl, Player, Property, Var};

/// A plain problem over more signals.
pub struct WitnessGame {
    pub directions: Directions,
    pub property: Property,
}

fn always(formula: Ltl) -> Ltl {
    formula.unary(Unary::Always)
}

/// The alphabet and the formulas of a game in which the environment may *cooperate* in a round. The direction then
/// takes the place of its input. That needs no memory of the direction, so it suits any number of inputs.
pub struct Cooperation<'a> {
    checker: Checker<'a>,
    directions: Directions,
    is_output: Vec<bool>,
}

impl<'a> Cooperation<'a> {
    /// The first further input says whether the environment cooperates, and so many more follow. With the one further
    /// output, the system claims that a point is *dead*: no play that keeps the assumptions passes it.
    pub fn new(checker: Checker<'a>, further_inputs: usize) -> Self {
        let further = ByPlayer {
            system: 1,
            environment: 1 + further_inputs,
        };
        Cooperation {
            checker,
            directions: Directions::new(checker.alphabet, 1, further),
            is_output: checker.alphabet.output_mask(),
        }
    }

    fn switch(&self) -> Var {
        self.directions.further.environment[0]
    }

    pub fn cooperates(&self) -> Ltl {
        Ltl::signal(self.switch())
    }

    /// The value of an old variable in a round.
    fn value(&self, var: Var) -> Bdd {
        let own = Bdd::var(self.directions.renamed(var));
        match self.is_output[var as usize] {
            true => own,
            false => Bdd::var(self.switch()).ite(Bdd::var(self.directions.direction(0, var)), own),
        }
    }

    fn restated(&self, formula: &Ltl) -> Ltl {
        formula.map_signals(&mut |var| Ltl::from_guard(self.value(var)))
    }

    fn alive(&self) -> Ltl {
        self.restated(&is_alive(self.checker.property.words))
    }

    /// The formula holds from this step on, which is a living one.
    fn at_this_step(&self, formula: &Ltl) -> Ltl {
        let formula = at_living_steps(formula, self.checker.property.words);
        Ltl::all([self.alive(), self.restated(&formula)])
    }

    fn assumed(&self) -> Ltl {
        self.restated(&at_living_steps(
            &self.checker.hints.assumed(),
            self.checker.property.words,
        ))
    }

    /// The point before this round is claimed dead. A second mover must say so a round earlier: it could otherwise
    /// make its claim true by a direction that breaks the assumptions.
    pub fn is_dead(&self) -> Ltl {
        let claim = Ltl::signal(self.directions.further.system[0]);
        match self.checker.alphabet.first {
            _ if self.checker.hints.assumptions.is_empty()
                && self.checker.property.words == Words::Infinite =>
            {
                Ltl::constant(false)
            }
            Player::System => claim,
            Player::Environment => claim.unary(Unary::Previous),
        }
    }

    /// If `is_asked` holds at the start, the play is a witness of these possibilities.
    pub fn witness_from_start(&self, is_asked: Ltl, possibilities: &[usize]) -> Ltl {
        let wishes = possibilities.iter().map(|&place| self.wish(place));
        match possibilities {
            [] => Ltl::constant(true),
            _ => is_asked.implying(Ltl::all(wishes.chain([self.assumed()]))),
        }
    }

    /// The play is a witness of each of these possibilities from each point at which its condition holds, unless
    /// that point is claimed dead. No such claim may be false.
    pub fn witness_from_points(
        &self,
        is_asked: impl Fn(usize) -> Ltl,
        possibilities: &[usize],
    ) -> Ltl {
        if possibilities.is_empty() {
            return Ltl::constant(true);
        }
        let is_due = |place: usize| Ltl::all([is_asked(place), self.is_dead().negated()]);
        let granted = |&place: &usize| always(is_due(place).implying(self.wish(place)));
        let mut demands = Vec::from_iter(possibilities.iter().map(granted));
        let mut conditions = Vec::from_iter(possibilities.iter().map(|&place| is_due(place)));
        conditions.dedup();
        let is_ever_due = Ltl::any(conditions).unary(Unary::Eventually);
        demands.push(is_ever_due.implying(self.assumed()));
        let claims_are_true = always(Ltl::all([self.is_dead(), self.alive()]).negated());
        demands.push(self.assumed().implying(claims_are_true));
        Ltl::all(demands)
    }

    fn wish(&self, place: usize) -> Ltl {
        self.at_this_step(&self.checker.hints.possibilities[place].wish.formula)
    }

    /// Every play must meet the specification, keep to the hints, and meet these demands.
    pub fn game(self, demands: [Ltl; 2]) -> WitnessGame {
        let old = over_infinite_words(&self.checker.hinted_property());
        let are_proper = self.directions.are_proper.clone();
        let formula = Ltl::all(
            [self.restated(&old.formula), are_proper]
                .into_iter()
                .chain(demands),
        );
        let restated = |guard: Bdd| guard.compose(|var| self.value(var));
        WitnessGame {
            property: Property::from(formula)
                .and(old.automata.iter().map(|own| own.with_guards(restated))),
            directions: self.directions,
        }
    }
}

impl Checker<'_> {
    /// The environment may ask for a witness of `once` from the start, or at any point for one of `always`. If it then
    /// cooperates for ever and asks no more, the play must be that witness. A machine that has these possibilities wins
    /// by naming its witness. The converse need not hold, since the system sees what it is asked.
    pub fn asking_game(&self, once: Option<usize>, always_possible: &[usize]) -> WitnessGame {
        let bits = (always_possible.len() + 1).next_power_of_two().ilog2() as usize;
        let cooperation = Cooperation::new(*self, bits);
        let question = &cooperation.directions.further.environment[1..];
        let has_number = |number: usize| {
            let bits = question.iter().enumerate();
            Ltl::all(bits.map(|(bit, &var)| Ltl::signal(var).with_value(number >> bit & 1 == 1)))
        };
        // A first mover must hear the question before it names a direction.
        let heard = |question: Ltl| match self.alphabet.first {
            Player::System => question.unary(Unary::Previous),
            Player::Environment => question,
        };
        let is_quiet = heard(has_number(0).negated()).negated();
        let follows = always(Ltl::all([cooperation.cooperates(), is_quiet]));
        let is_asked = |place: usize| {
            let number = 1 + always_possible
                .iter()
                .take_while(|&&other| other != place)
                .count();
            // The first point cannot be claimed dead beforehand.
            let may_ask = match self.hints.assumptions.is_empty() {
                true => Ltl::constant(true),
                false => Ltl::constant(true).unary(Unary::Previous),
            };
            Ltl::all([
                heard(has_number(number)),
                may_ask,
                cooperation.cooperates(),
                follows.clone().unary(Unary::Next),
            ])
        };
        let demands = [
            cooperation.witness_from_start(follows.clone(), once.as_slice()),
            cooperation.witness_from_points(is_asked, always_possible),
        ];
        cooperation.game(demands)
    }

    /// The system names a direction for each of these possibilities before it sees the input. It wins exactly if
    /// some machine has them all from the start. For a second mover, the game has one more round at the start.
    pub fn announcing_game(&self, possibilities: &[usize]) -> WitnessGame {
        let directions = Directions::new(self.alphabet, possibilities.len(), ByPlayer::default());
        let is_shifted = self.alphabet.first == Player::Environment;
        let restated = |formula: &Ltl| {
            let renamed = formula.map_signals(&mut |var| Ltl::signal(directions.renamed(var)));
            if is_shifted {
                after_first_round(&renamed)
            } else {
                renamed
            }
        };
        let witness = |(path, &place): (usize, &usize)| {
            let follows = |&input: &Var| {
                let named = Ltl::signal(directions.direction(path, input));
                always(named.binary(Binary::Iff, restated(&Ltl::signal(input))))
            };
            let wish = Ltl::all([
                self.hints.assumed(),
                self.hints.possibilities[place].wish.formula.clone(),
            ]);
            Ltl::all(self.alphabet.inputs.vars.iter().map(follows))
                .implying(restated(&at_living_steps(&wish, self.property.words)))
        };
        let old = over_infinite_words(&self.hinted_property());
        let witnesses = possibilities.iter().enumerate().map(witness);
        let automata = old.automata.iter().map(|own| {
            let renamed =
                own.with_guards(|guard| guard.compose(|var| Bdd::var(directions.renamed(var))));
            if is_shifted {
                skipping_first_round(&renamed)
            } else {
                renamed
            }
        });
        WitnessGame {
            property: Property::from(Ltl::all(
                [restated(&old.formula), directions.are_proper.clone()]
                    .into_iter()
                    .chain(witnesses),
            ))
            .and(automata),
            directions,
        }
    }
}
