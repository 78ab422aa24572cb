//! The one formula of a problem at fixed bounds. Its encoding is the value that the search uses too.

use super::header::Layout;
use crate::formats::read::machine;
use crate::formats::read::problems::{CoverReading, read_coverability, read_for_export};
use crate::formats::read::setting::Setting;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    CoverProblem, EncodingFormat, Error, Input, Meaning, Phase, Problem, Question, Result, Verdict,
};
use crate::runtime::Context;
use crate::search::cover_task::Branches;
use crate::search::preferences::all_preferences;
use crate::search::sat::{Formulation, Simplification};
use crate::search::task::{Form, Task};
use boundsynth_automata::possibility::plays_with;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Player, Role, Wish};
use boundsynth_encodings::counterplay::Counterplay;
use boundsynth_encodings::quantified::AgainstAllOpponents;
use boundsynth_encodings::weight_distribution::WeightDistribution;
use boundsynth_encodings::weight_ranking::WeightRanking;
use boundsynth_encodings::{Encoder, Encoding};
use boundsynth_games::knowledge::{LetterClasses, Opponents};
use std::ops::Range;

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

/// Hands an encoding on as a formula.
struct Export<'a, Then> {
    context: &'a Context,
    meaning: Meaning,
    then: Then,
}

/// The formula borrows the problem's automata, so it is handed to `then` and not returned.
pub fn with_formula<T>(
    context: &Context,
    question: &Question,
    target: EncodingFormat,
    then: impl FnOnce(Formula) -> T,
) -> Result<T> {
    let export = Export {
        context,
        meaning: question.meaning(),
        then,
    };
    let read = |own| context.timed(Phase::Reading, || read_for_export(own));
    match question {
        Question::Synth(own) => export.synthesis(&read(own)?, target),
        _ if target == EncodingFormat::Qdimacs => Err(Error::usage(
            "QDIMACS is for `synth` with finite --sys-states and --env-states",
        )),
        Question::Cover(own) => match context.timed(Phase::Reading, || read_coverability(own))? {
            CoverReading::Problem(problem) => export.coverability(&problem),
            CoverReading::SeveralRoots { reason, .. } => Err(no_single_formula(&reason)),
        },
        Question::Check(own, machine) => export.check(&read(own)?, machine),
    }
}

fn no_single_formula(reason: &str) -> Error {
    Error::usage(format!("this problem has no single formula: {reason}"))
}

/// Remarks that tell a reader of the file what its bits and input classes stand for.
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
    for (number, &class) in classes.iter().enumerate() {
        remarks.push(format!(
            "letter class {number}: {}",
            printer.letters(role.reads, class)
        ));
    }
    remarks
}

/// The existential player's bound, if the problem is one formula of this kind.
fn single_size(problem: &Problem, target: EncodingFormat) -> Result<usize> {
    let is_quantified = target == EncodingFormat::Qdimacs;
    let reason = match problem.bounds.by_quantifier() {
        _ if problem.minimize => {
            "--minimize takes one call for each size; give --sys-states instead"
        }
        _ if problem.hints.cover.is_some() => "--cover adds words one call after another",
        _ if problem.has_preferences() && (is_quantified || problem.bounds.weak) => {
            "against bounded opponents, preferences take one call each"
        }
        (None, _) if problem.bounds.weak => "with --weak, --env-states must be finite",
        (None, _) => "--sys-states must be finite",
        (_, Some(_)) if !is_quantified => {
            "with both bounds finite there are two quantifiers; use --to qdimacs"
        }
        (_, None) if is_quantified => "QDIMACS needs both bounds finite; use --to dimacs",
        (Some(states), _) => return Ok(states),
    };
    Err(no_single_formula(reason))
}

