//! The one formula of a problem at fixed bounds. Its encoding is the value that the search uses
//! too.

use super::header::Layout;
use super::legend;
use crate::formats::read::machine;
use crate::formats::read::problems::{CoverReading, read_coverability, read_for_export};
use crate::formats::read::setting::Setting;
use crate::model::{
    CoverProblem, EncodingFormat, Error, Input, MachineEncoding, Meaning, Phase, Problem, Question,
    Result, Verdict,
};
use crate::runtime::Context;
use crate::search::cover_task::Branches;
use crate::search::preferences::all_preferences;
use crate::search::sat::{Formulation, Simplification};
use crate::search::task::{Form, Task};
use boundsynth_automata::possibility::plays_with;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{ByPlayer, Player, Wish};
use boundsynth_encodings::bounded_synthesis::Requirements;
use boundsynth_encodings::counterplay::Counterplay;
use boundsynth_encodings::explicit::Explicit;
use boundsynth_encodings::functions::Functions;
use boundsynth_encodings::input_symbolic::InputSymbolic;
use boundsynth_encodings::machine_table::MachineTable;
use boundsynth_encodings::processes::Product;
use boundsynth_encodings::quantified::AgainstAllOpponents;
use boundsynth_encodings::weight_distribution::WeightDistribution;
use boundsynth_encodings::weight_ranking::WeightRanking;
use boundsynth_encodings::{Encoder, Encoding};
use boundsynth_games::knowledge::{LetterClasses, Opponents};

/// What goes before constraints that were written.
pub struct Description {
    /// What the formula asks, what each outcome proves, and what the numbers in the names of its
    /// variables stand for.
    pub remarks: Vec<String>,
    pub layout: Layout,
}

/// A formula that can be written into any sink, so it is never held in memory. It writes the same
/// constraints each time.
pub struct Formula<'a> {
    pub encode: &'a dyn Fn(&mut Encoder),
    pub encode_and_describe: &'a dyn Fn(&mut Encoder) -> Description,
}

/// Hands an encoding on as a formula.
struct Export<'a, Then> {
    context: &'a Context,
    meaning: Meaning,
    remarks: Vec<String>,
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
        remarks: Vec::new(),
        then,
    };
    let read = |own| context.timed(Phase::Reading, || read_for_export(own));
    let needed = context.options.encoding.format();
    match question {
        _ if needed.is_some_and(|needed| needed != target) => Err(Error::usage(
            "the format does not suit --encoding: input-symbolic is written in qdimacs, and functions in smtlib",
        )),
        Question::Synth(own) => export.synthesis(&read(own)?, target),
        _ if target == EncodingFormat::Qdimacs => Err(Error::usage("QDIMACS is only for `synth`")),
        _ if needed.is_some() => Err(Error::usage("--encoding functions is only for `synth`")),
        Question::Cover(own) => match context.timed(Phase::Reading, || read_coverability(own))? {
            CoverReading::Problem(problem) => export.coverability(&problem),
            CoverReading::SeveralRoots { reason, .. } => Err(no_single_formula(&reason)),
        },
        Question::Check(own, machine) => export.check(&read(own)?, machine),
    }
}

fn no_single_formula(reason: &str) -> Error {
    Error::usage(format!(
        "this problem has no single formula: {reason}; --record FOLDER writes the calls that solve it"
    ))
}

/// The existential player's bound, if the problem is one formula of this kind.
fn single_size(
    problem: &Problem,
    target: EncodingFormat,
    encoding: MachineEncoding,
) -> Result<usize> {
    let is_quantified = target == EncodingFormat::Qdimacs;
    let reason = match problem.bounds.by_quantifier() {
        _ if problem.minimize => {
            "--minimize takes one call for each size, so give --sys-states instead"
        }
        (_, opponents)
            if problem.has_preferences() && (opponents.is_some() || problem.bounds.weak) =>
        {
            "against bounded opponents, preferences take one call each"
        }
        _ if !problem.processes.is_empty() && (is_quantified || encoding.format().is_some()) => {
            "--process has only the explicit encoding, so use --to dimacs or --to smtlib"
        }
        (None, _) if problem.bounds.weak => "with --weak, --env-states must be finite",
        (None, _) => "--sys-states must be finite",
        (_, Some(_)) if encoding.format().is_some() => {
            "with both bounds finite, only the explicit encoding has one"
        }
        (_, Some(_)) if !is_quantified => {
            "with both bounds finite there are two quantifiers, so use --to qdimacs"
        }
        (_, None) if is_quantified && encoding == MachineEncoding::Explicit => {
            "the explicit encoding has quantifiers only with both bounds finite, so use --to dimacs"
        }
        (Some(states), _) => return Ok(states),
    };
    Err(no_single_formula(reason))
}

/// `auto` is the explicit encoding unless that would be huge, since more solvers read it.
fn encoding_for(
    formulation: &Formulation,
    target: EncodingFormat,
    named: MachineEncoding,
) -> MachineEncoding {
    const MANY_CLASSES: usize = 1024;
    let has_many_classes = || {
        formulation.role.reads.count() > MAX_LETTERS && formulation.classes(MANY_CLASSES).is_none()
    };
    match (named, target) {
        (MachineEncoding::Auto, EncodingFormat::Qdimacs) => MachineEncoding::InputSymbolic,
        (MachineEncoding::Auto, EncodingFormat::Smtlib) if has_many_classes() => {
            MachineEncoding::Functions
        }
        _ => named,
    }
}

fn of_table(problem: &Problem, table: &MachineTable) -> Description {
    Description {
        remarks: legend::input_classes(&problem.alphabet, table),
        layout: Layout::Machine(table.layout()),
    }
}

