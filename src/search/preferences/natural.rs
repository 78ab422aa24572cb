//! The preferences of `--natural`, drawn from the responses among the guarantees.
//!
//! Nothing is done unasked, then nothing changes without need, and then each request is served as
//! early as the others allow. Where one has to be dropped, a weaker one takes its turn.

use super::requests::{self, Request};
use super::units::{Unit, any_of, units};
use crate::formats::write::formula_text::as_in_specification;
use crate::model::Problem;
use boundsynth_automata::Goal;
use boundsynth_automata::formula::responses::opposite;
use boundsynth_data::field::Field;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Unary, Words};
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Bdd, Ltl, Player, Var, Wish, tuning};

/// A preference with what it is for, if it is a natural one.
#[derive(Clone)]
pub struct Candidate {
    pub wish: Wish,
    pub purpose: Option<&'static str>,
}

/// Whether a preference was kept, if that is settled.
pub type Fates<'a> = &'a dyn Fn(&Wish) -> Option<bool>;

const DROPPED: Option<bool> = Some(false);
/// A preference that a signal keeps its value lists all of them.
const WATCHED_VALUES: usize = 16;

pub struct Natural<'a> {
    problem: &'a Problem,
    units: Vec<Unit>,
    /// The outputs that no guarantee is the better for.
    needless: Vec<Var>,
    moves_first: bool,
}

fn previous(formula: Ltl) -> Ltl {
    formula.unary(Unary::Previous)
}

/// A typed signal goes by its first bit.
fn are_unchanged(signals: &[Var], alphabet: &Alphabet) -> Ltl {
    let stays = |guard: Bdd| Ltl::all([Ltl::from_guard(guard), previous(Ltl::from_guard(guard))]);
    Ltl::all(signals.iter().map(|&var| match typed_at(var, alphabet) {
        None => Ltl::signal(var).binary(Binary::Iff, previous(Ltl::signal(var))),
        Some(field) => Ltl::any((0..field.count).map(|number| stays(field.among(number..=number)))),
    }))
}

/// The bits of the typed signal that has this one.
fn typed_at(var: Var, alphabet: &Alphabet) -> Option<Field<'_>> {
    let sides = [&alphabet.inputs, &alphabet.outputs].into_iter();
    let mut fields = sides.flat_map(|side| {
        side.typed_for(Audience::Programs)
            .map(|own| side.field(own))
    });
    fields.find(|field| field.vars.contains(&var))
}

/// Whether it is a Boolean signal, or the first bit of a typed one with few values.
fn is_watched(var: Var, alphabet: &Alphabet) -> bool {
    typed_at(var, alphabet)
        .is_none_or(|field| field.vars[0] == var && field.count <= WATCHED_VALUES)
}

/// The formula holds now, and in so many steps before.
fn for_steps(formula: Ltl, steps: usize) -> Ltl {
    (0..steps).fold(formula.clone(), |earlier, _| {
        Ltl::all([formula.clone(), previous(earlier)])
    })
}

impl<'a> Natural<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let alphabet = &problem.alphabet;
        let mut units = units(&requests::guarantees(problem), alphabet);
        for unit in &mut units {
            unit.outputs
                .retain(|&alive| problem.property.words != Words::Finite { alive });
            unit.outputs.retain(|&var| is_watched(var, alphabet));
        }
        let goal = Goal::new(&problem.property, alphabet);
        let (spoken_of, (_, best_values)) = (
            Numbering::from_iter(goal.signals()),
            goal.without_one_sided_signals(alphabet),
        );
        let actions = units
            .iter()
            .flat_map(|unit| &unit.requests)
            .filter(|own| own.is_action);
        let asked_for = Bdd::joint_support(actions.map(|own| own.answering));
        let is_needless = |var: &Var| {
            goal.automata.is_empty()
                && !asked_for.contains(var)
                && typed_at(*var, alphabet).is_none()
                && (spoken_of.find(var).is_none() || best_values.implies(!Bdd::var(*var)))
        };
        Natural {
            needless: units
                .iter()
                .flat_map(|unit| &unit.outputs)
                .copied()
                .filter(is_needless)
                .collect(),
            moves_first: alphabet.first == Player::System && !problem.clauses.delays_outputs,
            problem,
            units,
        }
    }

    /// In their order, as far as the fates so far decide it.
    pub fn preferences(&self, fates: Fates) -> Vec<Candidate> {
        let mut list = List {
            natural: self,
            fates,
            candidates: Vec::new(),
        };
        list.add_nothing_unasked();
        list.add_no_needless_change();
        list.add_early_service();
        list.candidates
    }
}

