//! The one formula of a problem at fixed bounds.

use super::header::Layout;
use crate::formats::read::machine;
use crate::formats::read::problems::{CoverReading, read_coverability, read_for_export};
use crate::formats::read::setting::Setting;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    Bounds, CoverProblem, EncodingFormat, Error, Input, Meaning, Phase, Problem, Question, Result,
    Verdict,
};
use crate::runtime::Context;
use crate::search::coverability;
use crate::search::engines::{Formulation, Simplification, Task};
use boundsynth_automata::knowledge::{LetterClasses, OpponentKind, Opponents};
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Player, Role};
use boundsynth_encodings::counterplay::Counterplay;
use boundsynth_encodings::{Encoder, Lit, weight_distribution, weight_ranking};
use std::borrow::Cow;
use std::ops::Range;

impl Meaning {
    /// The first remark of a formula whose models are these things.
    fn remark(self, sought: &str) -> String {
        let refuted = match self.if_unsatisfiable {
            Verdict::Unknown => "nothing".into(),
            verdict => verdict.to_string(),
        };
        format!(
            "{sought}: satisfiable proves {}, unsatisfiable proves {refuted}",
            self.if_satisfiable
        )
    }
}

/// What the header must know about constraints that were written.
pub struct Encoded {
    pub layout: Layout,
    /// The universal variables of a quantified formula.
    pub universal: Option<Range<u32>>,
}

impl From<Layout> for Encoded {
    fn from(layout: Layout) -> Encoded {
        Encoded {
            layout,
            universal: None,
        }
    }
}

/// A formula that can be written into any sink, so it is never held in memory.
pub struct Formula<'a> {
    /// What it asks, and what each outcome proves.
    pub remarks: Vec<String>,
    /// It writes the same constraints each time.
    pub encode: &'a dyn Fn(&mut Encoder) -> Encoded,
}

/// The formula borrows the problem's automata, so it is handed to `then` and not returned.
pub fn with_formula<T>(
    context: &Context,
    question: &Question,
    target: EncodingFormat,
    then: impl FnOnce(Formula) -> T,
) -> Result<T> {
    let meaning = question.meaning();
    let then = |formula: Formula| {
        then(Formula {
            remarks: formula.remarks,
            encode: &|encoder| {
                encoder.unary_limits = context.options.numbers.unary_limits();
                context.timed(Phase::Encoding, || (formula.encode)(encoder))
            },
        })
    };
    let read = |own| context.timed(Phase::Reading, || read_for_export(own));
    match question {
        Question::Synth(own) => of_synthesis(context, &read(own)?, meaning, target, then),
        _ if target == EncodingFormat::Qdimacs => Err(Error::usage(
            "QDIMACS is for `synth` with finite --sys-states and --env-states",
        )),
        Question::Cover(own) => match context.timed(Phase::Reading, || read_coverability(own))? {
            CoverReading::Problem(problem) => of_coverability(&problem, meaning, then),
            CoverReading::SeveralRoots { reason, .. } => Err(no_single_formula(&reason)),
        },
        Question::Check(own, machine) => of_check(context, &read(own)?, machine, meaning, then),
    }
}

fn no_single_formula(reason: &str) -> Error {
    Error::usage(format!("this problem has no single formula: {reason}"))
}

/// Remarks that tell a reader of the file what its bits and columns stand for.
fn describe_letters(alphabet: &Alphabet, role: Role, classes: &[Bdd]) -> Vec<String> {
    let printer = GuardPrinter::new(alphabet);
    let coding = if role.writes.lettered {
        "the number of the letter in binary, highest bit first, among"
    } else {
        "the signals"
    };
    let mut remarks = vec![format!(
        "the written bits are {coding} {:?}",
        role.writes.names
    )];
    for (column, &class) in classes.iter().enumerate() {
        remarks.push(format!(
            "letter class {column}: {}",
            printer.letters(role.reads, class)
        ));
    }
    remarks
}

/// The seeker's bound, if the problem is one formula of this kind.
fn single_size(problem: &Problem, target: EncodingFormat) -> Result<usize> {
    let Bounds { states, weak } = problem.bounds;
    let seeker = problem.bounds.seeker();
    let is_quantified = target == EncodingFormat::Qdimacs;
    let reason = match (states[seeker], states[seeker.opponent()]) {
        _ if problem.minimize => {
            "--minimize takes one call for each size; give --sys-states instead"
        }
        _ if problem.hints.cover.is_some() => "--cover adds words one call after another",
        (None, _) if weak => "with --weak, --env-states must be finite",
        (None, _) => "--sys-states must be finite",
        (_, Some(_)) if !is_quantified => {
            "with both bounds finite there are two quantifiers; use --to qdimacs"
        }
        (_, None) if is_quantified => "QDIMACS needs both bounds finite; use --to dimacs",
        (Some(states), _) => return Ok(states),
    };
    Err(no_single_formula(reason))
}

