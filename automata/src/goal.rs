//! What the system must achieve, in the form that the engines work on.

use crate::formula::FlatFormula;
use crate::formula::{Formula, Formulas, past_rules, window};
use crate::past_monitor::{Memory, PastMonitor};
use crate::translate::{self, Expansion};
use crate::{Buchi, Parity};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary, Words};
use boundsynth_data::{
    Alphabet, Bdd, Lasso, Ltl, Machine, OmegaAutomaton, Player, Property, Var, budget,
};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The plays that satisfy the formula and that every automaton accepts.
#[derive(Clone, Debug)]
pub struct Goal {
    /// It is about the future of infinite words, over the signals and the monitor's latches.
    pub formula: Ltl,
    pub automata: Vec<Parity>,
    pub monitor: Arc<PastMonitor>,
    /// Over finite words, the formula demands that the play ends, and asks nothing else of what
    /// follows.
    words: Words,
    /// The formula with its past operators, as long as it is the one of a property over infinite
    /// words.
    written: Option<Ltl>,
}

boundsynth_data::shareable!(Goal { automata, monitor; formula, words, written });

impl Goal {
    /// Finite words become plays that end, past operators become latches, and automata become
    /// deterministic.
    pub fn new(property: &Property, alphabet: &Alphabet) -> Goal {
        let over_plays = match property.words {
            Words::Infinite => property.formula.clone(),
            Words::Finite { alive } => translate::over_whole_plays(&property.formula, alive),
        };
        let (formula, monitor) = translate::without_past(&over_plays, alphabet.width());
        Goal {
            formula,
            automata: property.automata.iter().map(translate::parity).collect(),
            monitor: monitor.into(),
            words: property.words,
            written: (property.words == Words::Infinite).then(|| property.formula.clone()),
        }
    }

    /// The goal that every play meets.
    pub fn anything(alphabet: &Alphabet) -> Goal {
        Goal::new(&Property::anything(), alphabet)
    }

    /// The goal as the checker takes it. Each latch becomes one more output, which the formula
    /// holds to its value.
    pub fn as_property(&self, alphabet: &Alphabet) -> (Property, Alphabet) {
        let mut alphabet = alphabet.clone();
        let mut conjuncts = vec![self.formula.clone()];
        for (latch, var) in self.monitor.latches.iter().zip(self.monitor.first..) {
            alphabet.outputs.vars.push(var);
            alphabet.outputs.names.push(format!("latch {var}"));
            conjuncts.push(Ltl::signal(var).with_value(latch.initial));
            let step = Ltl::signal(var)
                .unary(Unary::Next)
                .binary(Binary::Iff, Ltl::from_guard(latch.next));
            conjuncts.push(step.unary(Unary::Always));
        }
        (
            Property::from(Ltl::all(conjuncts)).and(self.automata.iter().map(OmegaAutomaton::from)),
            alphabet,
        )
    }

    pub fn simplified(&self) -> (Formulas, Formula) {
        let mut formulas = Formulas::with_latches_from(self.monitor.first);
        let formula = formulas.import(&self.formula);
        (formulas, formula)
    }

    /// Another formula over the same latches, with the same automata.
    pub fn with_formula(&self, formula: Ltl) -> Goal {
        Goal {
            formula,
            words: Words::Infinite,
            written: None,
            ..self.clone()
        }
    }

    /// The whole goal as it was written, if that is one formula over infinite words.
    pub fn as_written(&self) -> Option<&Ltl> {
        self.written.as_ref().filter(|_| self.automata.is_empty())
    }

    /// The same automata, with what `change` makes of the formula as it was written.
    fn rewritten(&self, change: impl Fn(&Ltl) -> Option<Ltl>) -> Option<Goal> {
        let written = change(self.written.as_ref()?)?;
        let (formula, monitor) = translate::without_past(&written, self.monitor.first);
        Some(Goal {
            formula,
            monitor: monitor.into(),
            written: Some(written),
            ..self.clone()
        })
    }

    /// The same plays with fewer latches in a game, if that can be. A Büchi automaton would grow by
    /// it, since it has to follow all counters at once.
    pub fn looking_back(&self) -> Option<Goal> {
        self.rewritten(past_rules::looking_back)
    }

