//! Outside solvers, which read DIMACS, QDIMACS or SMT-LIB on standard input. Their models are checked.

use super::recording::Recording;
use super::solver::Solver;
use crate::formats::read;
use crate::formats::read::reply::Reply;
use crate::model::EncodingFormat::{self, Dimacs, Qdimacs, Smtlib};
use crate::runtime::process::{Output, program_version, run_program};
use boundsynth_data::budget::{self, Stop};
use boundsynth_encodings::{FunctionSink, IntegerSink, Lit, Model, QuantifierSink, Sink, Size};
use std::io::Seek;

pub struct KnownSolver {
    pub format: EncodingFormat,
    pub command: &'static [&'static str],
}

const fn known(format: EncodingFormat, command: &'static [&'static str]) -> KnownSolver {
    KnownSolver { format, command }
}

/// The outside solvers to look for. `auto` takes the first of a format, where it needs one.
pub const KNOWN_SOLVERS: [KnownSolver; 9] = [
    known(Dimacs, &["cadical"]),
    known(Dimacs, &["kissat"]),
    known(Dimacs, &["cryptominisat5"]),
    known(Dimacs, &["minisat"]),
    known(Dimacs, &["glucose"]),
    known(Smtlib, &["z3", "-in"]),
    known(Smtlib, &["cvc5", "--lang", "smt2"]),
    known(Smtlib, &["yices-smt2"]),
    known(Qdimacs, &["depqbf"]),
];

/// The exit statuses of the SAT competition.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;
/// SMT solvers end so when they are asked for the model of something unsatisfiable.
const NO_MODEL: i32 = 1;

/// A program that is started anew, on all constraints so far, for each call.
pub struct External {
    command: Vec<String>,
    recording: Recording,
}

fn program_name(command: &[String]) -> &str {
    command[0].rsplit('/').next().unwrap_or_default()
}

/// What a solver must be told so that it reads its input and prints a model, unless the command
/// sees to that itself.
fn needed_arguments(format: EncodingFormat, command: &[String]) -> &'static [&'static str] {
    let program = program_name(command);
    let names_input = |word: &String| word.contains("{input}") || word.contains("/dev/stdin");
    match format {
        Qdimacs if program.starts_with("depqbf") => &["--qdo"],
        _ if command.iter().any(names_input) => &[],
        // MiniSat prints its model only into a second file, and Glucose otherwise only when asked.
        Dimacs if program.starts_with("minisat") => &["-verb=0", "{input}", "{output}"],
        Dimacs if program.starts_with("glucose") => &["-verb=0", "-model", "{input}"],
        // Z3 reads neither standard input nor DIMACS unless it is told to.
        Dimacs if program == "z3" => &["-dimacs", "-in"],
        Smtlib if program == "z3" => &["-in"],
        // Otherwise cvc5 gives up on a satisfiable formula with quantifiers.
        Smtlib if program == "cvc5" => &["--finite-model-find"],
        _ => &[],
    }
}

/// The last line of standard error, to append to a message.
fn complaint(output: &Output) -> String {
    output.errors.lines().last().map_or(String::new(), |line| {
        format!(": {line}").chars().take(200).collect()
    })
}

impl External {
    pub fn new(format: EncodingFormat, mut command: Vec<String>, seed: Option<u32>) -> External {
        for &argument in needed_arguments(format, &command) {
            if !command.iter().any(|word| word == argument) {
                command.push(argument.into());
            }
        }
        for word in &mut command {
            *word = word
                .replace("{input}", "/dev/stdin")
                .replace("{output}", "/dev/stdout")
                .replace("{seed}", &seed.unwrap_or(0).to_string());
        }
        External {
            command,
            recording: Recording::new(format),
        }
    }

    /// The file has no name, so nothing is left behind however we end.
    fn run(&self, assumptions: &[Lit], size: Size) -> std::io::Result<Output> {
        let mut file = tempfile::tempfile()?;
        self.recording.write(&mut file, assumptions, size)?;
        file.rewind()?;
        let longest_output = (64 << 20) + 200 * u64::from(size.booleans + size.integers);
        run_program(&self.command, file.into(), longest_output)
    }

    fn fail(&self, what: impl std::fmt::Display) -> ! {
        Stop::Failed(format!("the solver `{}` {what}", self.command[0])).raise()
    }
}

impl Sink for External {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.clause(literals);
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        self.recording.integers()
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        self.recording.quantifiers()
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        self.recording.functions()
    }
}

impl Solver for External {
    /// The reply counts only if the exit status agrees with it.
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let output = self
            .run(assumptions, size)
            .unwrap_or_else(|cause| self.fail(format_args!("could not be run: {cause}")));
        let (reply, refuting_status) = match self.recording.format {
            Dimacs | Qdimacs => (read::dimacs::read_reply(&output.text, size), UNSATISFIABLE),
            Smtlib => (read::smtlib::read_reply(&output.text, size), NO_MODEL),
        };
        match (reply, output.status.code()) {
            (Ok(Reply::Unsatisfiable), Some(status))
                if status == 0 || status == refuting_status =>
            {
                None
            }
            (Ok(Reply::Unknown), Some(_)) => {
                budget::give_up(format!("the solver `{}` gave up", self.command[0]))
            }
            (Ok(Reply::Satisfiable(model)), Some(0 | SATISFIABLE)) => Some(
                self.recording
                    .confirmed(model, assumptions, size, &self.command[0]),
            ),
            (Err(fault), Some(0 | SATISFIABLE | UNSATISFIABLE)) => self.fail(format_args!(
                "gave no usable answer: {}{}",
                fault.message,
                complaint(&output)
            )),
            _ => self.fail(format_args!(
                "failed ({}){}",
                output.status,
                complaint(&output)
            )),
        }
    }

    fn is_incremental(&self) -> bool {
        false
    }

    /// Only programs that we know are asked, since another might take the flag for a file.
    fn version(&self) -> String {
        let program = &self.command[0];
        let is_known = KNOWN_SOLVERS
            .iter()
            .any(|known| known.command[0] == program_name(&self.command));
        match is_known.then(|| program_version(program)).flatten() {
            Some(version) => format!("{program}: {version}"),
            None => program.clone(),
        }
    }
}