/// ∃ table ∃ annotation; or against bounded opponents, ∃ table ∀ their table ∃ annotation of the
/// product with that.
fn of_synthesis<T>(
    context: &Context,
    problem: &Problem,
    meaning: Meaning,
    target: EncodingFormat,
    then: impl FnOnce(Formula) -> T,
) -> Result<T> {
    let states = single_size(problem, target)?;
    let task = Task::new(context, problem);
    let seeker = problem.bounds.seeker();
    let opponent_states = problem.bounds.states[seeker.opponent()];
    let formulation = Formulation::new(
        context,
        &task,
        seeker,
        opponent_states,
        Simplification::Never,
    );
    let role = formulation.role;
    // A bounded opponent may tell any two letters apart, so then each has a column of its own.
    let classes = if opponent_states.is_some() {
        role.reads.letters(MAX_LETTERS)
    } else {
        formulation.all_classes()
    };
    // One automaton holds the lost plays against all opponents, with their table as parameters of
    // its guards.
    let against_opponents = opponent_states.map(|size| {
        let kind = OpponentKind {
            player: seeker.opponent(),
            size,
            labelling: problem.labelling(seeker.opponent()),
        };
        let letters = LetterClasses {
            written: classes.clone(),
            read: role.writes.letters(MAX_LETTERS),
        };
        let all = Opponents::new(kind, letters, problem.alphabet.width());
        (formulation.violations().along(&all.machine), all.parameters)
    });
    let encode = |encoder: &mut Encoder| {
        let mut synthesis = formulation.encode(encoder, states, &classes);
        let universal = against_opponents.as_ref().map(|(violations, parameters)| {
            encoder.describe(format_args!("the table of the opponent, in binary"));
            let first = encoder.size.booleans + 1;
            synthesis.table.set_parameters(
                parameters
                    .clone()
                    .zip(encoder.booleans(parameters.len()))
                    .collect(),
            );
            synthesis.avoid(encoder, Cow::Borrowed(violations));
            let universal = first..first + parameters.len() as u32;
            // The innermost block must be existential, also where no play is lost.
            let innermost = encoder.boolean();
            encoder.require(&[], &[innermost]);
            universal
        });
        Encoded {
            layout: Layout::Machine(synthesis.table.layout()),
            universal,
        }
    };
    let mut remarks = vec![meaning.remark(&format!(
        "a winning {} of at most {states} states",
        seeker.name()
    ))];
    remarks.extend(describe_letters(&problem.alphabet, role, &classes));
    Ok(then(Formula {
        remarks,
        encode: &encode,
    }))
}

/// ∃ the environment's table ∃ a lost play that it takes part in.
fn of_check<T>(
    context: &Context,
    problem: &Problem,
    input: &Input,
    meaning: Meaning,
    then: impl FnOnce(Formula) -> T,
) -> Result<T> {
    let ByPlayer {
        system,
        environment,
    } = problem.bounds.states;
    let Some(states) = environment.filter(|_| system.is_none() && problem.hints.is_empty()) else {
        return Err(no_single_formula(
            "`check` needs a solver only for a finite --env-states, without hints",
        ));
    };
    let alphabet = &problem.alphabet;
    let role = alphabet.role(Player::Environment);
    let machine = machine::read_complete(input, Setting::of(problem, Player::System))?
        .machine
        .decided(alphabet);
    let lost_plays = Task::new(context, problem)
        .goal
        .violations(Player::System)
        .along(&machine)
        .reduced();
    let encode = |encoder: &mut Encoder| {
        let mut counterplay = Counterplay::new(
            encoder,
            role,
            problem.labelling(Player::Environment),
            states,
        );
        counterplay.require_play(encoder, &lost_plays, Lit::TRUE);
        Layout::Machine(counterplay.table.layout()).into()
    };
    let mut remarks = vec![meaning.remark(&format!(
        "an environment of at most {states} states that beats the machine"
    ))];
    remarks.extend(describe_letters(alphabet, role, &[]));
    Ok(then(Formula {
        remarks,
        encode: &encode,
    }))
}

/// ∃ weights, or under a specification ∃ weights, flows and ranks.
fn of_coverability<T>(
    problem: &CoverProblem,
    meaning: Meaning,
    then: impl FnOnce(Formula) -> T,
) -> Result<T> {
    /// Each weight gets all the bits that it could need.
    const ANY_WIDTH: usize = usize::MAX;
    let language = &problem.language;
    let remarks = |sought| {
        vec![
            meaning.remark(sought),
            "numbers in bits start with the least significant; small ranks are unary".into(),
        ]
    };
    let arena = problem
        .spec
        .as_ref()
        .map(|spec| coverability::arena_of(problem, spec));
    match (arena, problem.memory, problem.branching) {
        (Some(arena), Some(slots), _) => Ok(then(Formula {
            remarks: remarks("a weight-ranking"),
            encode: &|encoder| {
                Layout::Ranking(weight_ranking::encode(
                    encoder, language, &arena, slots, ANY_WIDTH,
                ))
                .into()
            },
        })),
        (None, _, Some(branching)) => Ok(then(Formula {
            remarks: remarks("a weight distribution"),
            encode: &|encoder| {
                Layout::Weights(weight_distribution::encode(
                    encoder, language, branching, ANY_WIDTH,
                ))
                .into()
            },
        })),
        _ => Err(no_single_formula(
            "give --branching, or --spec with --memory",
        )),
    }
}
