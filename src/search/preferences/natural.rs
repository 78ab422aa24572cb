//! The preferences of `--natural`, drawn from the responses among the guarantees.
//!
//! Nothing is done unasked, then nothing changes without need, and then each request is served as early as the others
//! allow. Where one has to be dropped, a weaker one takes its turn.

use super::requests::{self, Request};
use crate::formats::write::formula_text::as_in_specification;
use crate::model::Problem;
use boundsynth_automata::Goal;
use boundsynth_automata::formula::invariants::StepRelation;
use boundsynth_automata::formula::responses::opposite;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::ltl::{Binary, Unary, Words};
use boundsynth_data::{Alphabet, Bdd, Ltl, Player, Var, Wish, budget, tuning};

/// A preference with what it is for, if it is a natural one.
#[derive(Clone)]
pub struct Candidate {
    pub wish: Wish,
    pub purpose: Option<&'static str>,
}

/// Whether a preference was kept, if that is settled.
pub type Fates<'a> = &'a dyn Fn(&Wish) -> Option<bool>;

const DROPPED: Option<bool> = Some(false);

/// Outputs that the guarantees tie together, with all that is asked of them.
#[derive(Default)]
struct Unit {
    outputs: Vec<Var>,
    guarantees: Vec<Ltl>,
    requests: Vec<Request>,
    /// For each request that may wait, its place and when the invariants allow its answer.
    waiting: Vec<(usize, Ltl)>,
}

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

fn are_unchanged(signals: &[Var]) -> Ltl {
    Ltl::all(
        signals
            .iter()
            .map(|&var| Ltl::signal(var).binary(Binary::Iff, previous(Ltl::signal(var)))),
    )
}

/// The formula holds now, and in so many steps before.
fn for_steps(formula: Ltl, steps: usize) -> Ltl {
    (0..steps).fold(formula.clone(), |earlier, _| {
        Ltl::all([formula.clone(), previous(earlier)])
    })
}

/// Without repeats.
fn any_of(formulas: impl IntoIterator<Item = Ltl>) -> Ltl {
    Ltl::any(Numbering::from_iter(formulas).into_items())
}

/// The connected components of the outputs, where each guarantee joins those that it speaks of.
fn units(guarantees: &[Ltl], alphabet: &Alphabet) -> Vec<Unit> {
    let (is_output, width) = (alphabet.output_mask(), alphabet.width() as usize);
    let mut neighbours = vec![Vec::new(); width + guarantees.len()];
    for (node, guarantee) in (width..).zip(guarantees) {
        for var in guarantee
            .signals()
            .iter()
            .map(|&var| var as usize)
            .filter(|&var| is_output[var])
        {
            neighbours[node].push(var);
            neighbours[var].push(node);
        }
    }
    let component = graph::components(neighbours.len(), |node| neighbours[node].iter().copied());
    let places: Numbering<usize> = alphabet
        .outputs
        .vars
        .iter()
        .map(|&var| component[var as usize])
        .collect();
    let mut units = Vec::from_iter(places.iter().map(|_| Unit::default()));
    for &var in &alphabet.outputs.vars {
        units[places
            .find(&component[var as usize])
            .expect("each output has a unit")]
        .outputs
        .push(var);
    }
    for (node, guarantee) in (width..).zip(guarantees) {
        if let Some(place) = places.find(&component[node]) {
            units[place].guarantees.push(guarantee.clone());
        }
    }
    units
}

impl Unit {
    fn find_requests(&mut self, alphabet: &Alphabet) {
        self.requests = requests::requests(&self.guarantees, alphabet);
        let places =
            Vec::from_iter((0..self.requests.len()).filter(|&place| {
                self.requests[place].may_wait && !self.requests[place].is_standing()
            }));
        let relation = || {
            budget::attempt(tuning::enabling(), || {
                StepRelation::new(&self.guarantees, alphabet)
            })
            .ok()
        };
        let relation = (!places.is_empty()).then(relation).flatten();
        let enabling = |place: usize| {
            let condition = || {
                relation.as_ref()?.enabling(
                    self.requests[place].answering,
                    alphabet,
                    tuning::enabling_products(),
                )
            };
            let condition = budget::attempt(tuning::enabling(), condition)
                .ok()
                .flatten();
            (place, condition.unwrap_or_else(|| Ltl::constant(true)))
        };
        self.waiting = places.into_iter().map(enabling).collect();
    }