impl From<Layout> for Description {
    fn from(layout: Layout) -> Description {
        Description {
            remarks: Vec::new(),
            layout,
        }
    }
}

impl<T, Then: FnOnce(Formula) -> T> Export<'_, Then> {
    fn formula<E: Encoding>(
        self,
        encoding: &E,
        bound: usize,
        describe: impl Fn(E::Variables) -> Description,
    ) -> Result<T> {
        let Export {
            context,
            meaning,
            remarks,
            then,
        } = self;
        let refuted = match meaning.if_unsatisfiable {
            Verdict::Unknown => "nothing".into(),
            verdict => verdict.to_string(),
        };
        let (sought, found) = (encoding.sought(bound), meaning.if_satisfiable);
        let summary =
            format!("{sought}: satisfiable proves {found}, unsatisfiable proves {refuted}");
        let encode = |encoder: &mut Encoder| {
            encoder.unary_limits = context.options.numbers.unary_limits();
            context.timed(Phase::Encoding, || encoding.encode(encoder, bound))
        };
        Ok(then(Formula {
            encode: &|encoder| _ = encode(encoder),
            encode_and_describe: &|encoder| {
                let mut description = describe(encode(encoder));
                description
                    .remarks
                    .splice(..0, [&summary].into_iter().chain(&remarks).cloned());
                description
            },
        }))
    }

    fn synthesis(mut self, problem: &Problem, target: EncodingFormat) -> Result<T> {
        let named = self.context.options.encoding;
        let states = single_size(problem, target, named)?;
        let task = Task::new(self.context, problem, Form::Machine);
        let player = problem.bounds.existential();
        let mut formulation = Formulation::new(
            self.context,
            &task,
            player,
            task.opponent_states(player),
            Simplification::Never,
        );
        let preferences = all_preferences(problem);
        let broken = |wish: &Wish| {
            let formula = problem.under_assumptions(wish.formula.clone()).negated();
            plays_with(&problem.property.alike(formula), task.alphabet)
                .projected(task.alphabet.hidden_vars())
        };
        formulation.broken_preferences = preferences.iter().map(broken).collect();
        self.remarks = [
            legend::signals(formulation.role),
            legend::preferences(&preferences),
        ]
        .concat();
        let counting = formulation.counted_plays();
        let requirements = Requirements {
            cover: formulation.cover().zip(Some(&*counting)),
            ..formulation.requirements()
        };
        if !problem.processes.is_empty() {
            let encoding = Product {
                processes: &problem.processes,
                requirements,
            };
            self.remarks = legend::preferences(&preferences);
            return self.formula(&encoding, states, |own| Description {
                remarks: legend::processes(&problem.processes, &own.tables),
                layout: Layout::Processes(own.tables.iter().map(MachineTable::layout).collect()),
            });
        }
        if formulation.opponent_states.is_some() {
            return self.against_all_opponents(&formulation, requirements, states);
        }
        match encoding_for(&formulation, target, named) {
            MachineEncoding::InputSymbolic => {
                self.formula(&InputSymbolic(requirements), states, |own| {
                    Layout::Outline(own.outline().layout()).into()
                })
            }
            MachineEncoding::Functions => self.formula(&Functions(requirements), states, |own| {
                Layout::Outline(own.outline().layout()).into()
            }),
            _ => {
                let input_classes = formulation.complete_input_classes(states);
                let encoding = Explicit {
                    requirements,
                    input_classes,
                    order: None,
                };
                self.formula(&encoding, states, |own| of_table(problem, &own.transitions))
            }
        }
    }

    fn against_all_opponents(
        self,
        formulation: &Formulation,
        requirements: Requirements,
        states: usize,
    ) -> Result<T> {
        let (task, role) = (formulation.task, formulation.role);
        // A bounded opponent may tell any two letters apart, so each is a class of its own.
        let letters = LetterClasses {
            written: task.alphabet.read_by(role.player).letters(MAX_LETTERS),
            read: role.writes.letters(MAX_LETTERS),
        };
        let machine = Explicit {
            requirements,
            input_classes: role.reads.letters(MAX_LETTERS),
            order: None,
        };
        let opponents = task
            .bounded_opponents()
            .expect("the formulation has their bound");
        let all = Opponents::new(opponents, letters, task.alphabet.width());
        let encoding = AgainstAllOpponents {
            machine,
            violations: &formulation
                .violations()
                .along(&all.machine)
                .forgetting(formulation.hidden),
            parameters: all.parameters,
        };
        self.formula(&encoding, states, |own| {
            of_table(task.problem, &own.transitions)
        })
    }

    fn check(mut self, problem: &Problem, input: &Input) -> Result<T> {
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
        self.remarks = legend::signals(role);
        self.formula(&encoding, states, |opponent| {
            of_table(problem, &opponent.table)
        })
    }

    fn coverability(mut self, problem: &CoverProblem) -> Result<T> {
        /// Each weight gets all the bits that it could need.
        const ANY_WIDTH: usize = usize::MAX;
        let language = &problem.language;
        self.remarks = legend::language_states(language);
        match (Branches::of(problem), problem.memory, problem.branching) {
            (Some(Branches { arena, .. }), Some(slots), _) => {
                let encoding = WeightRanking {
                    language,
                    arena: &arena,
                    slots,
                };
                self.formula(&encoding, ANY_WIDTH, |layout| {
                    Layout::Ranking(layout).into()
                })
            }
            (None, _, Some(branching)) => {
                let encoding = WeightDistribution {
                    language,
                    branching,
                };
                self.formula(&encoding, ANY_WIDTH, |weights| {
                    Layout::Weights(weights).into()
                })
            }
            _ => Err(no_single_formula(
                "give --branching, or --spec with --memory",
            )),
        }
    }
}