    /// A weaker goal, if this one has long windows within which something must come.
    pub fn without_deadlines(&self) -> Option<Goal> {
        self.rewritten(window::without_deadlines)
    }

    /// The output that ends the play, if the formula is still one over finite words.
    pub fn alive(&self) -> Option<Var> {
        if let Words::Finite { alive } = self.words {
            Some(alive)
        } else {
            None
        }
    }

    /// The signals that the formula reads, directly or through latches.
    pub fn signals(&self) -> Vec<Var> {
        let mut signals = self.monitor.cone(self.formula.signals().into_items());
        signals.retain(|&var| var < self.monitor.first);
        signals
    }

    /// Whether the goal depends on the past of a play in a way that its formula does not show.
    pub fn has_latches(&self) -> bool {
        !self.monitor.latches.is_empty()
    }

    /// Whether it is a formula about the future of infinite words, and nothing else.
    pub fn is_plain_formula(&self) -> bool {
        self.automata.is_empty() && !self.has_latches() && self.words == Words::Infinite
    }

    /// A [plain formula](Goal::is_plain_formula), for plays in which the cube always holds.
    pub fn with_constants(&self, cube: Bdd) -> Goal {
        let values = BTreeMap::from_iter(cube.path(false));
        self.with_formula(self.formula.map_signals(&mut |var| {
            values
                .get(&var)
                .map_or_else(|| Ltl::signal(var), |&value| Ltl::constant(value))
        }))
    }

    /// The product of the automata, if there is no formula and all but one are safety automata.
    pub fn as_one_automaton(&self) -> Option<Parity> {
        if *self.formula.syntax() != Syntax::Constant(true) {
            return None;
        }
        let (first, others) = self.automata.split_first()?;
        others.iter().try_fold(first.clone(), |product, other| {
            Some(product.within(other, &other.safe_states()?))
        })
    }

    /// The goal for plays that the automata accept too.
    pub fn and(&self, automata: impl IntoIterator<Item = Parity>) -> Goal {
        Goal {
            automata: self.automata.iter().cloned().chain(automata).collect(),
            ..self.clone()
        }
    }

    /// An automaton for the words on which `player` loses.
    pub fn violations(&self, player: Player) -> Buchi {
        let (mut formulas, formula) = self.simplified();
        let lost = if player == Player::System {
            !formula
        } else {
            formula
        };
        let mut result = self
            .monitor
            .resolve(translate::buchi(&mut formulas, lost, self.monitor.width()).reduced());
        for automaton in &self.automata {
            result = match player {
                Player::System => result
                    .union(Buchi::from_parity(&automaton.negated()))
                    .reduced(),
                Player::Environment => result
                    .intersection(&Buchi::from_parity(automaton).trimmed())
                    .reduced(),
            };
        }
        result
    }

    /// What the player wants of a play, if the goal is a formula about the future alone.
    pub fn flattened(&self, player: Player) -> Option<FlatFormula> {
        if !self.automata.is_empty() || self.has_latches() {
            return None;
        }
        let (formulas, formula) = self.simplified();
        formulas.flattened(if player == Player::System {
            formula
        } else {
            !formula
        })
    }

    /// Whether no play of the environment's machine meets even the formula.
    pub fn is_refuted_by(&self, environment: &Machine) -> bool {
        let (mut formulas, formula) = self.simplified();
        let plays =
            translate::buchi_within(&mut formulas, formula, self.monitor.width(), environment);
        self.monitor.resolve(plays.trimmed()).trimmed().states() == 0
    }

    /// A play of a machine, perhaps a partial one, that breaks the goal. This builds only as much
    /// of [`Goal::violations`] as the machine meets.
    pub fn violation_by(&self, machine: &Machine, alphabet: &Alphabet) -> Option<Lasso> {
        let rejected_by = |automaton: &Parity| {
            Buchi::from_parity(&automaton.negated())
                .intersection(&Buchi::of_plays(machine))
                .word(alphabet)
        };
        self.automata.iter().find_map(rejected_by).or_else(|| {
            let (mut formulas, formula) = self.simplified();
            let plays =
                translate::buchi_within(&mut formulas, !formula, self.monitor.width(), machine);
            self.monitor.resolve(plays.trimmed()).word(alphabet)
        })
    }

