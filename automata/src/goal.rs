//! What the system must achieve.

use crate::graph::Numbering;
use crate::ltl::{Formula, Formulas};
use crate::translate::{self, Expansion};
use crate::{Alphabet, Bdd, Buchi, Ltl, Machine, Parity, Player, budget};

/// The words that satisfy the formula and that every automaton accepts.
#[derive(Clone, Debug)]
pub struct Goal {
    pub formula: Ltl,
    pub automata: Vec<Parity>,
}

impl From<Ltl> for Goal {
    fn from(formula: Ltl) -> Goal {
        Goal { formula, automata: Vec::new() }
    }
}

impl From<Parity> for Goal {
    fn from(automaton: Parity) -> Goal {
        Goal::from(Ltl::constant(true)).and([automaton])
    }
}

impl Goal {
    pub fn and(&self, automata: impl IntoIterator<Item = Parity>) -> Goal {
        Goal { formula: self.formula.clone(), automata: self.automata.iter().cloned().chain(automata).collect() }
    }

    /// An automaton for the words on which `player` loses.
    pub fn violations(&self, player: Player, alphabet: &Alphabet) -> Buchi {
        let mut formulas = Formulas::default();
        let formula = formulas.import(&self.formula);
        let lost = if player == Player::System { !formula } else { formula };
        let mut result = translate::buchi(&mut formulas, lost, alphabet.width()).reduced();
        for automaton in &self.automata {
            result = match player {
                Player::System => result.union(Buchi::from_parity(&automaton.negated())).reduced(),
                Player::Environment => result.intersection(&Buchi::from_parity(automaton).trimmed()).reduced(),
            };
        }
        result
    }

    /// Guards that tell apart all the letters that the goal tells apart.
    pub fn guards(&self) -> Vec<Bdd> {
        let mut formulas = Formulas::default();
        let formula = formulas.import(&self.formula);
        let of_formula = formulas.guards(formula).into_iter().map(|part| part.1);
        of_formula.chain(self.automata.iter().flat_map(Parity::guards)).collect()
    }

    /// The goal without the signals for which one value is always best for their owner, and the cube of those values.
    /// Against an unbounded opponent, the winner and the least number of states stay the same.
    pub fn without_one_sided_signals(&self, alphabet: &Alphabet) -> (Goal, Bdd) {
        if !self.automata.is_empty() {
            return (self.clone(), Bdd::TRUE);
        }
        let mut formulas = Formulas::default();
        let formula = formulas.import(&self.formula);
        let (formula, fixed) = formulas.fix_one_sided_signals(formula, alphabet);
        (formulas.export(formula).into(), fixed)
    }

    /// Goals that share no output and together are this one, the smallest first; none if it does not split.
    pub fn independent_parts(&self, alphabet: &Alphabet) -> Vec<Goal> {
        let mut formulas = Formulas::default();
        let formula = formulas.import(&self.formula);
        let parts = formulas.independent_parts(formula, &alphabet.output_mask());
        let splits = parts.len() > 1 && self.automata.is_empty();
        parts.into_iter().filter(|_| splits).map(|part| formulas.export(part).into()).collect()
    }

    /// For each state of a partial machine, what remains to be done after every history that reaches it.
    pub fn residuals(&self, partial: &Machine, alphabet: &Alphabet) -> Vec<Goal> {
        let mut formulas = Formulas::default();
        let violation = !formulas.import(&self.formula);
        let mut expansion = Expansion::new(&mut formulas, alphabet.width());
        let threats = along(partial, violation, |state| {
            translate::branches(&mut expansion, state).into_iter().map(|branch| (branch.guard, branch.target)).collect()
        });
        let avoiding = |threats: Vec<Formula>| {
            let any = formulas.or(threats);
            Goal::from(formulas.export(!any))
        };
        let mut goals: Vec<Goal> = threats.into_iter().map(avoiding).collect();
        for automaton in &self.automata {
            let steps = |state: usize| automaton.steps[state].iter().map(|step| (step.guard, step.target)).collect();
            for (goal, states) in goals.iter_mut().zip(along(partial, automaton.start, steps)) {
                goal.automata.extend(states.into_iter().map(|state| automaton.starting_at(state)));
            }
        }
        goals
    }

    /// The goal that is also met by every word whose first letter is outside `first`.
    pub fn provided(&self, first: Bdd) -> Goal {
        let formula = Ltl::from_guard(first).implying(self.formula.clone());
        Goal { formula, automata: self.automata.iter().map(|automaton| automaton.provided(first)).collect() }
    }
}

/// The states that an automaton can be in at each state of the machine.
fn along<S: Copy + Eq + std::hash::Hash>(
    machine: &Machine,
    start: S,
    mut successors: impl FnMut(S) -> Vec<(Bdd, S)>,
) -> Vec<Vec<S>> {
    let mut found = vec![Vec::new(); machine.states()];
    Numbering::starting_with((0, start)).explore(|(memory, state), pairs| {
        budget::within(pairs.len(), crate::buchi::MAX_STATES, "product states");
        found[memory].push(state);
        for (guard, target) in successors(state) {
            for edge in machine.edges[memory].iter().filter(|edge| edge.moves.meets(guard)) {
                pairs.number((edge.target, target));
            }
        }
    });
    found
}
