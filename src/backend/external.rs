//! Outside solvers, which read DIMACS or SMT-LIB on standard input. Their models are checked.

use super::recording::Recording;
use super::solver::Solver;
use crate::formats::read::reply::{ModelCheck, Reply};
use crate::formats::{read, write};
use crate::model::SolverLanguage;
use crate::runtime::process::{Output, program_version, run_program};
use boundsynth_data::budget::{self, Stop};
use boundsynth_encodings::{Inequality, IntegerSink, Lit, Model, Sink, Size};
use std::io::Seek;

pub struct KnownSolver {
    pub language: SolverLanguage,
    pub command: &'static [&'static str],
}

const fn known(language: SolverLanguage, command: &'static [&'static str]) -> KnownSolver {
    KnownSolver { language, command }
}

/// The outside solvers to look for.
pub const KNOWN_SOLVERS: [KnownSolver; 8] = [
    known(SolverLanguage::Dimacs, &["cadical"]),
    known(SolverLanguage::Dimacs, &["kissat"]),
    known(SolverLanguage::Dimacs, &["cryptominisat5"]),
    known(SolverLanguage::Dimacs, &["minisat"]),
    known(SolverLanguage::Dimacs, &["glucose"]),
    known(SolverLanguage::SmtLib, &["z3", "-in"]),
    known(SolverLanguage::SmtLib, &["cvc5", "--lang", "smt2"]),
    known(SolverLanguage::SmtLib, &["yices-smt2"]),
];

/// The exit statuses of the SAT competition.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;
/// SMT solvers end so when they are asked for the model of something unsatisfiable.
const NO_MODEL: i32 = 1;

/// A program that is started anew, on all constraints so far, for each call.
pub struct External {
    language: SolverLanguage,
    command: Vec<String>,
    recording: Recording,
}

fn program_name(command: &[String]) -> &str {
    command[0].rsplit('/').next().unwrap_or_default()
}

/// What a solver must be told so that it reads its input and prints a model, unless the command
/// sees to that itself.
fn needed_arguments(language: SolverLanguage, command: &[String]) -> &'static [&'static str] {
    let program = program_name(command);
    match language {
        _ if command
            .iter()
            .any(|word| word.contains("{input}") || word.contains("/dev/stdin")) =>
        {
            &[]
        }
        // MiniSat prints its model only into a second file, and Glucose otherwise only when asked.
        SolverLanguage::Dimacs if program.starts_with("minisat") => {
            &["-verb=0", "{input}", "{output}"]
        }
        SolverLanguage::Dimacs if program.starts_with("glucose") => {
            &["-verb=0", "-model", "{input}"]
        }
        // Z3 reads neither standard input nor DIMACS unless it is told to.
        SolverLanguage::Dimacs if program == "z3" => &["-dimacs", "-in"],
        SolverLanguage::SmtLib if program == "z3" => &["-in"],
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
    pub fn new(language: SolverLanguage, mut command: Vec<String>) -> External {
        for &argument in needed_arguments(language, &command) {
            if !command.iter().any(|word| word == argument) {
                command.push(argument.into());
            }
        }
        for word in &mut command {
            *word = word
                .replace("{input}", "/dev/stdin")
                .replace("{output}", "/dev/stdout");
        }
        External {
            language,
            command,
            recording: Recording::default(),
        }
    }

    /// The file has no name, so nothing is left behind however we end.
    fn run(&self, assumptions: &[Lit], size: Size) -> std::io::Result<Output> {
        let mut file = tempfile::tempfile()?;
        if self.language == SolverLanguage::Dimacs {
            let clauses = size.constraints + assumptions.len() as u64;
            let mut writer =
                write::dimacs::Writer::new(&mut file, &[], size.booleans, clauses, None);
            self.recording.replay(&mut writer, assumptions, size);
            writer.finish()?;
        } else {
            let mut writer = write::smtlib::Writer::new(&mut file, &[]);
            self.recording.replay(&mut writer, assumptions, size);
            writer.finish()?;
        }
        file.rewind()?;
        let longest_output = (64 << 20) + 200 * u64::from(size.booleans);
        run_program(&self.command, file.into(), longest_output)
    }

    fn confirmed(&self, model: Model, assumptions: &[Lit], size: Size) -> Model {
        let mut check = ModelCheck::new(&model);
        self.recording.replay(&mut check, assumptions, size);
        if check.broken.is_some() {
            self.fail("returned a false model")
        } else {
            model
        }
    }

    fn fail(&self, what: impl std::fmt::Display) -> ! {
        Stop::Failed(format!("the solver `{}` {what}", self.command[0])).raise()
    }
}

impl Sink for External {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.add(literals, None);
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        if self.language == SolverLanguage::SmtLib {
            Some(self)
        } else {
            None
        }
    }
}

impl IntegerSink for External {
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.recording.add(literals, Some(inequality));
    }
}

impl Solver for External {
    /// The reply counts only if the exit status agrees with it.
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let output = self
            .run(assumptions, size)
            .unwrap_or_else(|cause| self.fail(format_args!("could not be run: {cause}")));
        let (reply, refuting_status) = match self.language {
            SolverLanguage::Dimacs => (read::dimacs::read_reply(&output.text, size), UNSATISFIABLE),
            SolverLanguage::SmtLib => (read::smtlib::read_reply(&output.text, size), NO_MODEL),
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
            (Ok(Reply::Satisfiable(model)), Some(0 | SATISFIABLE)) => {
                Some(self.confirmed(model, assumptions, size))
            }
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