    /// Guards that tell apart all the letters that the goal tells apart.
    pub fn guards(&self) -> Vec<Bdd> {
        let (formulas, formula) = self.simplified();
        let of_formula = formulas.guards(formula).into_iter().map(|(_, guard)| guard);
        of_formula
            .chain(self.monitor.guards())
            .chain(self.automata.iter().flat_map(Parity::guards))
            .collect()
    }

    /// The goal without the signals for which one value is always best for their owner, and the
    /// cube of those values. Against an unbounded opponent, the winner and the least number of
    /// states stay the same.
    pub fn without_one_sided_signals(&self, alphabet: &Alphabet) -> (Goal, Bdd) {
        if !self.automata.is_empty() {
            return (self.clone(), Bdd::TRUE);
        }
        let (mut formulas, formula) = self.simplified();
        let remembered = Bdd::joint_support(self.monitor.guards());
        let (formula, fixed) = formulas.fix_one_sided_signals(formula, alphabet, &remembered);
        (
            Goal {
                formula: formulas.export(formula),
                written: None,
                ..self.clone()
            },
            fixed,
        )
    }

    /// A stronger goal in which each mention of these signals, or of a latch that remembers them,
    /// takes the value that is worst there. `None` if there are automata.
    pub fn at_worst(&self, signals: &[Var]) -> Option<Goal> {
        let is_unknown = |&var: &Var| {
            self.monitor
                .cone(vec![var])
                .iter()
                .any(|own| signals.contains(own))
        };
        let unknown = Vec::from_iter((0..self.monitor.width()).filter(is_unknown));
        let (mut formulas, formula) = self.simplified();
        let stronger = formulas.for_all_values(formula, &unknown);
        self.automata
            .is_empty()
            .then(|| self.with_formula(formulas.export(stronger)))
    }

    /// Goals that share no output and together are this one, the smallest first; none if it does
    /// not split.
    pub fn independent_parts(&self, alphabet: &Alphabet) -> Vec<Goal> {
        if !self.automata.is_empty() || self.words != Words::Infinite {
            return Vec::new();
        }
        let (mut formulas, formula) = self.simplified();
        let parts = formulas.independent_parts(formula, &alphabet.output_mask(), &self.monitor);
        if parts.len() <= 1 {
            return Vec::new();
        }
        parts
            .into_iter()
            .map(|part| self.with_formula(formulas.export(part)))
            .collect()
    }

    /// For each state of a partial machine, what remains to be done after every history that
    /// reaches it.
    pub fn residuals(&self, partial: &Machine) -> Vec<Goal> {
        let (mut formulas, formula) = self.simplified();
        let violations = self.pending_violations(&mut formulas, !formula, partial);
        let mut goals: Vec<Goal> = violations
            .into_iter()
            .map(|pending| self.avoiding(&mut formulas, pending))
            .collect();
        for automaton in &self.automata {
            let steps = |state: usize| {
                automaton.steps[state]
                    .iter()
                    .map(|step| (step.guard, step.target))
                    .collect()
            };
            for (goal, states) in goals.iter_mut().zip(along(partial, automaton.start, steps)) {
                goal.automata
                    .extend(states.into_iter().map(|state| automaton.starting_at(state)));
            }
        }
        goals
    }

    /// For each state of the machine, the states of the violation's tableau that some history leads
    /// to.
    fn pending_violations(
        &self,
        formulas: &mut Formulas,
        violation: Formula,
        machine: &Machine,
    ) -> Vec<Vec<(Formula, Memory)>> {
        let latches_of = |formulas: &Formulas, formula| {
            if self.has_latches() {
                self.monitor.latches_behind(formulas.variables(formula))
            } else {
                Vec::new()
            }
        };
        let start = (
            violation,
            self.monitor
                .initial_memory(&latches_of(formulas, violation)),
        );
        let mut expansion = Expansion::new(formulas, self.monitor.width());
        along(machine, start, |(state, memory)| {
            let mut successors = Vec::new();
            for branch in translate::branches(&mut expansion, state) {
                let steps = self.monitor.steps(
                    &memory,
                    branch.guard,
                    &latches_of(expansion.formulas, branch.target),
                );
                successors.extend(
                    steps
                        .into_iter()
                        .map(|(letters, memory)| (letters, (branch.target, memory))),
                );
            }
            successors
        })
    }

