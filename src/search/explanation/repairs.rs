//! Assumptions that make a specification realizable, from templates that rule out the
//! counter-strategy (Li, Dworkin and Seshia, *Mining assumptions for synthesis*).

use super::members::Member;
use super::side_questions::{SideQuestions, is_satisfiable, play_with};
use super::subject::{Subject, demand_of};
use crate::formats::write::formula_text::as_in_specification;
use crate::model::{Clause, Finding, FindingKind, Problem, Section};
use boundsynth_data::budget::{self};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Unary};
use boundsynth_data::typed::{Audience, Signal};
use boundsynth_data::{Ltl, Machine, Player, Side, Var, tuning};

const MAX_REPAIRS: usize = 3;

/// It is assumed in every step.
struct Candidate {
    body: Ltl,
    is_safety: bool,
}

struct Search<'a> {
    side_questions: &'a SideQuestions<'a>,
    subject: &'a Subject<'a>,
    conflict: &'a [Member],
    environment: Option<&'a Machine>,
}

/// Each is verified on the whole problem. None implies one before it.
pub fn repairs(
    side_questions: &SideQuestions,
    subject: &Subject,
    conflict: &[Member],
    environment: Option<&Machine>,
) -> Vec<Finding> {
    // No assumption bears on an automaton or a hint.
    if conflict
        .iter()
        .all(|member| !matches!(member, Member::Guarantee(_)))
    {
        return Vec::new();
    }
    let search = Search {
        side_questions,
        subject,
        conflict,
        environment,
    };
    let mut found: Vec<Clause> = Vec::new();
    _ = budget::attempt(tuning::repairs(), || {
        for candidate in search.candidates() {
            let clause = search.as_clause(candidate);
            let is_new = found.iter().all(|known| !search.implies(&clause, known));
            if is_new && search.is_repair(&clause) {
                found.push(clause);
            }
            if found.len() == MAX_REPAIRS {
                break;
            }
        }
    });
    found
        .iter()
        .map(|clause| finding(subject.problem, clause))
        .collect()
}

fn finding(problem: &Problem, clause: &Clause) -> Finding {
    let has_sections = !problem.clauses.is_gr1;
    let written = if has_sections {
        clause.formula.clone()
    } else {
        clause.demand()
    };
    let formula = as_in_specification(&written, &problem.alphabet);
    let message = match clause.section {
        Section::Require if has_sections => {
            format!("it is realizable with this in REQUIRE: {formula}")
        }
        _ => format!("it is realizable with the assumption {formula}"),
    };
    Finding {
        formula: Some(formula),
        ..Finding::new(FindingKind::Repair, message)
    }
}

/// Each Boolean signal that is spoken of, and that a typed one has one of its first values or its
/// last.
fn conditions(side: &Side, spoken_of: &Numbering<Var>) -> Vec<Ltl> {
    let mut signals = side.signals(Audience::Programs);
    let mention = |signal: &Signal| {
        side.vars[signal.places()]
            .iter()
            .filter_map(|var| spoken_of.find(var))
            .min()
    };
    signals.retain(|own| mention(own).is_some());
    signals.sort_by_key(mention);
    let of_signal = |signal| match signal {
        Signal::Boolean(place) => vec![Ltl::signal(side.vars[place])],
        Signal::Typed(typed) => {
            let field = side.field(typed);
            let numbers =
                (0..field.count.min(tuning::repair_signals()) - 1).chain([field.count - 1]);
            numbers
                .map(|own| Ltl::from_guard(field.among(own..=own)))
                .collect()
        }
    };
    signals.into_iter().flat_map(of_signal).collect()
}