impl<T, Then: FnOnce(Formula) -> T> Export<'_, Then> {
    fn formula<E: Encoding>(
        self,
        encoding: &E,
        bound: usize,
        legend: Vec<String>,
        layout: impl Fn(E::Variables) -> Encoded,
    ) -> Result<T> {
        let Export {
            context,
            meaning,
            then,
        } = self;
        let refuted = match meaning.if_unsatisfiable {
            Verdict::Unknown => "nothing".into(),
            verdict => verdict.to_string(),
        };
        let (sought, found) = (encoding.sought(bound), meaning.if_satisfiable);
        let summary =
            format!("{sought}: satisfiable proves {found}, unsatisfiable proves {refuted}");
        Ok(then(Formula {
            remarks: [vec![summary], legend].concat(),
            encode: &|encoder| {
                encoder.unary_limits = context.options.numbers.unary_limits();
                layout(context.timed(Phase::Encoding, || encoding.encode(encoder, bound)))
            },
        }))
    }

    fn synthesis(self, problem: &Problem, target: EncodingFormat) -> Result<T> {
        let states = single_size(problem, target)?;
        let task = Task::new(self.context, problem, Form::Machine);
        let player = problem.bounds.existential();
        let mut formulation = Formulation::new(
            self.context,
            &task,
            player,
            task.opponent_states(player),
            Simplification::Never,
        );
        let broken = |wish: Wish| {
            let formula = problem.under_assumptions(wish.formula).negated();
            (
                format!("the preference {}", wish.text),
                plays_with(&problem.property.alike(formula), task.alphabet),
            )
        };
        formulation.broken_preferences = all_preferences(problem).into_iter().map(broken).collect();
        let role = formulation.role;
        let Some(opponents) = task.bounded_opponents() else {
            let encoding = formulation.encoding(&formulation.complete_input_classes(states));
            let legend = describe_letters(task.alphabet, role, &encoding.input_classes);
            return self.formula(&encoding, states, legend, |annotated| {
                Layout::Machine(annotated.table.layout()).into()
            });
        };
        // A bounded opponent may tell any two letters apart, so each is a class of its own.
        let letters = LetterClasses {
            written: role.reads.letters(MAX_LETTERS),
            read: role.writes.letters(MAX_LETTERS),
        };
        let legend = describe_letters(task.alphabet, role, &letters.written);
        let machine = formulation.encoding(&letters.written);
        let all = Opponents::new(opponents, letters, task.alphabet.width());
        let violations = &formulation.violations().along(&all.machine);
        let encoding = AgainstAllOpponents {
            machine,
            violations,
            parameters: all.parameters,
        };
        self.formula(&encoding, states, legend, |(annotated, universal)| {
            Encoded {
                layout: Layout::Machine(annotated.table.layout()),
                universal: Some(universal),
            }
        })
    }

    fn check(self, problem: &Problem, input: &Input) -> Result<T> {
        let ByPlayer {
            system,
            environment,
        } = problem.bounds.states;
        let Some(states) = environment
            .filter(|_| system.is_none() && problem.hints.is_empty() && !problem.has_preferences())
        else {
            return Err(no_single_formula(
                "`check` needs a solver only for a finite --env-states, without hints or wishes",
            ));
        };
        let alphabet = &problem.alphabet;
        let role = alphabet.role(Player::Environment);
        let machine = machine::read_complete(input, Setting::of(problem, Player::System))?
            .machine
            .determinized(alphabet);
        let lost_plays = Task::new(self.context, problem, Form::Machine)
            .goal
            .violations(Player::System)
            .along(&machine)
            .reduced();
        let labelling = problem.labelling(Player::Environment);
        let encoding = Counterplay {
            role,
            labelling,
            lost_plays: Some(&lost_plays),
        };
        let legend = describe_letters(alphabet, role, &[]);
        self.formula(&encoding, states, legend, |opponent| {
            Layout::Machine(opponent.table.layout()).into()
        })
    }

    fn coverability(self, problem: &CoverProblem) -> Result<T> {
        /// Each weight gets all the bits that it could need.
        const ANY_WIDTH: usize = usize::MAX;
        let language = &problem.language;
        let legend =
            vec!["numbers in bits start with the least significant; small ranks are unary".into()];
        match (Branches::of(problem), problem.memory, problem.branching) {
            (Some(Branches { arena, .. }), Some(slots), _) => {
                let encoding = WeightRanking {
                    language,
                    arena: &arena,
                    slots,
                };
                self.formula(&encoding, ANY_WIDTH, legend, |layout| {
                    Layout::Ranking(layout).into()
                })
            }
            (None, _, Some(branching)) => {
                let encoding = WeightDistribution {
                    language,
                    branching,
                };
                self.formula(&encoding, ANY_WIDTH, legend, |weights| {
                    Layout::Weights(weights).into()
                })
            }
            _ => Err(no_single_formula(
                "give --branching, or --spec with --memory",
            )),
        }
    }
}