    /// Some request from outside is pending, but for those with this answer.
    fn is_busy(&self, excepted: Option<Bdd>) -> Ltl {
        let others = self.requests.iter().filter(|own| {
            own.is_from_outside && !own.is_standing() && Some(own.answering) != excepted
        });
        any_of(others.map(Request::is_pending))
    }
}

impl<'a> Natural<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let alphabet = &problem.alphabet;
        let mut units = units(&requests::guarantees(problem), alphabet);
        for unit in &mut units {
            unit.outputs
                .retain(|&alive| problem.property.words != Words::Finite { alive });
            unit.find_requests(alphabet);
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
        for (answer, is_asked) in actions {
            let starts = Ltl::all([answer.clone(), previous(answer.clone()).negated()]);
            self.add("nothing is started unasked", starts.implying(is_asked));
        }
    }

    /// An output may still change in the step after an answer, as it must to end that answer.
    fn add_no_needless_change(&mut self) {
        const AT_REST: &str = "nothing changes while no request is pending";
        let natural = self.natural;
        let of_unit = |unit: &'a Unit| {
            let rests = for_steps(opposite(&unit.is_busy(None)), 1);
            let outputs = Vec::from_iter(
                unit.outputs
                    .iter()
                    .copied()
                    .filter(|output| !natural.needless.contains(output)),
            );
            (!outputs.is_empty()).then_some((unit, rests, outputs))
        };
        let mut restless = Vec::from_iter(natural.units.iter().filter_map(of_unit));
        restless.retain(|(_, rests, outputs)| {
            self.add(AT_REST, rests.clone().implying(are_unchanged(outputs))) == DROPPED
        });
        for (_, rests, outputs) in restless
            .iter_mut()
            .filter(|(.., outputs)| outputs.len() > 1)
        {
            outputs.retain(|&output| {
                self.add(AT_REST, rests.clone().implying(are_unchanged(&[output]))) == DROPPED
            });
        }
        let is_output = natural.problem.alphabet.output_mask();
        for (unit, rests, outputs) in restless {
            let mut inputs = Ltl::all(unit.guarantees.iter().cloned())
                .signals()
                .into_items();
            inputs.retain(|&var| !is_output[var as usize]);
            let known = if natural.moves_first {
                previous(are_unchanged(&inputs))
            } else {
                are_unchanged(&inputs)
            };
            let is_quiet = Ltl::all([rests, known]);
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
        let mut rivals = Vec::from_iter(self.natural.units.iter().map(of_unit));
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
            let fate = match is_alone == Ltl::constant(true) {
                true => DROPPED,
                false => self.add(
                    "a lone request is served as soon as the invariants allow",
                    at_once,
                ),
            };
            // If the invariants always allow the answer, that leaves no wait to bound.
            fate == DROPPED || fate.is_some() && *waiting.is_enabled != Ltl::constant(true)
        });
        self.add_least_waits(slow);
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

    /// Of the bounds on one wait that were dropped, only the greatest is listed, since that implies the rest.
    fn add_least_waits(&mut self, mut slow: Vec<Waiting>) {
        let bound = |waiting: Waiting, steps: usize| {
            let request = waiting.request;
            let waits = [
                request.is_known(self.natural.moves_first),
                opposite(&request.answer),
                waiting.is_alone(),
            ];
            self.candidate(
                "a lone request waits for the fewest steps",
                for_steps(Ltl::all(waits), steps).negated(),
            )
        };
        let is_dropped = |own: &Candidate| (self.fates)(&own.wish) == DROPPED;
        let mut bounds = Vec::new();
        for steps in 1..=tuning::longest_wait() {
            slow.retain(|&waiting| {
                let own = bound(waiting, steps);
                let goes_on = is_dropped(&own);
                let is_implied = goes_on
                    && steps < tuning::longest_wait()
                    && is_dropped(&bound(waiting, steps + 1));
                bounds.extend((!is_implied).then_some(own));
                goes_on
            });
        }
        self.candidates.extend(bounds);
    }
}