    /// The goal that none of these violations comes true. Histories that leave the latches
    /// differently each get a copy.
    fn avoiding(&self, formulas: &mut Formulas, violations: Vec<(Formula, Memory)>) -> Goal {
        let mut by_memory: BTreeMap<Memory, Vec<Formula>> = BTreeMap::new();
        for (violation, memory) in violations {
            by_memory.entry(memory).or_default().push(violation);
        }
        let mut monitor = PastMonitor {
            first: self.monitor.first,
            latches: Vec::new(),
        };
        let mut conjuncts = Vec::new();
        for (memory, violations) in by_memory {
            let copy_of = monitor.add_copies(&self.monitor, &memory);
            let any = formulas.or(violations);
            conjuncts.push(
                formulas
                    .export(!any)
                    .map_signals(&mut |var| Ltl::signal(copy_of(var))),
            );
        }
        Goal {
            formula: Ltl::all(conjuncts),
            automata: Vec::new(),
            monitor: monitor.into(),
            words: Words::Infinite,
            written: None,
        }
    }

    /// The goal for the plays that start with the letter's input. The system must answer it with
    /// the letter's output, and wins on any other input.
    pub fn starting_with(&self, letter: Bdd, alphabet: &Alphabet) -> Goal {
        let answering = Parity::safety([vec![(letter, 1)], vec![(Bdd::TRUE, 1)]]);
        self.and([answering])
            .provided(alphabet.role(Player::System).domain(letter))
    }

    /// The goal that is also met by every word whose first letter is outside `first`.
    pub fn provided(&self, first: Bdd) -> Goal {
        Goal {
            formula: Ltl::from_guard(first).implying(self.formula.clone()),
            automata: self
                .automata
                .iter()
                .map(|automaton| automaton.provided(first))
                .collect(),
            monitor: self.monitor.clone(),
            words: Words::Infinite,
            written: None,
        }
    }
}

/// The states that an automaton can be in at each state of the machine.
fn along<S: Clone + Eq + std::hash::Hash>(
    machine: &Machine,
    start: S,
    mut successors: impl FnMut(S) -> Vec<(Bdd, S)>,
) -> Vec<Vec<S>> {
    let mut found = vec![Vec::new(); machine.states()];
    Numbering::starting_with((0, start)).explore(|(memory, state), pairs| {
        budget::within(pairs.len(), crate::parity::MAX_STATES, "product states");
        found[memory].push(state.clone());
        for (guard, target) in successors(state) {
            for edge in machine.edges[memory]
                .iter()
                .filter(|edge| edge.moves.meets(guard))
            {
                pairs.number((edge.target, target.clone()));
            }
        }
    });
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partial_machine_has_a_violation_exactly_if_the_checker_finds_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = Alphabet::numbered(1, 2, Player::Environment);
        let mut violated = 0;
        for round in 0..3000 {
            let property = match round % 4 {
                0 => OmegaAutomaton::random(&mut random, 3, 3, 1).into(),
                _ => Property::from(Ltl::random_with_past(&mut random, 3, 1 + round % 11)),
            };
            let machine = Machine::random(&mut random, 1, 2, 1 + round % 5);
            let play = Goal::new(&property, &alphabet).violation_by(&machine, &alphabet);
            assert_eq!(
                play.is_some(),
                boundsynth_checker::lost_play(&machine, &property, &alphabet).is_some(),
                "{property:?}"
            );
            if let Some(play) = play {
                assert!(!boundsynth_checker::meets(&play, &property), "{property:?}");
                assert!(Buchi::of_plays(&machine).along(&play.machine()).states() > 0);
                violated += 1;
            }
        }
        assert!((1000..2500).contains(&violated), "{violated}");
    }
}
