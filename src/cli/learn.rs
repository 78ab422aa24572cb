//! `learn`, and its dialogue on a terminal.

use super::answering::AnswerFlags;
use super::files;
use super::flags::SpecFlags;
use super::interrupts;
use super::terminal::{Status, say, tell};
use super::wish_flags::WishFlags;
use crate::plumbing::{extension, output, text_of};
use crate::{Error, ErrorKind, Format, Input, Query, Result, Synthesis, Verdict};
use clap::Args;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// So many queries stand on a page.
const QUERIES_ON_PAGE: usize = 5;

#[derive(Args)]
#[command(mut_arg("spec", |flag| flag.required_unless_present_any(["ins", "outs", "part_file"])))]
pub struct Learn {
    /// The traces to generalize, or a log in CSV or VCD, beside those in a SynthLearn file; may be
    /// repeated
    #[arg(long, value_name = "FILE")]
    examples: Vec<PathBuf>,
    /// Take the machine with the fewest states that follows them, in place of the simplest rules
    #[arg(long)]
    minimize: bool,
    /// The machine must contain this one, with its states and edges
    #[arg(long, value_name = "MACHINE")]
    partial: Option<PathBuf>,
    /// Show N situations in which the machine only guesses, as traces to choose from. On a
    /// terminal, ask about one after another, and add the answers to the last file of --examples,
    /// unless that is a log
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "5", conflicts_with = "realizability")]
    ask: Option<usize>,
    #[command(flatten)]
    wishes: WishFlags,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Learn {
    pub fn run(self) -> Result<Status> {
        let Learn {
            mut examples,
            minimize,
            partial,
            mut ask,
            wishes,
            spec,
            output,
        } = self;
        let is_attended = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
        let takes_answers = |path: &mut PathBuf| {
            path != "-"
                && (path.is_file() || !path.exists())
                && !["csv", "tsv", "vcd"].contains(&extension(path).as_str())
        };
        let answers =
            examples.pop_if(|path| is_attended && takes_answers(path) && ask.take().is_some());
        let clock = output.clock();
        let load = move || {
            let mut problem = wishes.applied_to(Synthesis::new(spec.specification_or_signals()?));
            problem.partial = files::read_optional(&partial)?;
            problem.minimize = minimize;
            problem.further_examples = clock.read_all(&examples)?;
            Ok(problem)
        };
        let load: Box<dyn FnOnce() -> Result<Synthesis> + Send> = match answers {
            Some(path) => {
                let mut problem = load()?;
                dialogue(problem.clone(), &path, &output)?;
                problem.examples = Some(files::read(&path)?);
                Box::new(|| Ok(problem))
            }
            None => Box::new(load),
        };
        let on_page = if output.outputs.has(&[Format::Html]) {
            QUERIES_ON_PAGE
        } else {
            0
        };
        output.answer(load, |problem, options| {
            let mut options = options.clone();
            options.queries = ask.unwrap_or(on_page);
            let answer = problem.learn(&options)?;
            if ask > Some(0)
                && answer.verdict() == Verdict::Realizable
                && answer.queries().is_empty()
            {
                tell("note", NOTHING_TO_ASK);
            }
            Ok(answer)
        })
    }
}

const NOTHING_TO_ASK: &str = "no further question was found; try the machine with `run`";

/// Asks until there is nothing to ask, or the user ends it. An answer is saved once it is known
/// that it can be followed.
fn dialogue(mut problem: Synthesis, path: &Path, flags: &AnswerFlags) -> Result<()> {
    let mut saved = match path.exists() {
        true => text_of(&Input::from_path(path)?).to_owned(),
        false => output::write(path, "").map(|()| String::new())?,
    };
    if !saved.is_empty() && !saved.ends_with('\n') {
        saved.push('\n');
    }
    let mut learn = |traces: &str| {
        // The limits hold for each round by itself.
        let mut options = flags.options();
        options.queries = 1;
        problem.examples = Some(Input::from_text(path.display().to_string(), traces));
        problem.learn(&options)
    };
    let mut answer = learn(&saved)?;
    say(
        "Type the number of the right outputs, or the outputs in braces. Enter takes the first, which is the guess.\n",
    );
    say("`b` goes back to an earlier step that is wrong already, and `q` ends.\n");
    while let Some(query) = answer.queries().first() {
        let Some(trace) = ask(query)? else {
            return Ok(());
        };
        let longer = format!("{saved}{trace}\n");
        match learn(&longer) {
            Ok(next) if next.verdict() == Verdict::Realizable => {
                output::write(path, &longer)?;
                (saved, answer) = (longer, next);
            }
            Ok(_) if interrupts::was_interrupted() => return Ok(()),
            Ok(refused) => tell("not saved", refused.reason().unwrap_or_default()),
            Err(error) if error.kind() == ErrorKind::Input => tell("not saved", error.message()),
            Err(error) => return Err(error),
        }
    }
    if answer.verdict() == Verdict::Realizable {
        tell("note", NOTHING_TO_ASK);
    }
    Ok(())
}

/// The trace that the user chooses, unless they end the dialogue.
fn ask(query: &Query) -> Result<Option<String>> {
    let mut at = query.steps.len() - 1;
    loop {
        say('\n');
        for (number, step) in (1..).zip(&query.steps[..at]) {
            let remark = if step.outputs.len() > 1 {
                "  (a guess)"
            } else {
                ""
            };
            say(format_args!(
                "step {number}: {} {}{remark}\n",
                step.inputs, step.outputs[0]
            ));
        }
        let step = &query.steps[at];
        say(format_args!("step {}: {} ?\n", at + 1, step.inputs));
        for (number, outputs) in (1..).zip(&step.outputs) {
            say(format_args!("  {number}  {outputs}\n"));
        }
        say(if step.has_more_outputs {
            "  or others\n> "
        } else {
            "> "
        });
        let Some(line) = interrupts::ending_the_process(|| std::io::stdin().lines().next()) else {
            say('\n');
            return Ok(None);
        };
        let line = line.map_err(|cause| Error::io("standard input".as_ref(), cause))?;
        let numbered = |number: &str| {
            step.outputs
                .get(number.parse::<usize>().ok()?.checked_sub(1)?)
        };
        match line.trim() {
            "q" => return Ok(None),
            "b" => {
                at = (0..at)
                    .rfind(|&earlier| query.steps[earlier].outputs.len() > 1)
                    .unwrap_or(at);
            }
            "" => return Ok(Some(query.trace(at, &step.outputs[0]))),
            typed if typed.starts_with('{') => return Ok(Some(query.trace(at, typed))),
            typed => match numbered(typed) {
                Some(outputs) => return Ok(Some(query.trace(at, outputs))),
                None => tell("error", format!("`{typed}` is none of the choices")),
            },
        }
    }
}