impl Search<'_> {
    /// Over the signals of the conflict, the weakest first.
    fn candidates(&self) -> Vec<Candidate> {
        let subject = self.subject;
        let spoken_of = demand_of(subject.guarantees_among(self.conflict)).signals();
        let [inputs, outputs] = [Player::Environment, Player::System]
            .map(|writer| conditions(subject.problem.alphabet.written_by(writer), &spoken_of));
        let few = |signals: &[Ltl]| signals[..signals.len().min(tuning::repair_signals())].to_vec();
        let literals = Vec::from_iter(
            inputs
                .iter()
                .flat_map(|input| [input.clone(), input.clone().negated()]),
        );
        let (few_inputs, few_outputs) = (few(&inputs), few(&outputs));
        let next = |formula: &Ltl| formula.clone().unary(Unary::Next);
        let not = |formula: &Ltl| formula.clone().negated();
        let sometime = |formula: &Ltl| formula.clone().unary(Unary::Eventually);
        let with_outputs = || boundsynth_data::graph::pairs(&few_inputs, &few_outputs);
        let input_pairs = || {
            (0..few_inputs.len()).flat_map(|second| (0..second).map(move |first| [first, second]))
        };

        let mut liveness = Vec::new();
        // An input answers an output; or it recurs.
        liveness.extend(literals.iter().map(sometime));
        liveness
            .extend(with_outputs().map(|(input, output)| output.clone().implying(sometime(input))));
        let mut safety = Vec::new();
        // Two inputs exclude each other.
        safety.extend(
            input_pairs()
                .map(|pair| Ltl::all(pair.map(|place| few_inputs[place].clone())).negated()),
        );
        for (input, output) in with_outputs() {
            // A request is held until it is answered; or it comes only once the system is ready.
            safety.push(Ltl::all([input.clone(), not(output)]).implying(next(input)));
            safety.push(
                input
                    .clone()
                    .implying(next(&not(input).binary(Binary::WeakUntil, output.clone()))),
            );
            safety.push(output.clone().implying(next(&not(input))));
        }
        // An input lasts one step; or it never changes; or it is constant.
        safety.extend(
            few_inputs
                .iter()
                .map(|input| input.clone().implying(next(&not(input)))),
        );
        safety.extend(
            few_inputs
                .iter()
                .map(|input| input.clone().binary(Binary::Iff, next(input))),
        );
        safety.extend(literals);

        let of_kind = |bodies: Vec<Ltl>, is_safety| {
            bodies
                .into_iter()
                .map(move |body| Candidate { body, is_safety })
        };
        of_kind(liveness, false)
            .chain(of_kind(safety, true))
            .collect()
    }

    /// Under strict semantics, only what stands in REQUIRE frees the system of its invariants.
    fn as_clause(&self, Candidate { body, is_safety }: Candidate) -> Clause {
        if is_safety && self.subject.problem.clauses.is_strict {
            Clause::new(Section::Require, body, 0..0)
        } else {
            Clause::new(Section::Assume, body.unary(Unary::Always), 0..0)
        }
    }

    fn implies(&self, stronger: &Clause, weaker: &Clause) -> bool {
        let otherwise = self
            .subject
            .property(Ltl::all([stronger.demand(), weaker.demand().negated()]));
        is_satisfiable(
            &otherwise,
            &self.subject.problem.alphabet,
            tuning::one_repair(),
        ) == Some(false)
    }

    /// The cheap tests come first. The last shows that the environment can keep all its assumptions
    /// whatever the system does, so they are neither contradictory nor at the system's mercy.
    fn is_repair(&self, candidate: &Clause) -> bool {
        let Search {
            side_questions,
            subject,
            ..
        } = *self;
        let alphabet = &subject.problem.alphabet;
        let is_kept_by = |environment| {
            let broken = subject.property(candidate.demand().negated());
            play_with(environment, &broken, alphabet, tuning::one_repair()) == Some(None)
        };
        let assumptions = [&subject.assumptions[..], std::slice::from_ref(candidate)].concat();
        let sabotage = subject.sabotage(&assumptions);
        let whole = || subject.part(&subject.members(), &assumptions);
        !self.environment.is_some_and(is_kept_by)
            && side_questions.is_realizable(
                &subject.part(self.conflict, &assumptions),
                tuning::one_repair(),
            ) == Some(true)
            && side_questions.is_realizable(&whole(), tuning::one_repair()) == Some(true)
            && side_questions.is_surely_realizable(&sabotage, tuning::one_repair()) == Some(false)
            && side_questions.is_surely_realizable(&whole(), tuning::one_repair() * 2) == Some(true)
    }
}