/// The preferences so far.
struct List<'a> {
    natural: &'a Natural<'a>,
    fates: Fates<'a>,
    candidates: Vec<Candidate>,
}

/// A request that may wait, with when the invariants allow its answer.
#[derive(Clone, Copy)]
struct Waiting<'a> {
    unit: &'a Unit,
    request: &'a Request,
    is_enabled: &'a Ltl,
}

impl Waiting<'_> {
    /// No request for another answer is pending.
    fn is_alone(self) -> Ltl {
        opposite(&self.unit.is_busy(Some(self.request.answering)))
    }
}

impl<'a> List<'a> {
    /// That the formula always holds.
    fn candidate(&self, purpose: &'static str, invariant: Ltl) -> Candidate {
        let Problem {
            clauses, alphabet, ..
        } = self.natural.problem;
        let formula = invariant.unary(Unary::Always);
        let wish = Wish {
            text: as_in_specification(&formula, alphabet),
            formula: clauses.timed(formula, alphabet),
            line: None,
        };
        Candidate {
            wish,
            purpose: Some(purpose),
        }
    }

    /// Adds that the formula always holds, and says whether that was kept, if it is settled.
    fn add(&mut self, purpose: &'static str, invariant: Ltl) -> Option<bool> {
        let candidate = self.candidate(purpose, invariant);
        let fate = (self.fates)(&candidate.wish);
        self.candidates.push(candidate);
        fate
    }

    fn add_nothing_unasked(&mut self) {
        const UNASKED: &str = "nothing is done unasked";
        let natural = self.natural;
        let mut actions = Vec::new();
        for Unit { requests, .. } in &natural.units {
            let mut seen = Numbering::default();
            for action in requests
                .iter()
                .filter(|own| own.is_action && own.is_from_outside)
            {
                let reasons = requests
                    .iter()
                    .filter(|own| own.answering.implies(action.answering));
                if seen.find(&action.answering).is_none()
                    && !reasons.clone().any(Request::is_standing)
                {
                    actions.push((
                        &action.answer,
                        any_of(reasons.map(|own| own.is_asked(natural.moves_first))),
                    ));
                }
                seen.number(action.answering);
            }
        }
        for &output in &natural.needless {
            self.add(UNASKED, Ltl::signal(output).negated());
        }
        actions.retain(|(answer, is_asked)| {
            self.add(UNASKED, (*answer).clone().implying(is_asked.clone())) == DROPPED
        });
        for &(answer, ref is_asked) in &actions {
            let starts = Ltl::all([answer.clone(), previous(answer.clone()).negated()]);
            self.add(
                "nothing is started unasked",
                starts.implying(is_asked.clone()),
            );
        }
        self.add_least_bounds(
            "what is no longer asked for ends after the fewest steps",
            1,
            &mut actions,
            |(answer, is_asked), steps| {
                for_steps(opposite(is_asked), steps).implying(opposite(answer))
            },
        );
    }

    /// An output may still change in the step after an answer, as it must to end that answer.
    fn add_no_needless_change(&mut self) {
        const AT_REST: &str = "nothing changes while no request is pending";
        let natural = self.natural;
        let alphabet = &natural.problem.alphabet;
        let are_unchanged = |signals: &[Var]| are_unchanged(signals, alphabet);
        let rests = |unit: &Unit, steps| for_steps(opposite(&unit.is_busy(None)), steps);
        let stay = |unit: &Unit, steps, outputs: &[Var]| {
            rests(unit, steps).implying(are_unchanged(outputs))
        };
        let of_unit = |unit: &'a Unit| {
            let outputs = unit
                .outputs
                .iter()
                .copied()
                .filter(|output| !natural.needless.contains(output));
            (unit, Vec::from_iter(outputs))
        };
        let mut restless = Vec::from_iter(natural.units.iter().map(of_unit));
        restless.retain(|(unit, outputs)| {
            !outputs.is_empty() && self.add(AT_REST, stay(unit, 1, outputs)) == DROPPED
        });
        for (unit, outputs) in restless.iter_mut().filter(|(_, outputs)| outputs.len() > 1) {
            outputs.retain(|&output| self.add(AT_REST, stay(unit, 1, &[output])) == DROPPED);
        }
        restless.retain(|(_, outputs)| !outputs.is_empty());
        self.add_least_bounds(
            "the outputs come to rest after the fewest steps",
            2,
            &mut restless,
            |(unit, outputs), steps| stay(unit, steps, outputs),
        );

        let is_output = natural.problem.alphabet.output_mask();
        for (unit, outputs) in restless {
            let mut inputs = Ltl::all(unit.guarantees.iter().cloned())
                .signals()
                .into_items();
            inputs.retain(|&var| !is_output[var as usize] && is_watched(var, alphabet));
            let known = if natural.moves_first {
                previous(are_unchanged(&inputs))
            } else {
                are_unchanged(&inputs)
            };
            let is_quiet = Ltl::all([rests(unit, 1), known]);
            for output in outputs.into_iter().filter(|_| !inputs.is_empty()) {
                self.add(
                    "nothing changes unless an input does",
                    is_quiet.clone().implying(are_unchanged(&[output])),
                );
            }
        }
    }

    /// The system knows of the request, and the invariants allow its answer.
    fn is_due(&self, waiting: Waiting) -> Ltl {
        Ltl::all([
            waiting.request.is_known(self.natural.moves_first),
            waiting.is_enabled.clone(),
        ])
    }

    fn add_early_service(&mut self) {
        let natural = self.natural;
        let of_unit = |unit: &'a Unit| {
            let waiting = unit
                .waiting
                .iter()
                .filter(|(_, is_enabled)| *is_enabled != Ltl::constant(false));
            Vec::from_iter(waiting.map(|(place, is_enabled)| Waiting {
                unit,
                request: &unit.requests[*place],
                is_enabled,
            }))
        };
        let mut rivals = Vec::from_iter(natural.units.iter().map(of_unit));
        let mut all = rivals.concat();
        for own in &mut rivals {
            own.retain(|&waiting| {
                let at_once = self
                    .is_due(waiting)
                    .implying(waiting.request.answer.clone());
                self.add(
                    "a request is served as soon as the invariants allow",
                    at_once,
                ) == DROPPED
            });
        }
        rivals.retain(|own| own.len() < 2 || self.add_no_idling(own) == DROPPED);
        let mut slow = rivals.concat();
        slow.retain(|&waiting| {
            let is_alone = waiting.is_alone();
            let at_once = Ltl::all([self.is_due(waiting), is_alone.clone()])
                .implying(waiting.request.answer.clone());
            is_alone == Ltl::constant(true)
                || self.add(
                    "a lone request is served as soon as the invariants allow",
                    at_once,
                ) == DROPPED
        });

        // The system may also dawdle on its way to where the invariants allow the answer.
        let is_output = natural.problem.alphabet.output_mask();
        let needs_approach = |waiting: &Waiting| {
            waiting
                .is_enabled
                .signals()
                .iter()
                .any(|&var| is_output[var as usize])
        };
        all.retain(|waiting| {
            needs_approach(waiting)
                || slow
                    .iter()
                    .any(|own| std::ptr::eq(own.request, waiting.request))
        });
        self.add_least_bounds(
            "a lone request waits for the fewest steps",
            1,
            &mut all,
            |waiting, steps| {
                let waits = [
                    waiting.request.is_known(natural.moves_first),
                    opposite(&waiting.request.answer),
                    waiting.is_alone(),
                ];
                for_steps(Ltl::all(waits), steps).negated()
            },
        );
    }

    fn add_no_idling(&mut self, rivals: &[Waiting]) -> Option<bool> {
        let is_served =
            |own: &Waiting| Ltl::all([own.request.is_pending(), own.request.answer.clone()]);
        let one_is_due = any_of(rivals.iter().map(|&own| self.is_due(own)));
        self.add(
            "a request waits only while another is served",
            one_is_due.implying(any_of(rivals.iter().map(is_served))),
        )
    }

    /// Adds each item's invariant for more and more steps, until one is not dropped. The items stay
    /// for which all were. Of those that are dropped, only the weakest is listed, since that
    /// implies the rest.
    fn add_least_bounds<T>(
        &mut self,
        purpose: &'static str,
        least: usize,
        items: &mut Vec<T>,
        invariant: impl Fn(&T, usize) -> Ltl,
    ) {
        let bound = |item: &T, steps| self.candidate(purpose, invariant(item, steps));
        let is_dropped = |own: &Candidate| (self.fates)(&own.wish) == DROPPED;
        let mut bounds = Vec::new();
        for steps in least..=tuning::longest_wait() {
            items.retain(|item| {
                let own = bound(item, steps);
                let goes_on = is_dropped(&own);
                let is_implied = goes_on
                    && steps < tuning::longest_wait()
                    && is_dropped(&bound(item, steps + 1));
                bounds.extend((!is_implied).then_some(own));
                goes_on
            });
        }
        self.candidates.extend(bounds);
    }
}
