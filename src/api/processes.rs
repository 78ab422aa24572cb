//! The processes of an answer, each as a strategy of its own.

use super::run::strategy_of;
use crate::model::{Answer, Decision, Format, Options, Result, Strategy, Verdict, Witness};
use boundsynth_data::ProcessMachine;
use std::path::{Path, PathBuf};

/// One of the machines that [`Synthesis::processes`](crate::Synthesis::processes) asks for.
///
/// ```
/// use boundsynth::{Options, Specification, Synthesis};
///
/// let mut relay = Synthesis::new(Specification::formula("G(r <-> X X g)").inputs(["r"]));
/// relay.processes = vec!["a: r -> wire".into(), "b: wire -> g".into()];
/// relay.sys_states = Some(2);
/// let last = &relay.solve(&Options::default())?.processes()?[1];
/// assert_eq!(last.name, "b");
/// assert_eq!(last.strategy.reads(), ["wire"]);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Process {
    /// As it was declared.
    pub name: String,
    /// Its machine, over the signals that it reads and writes.
    pub strategy: Strategy,
    /// The signals of later processes among those. It is given their values of the step before, and
    /// in the first step false.
    pub late_inputs: Vec<String>,
}

impl Process {
    /// Its document beside that of the whole system. The names in its code, and its header, have
    /// its own name after those of the options.
    pub fn render(&self, format: Format, options: &Options) -> Result<Vec<u8>> {
        self.strategy
            .render(format, &options_for(&self.name, options))
    }

    /// Where that document goes: `m-NAME.c` for `m.c`.
    pub fn file_beside(&self, whole: &Path) -> PathBuf {
        file_for(&self.name, whole)
    }
}

fn file_for(process: &str, whole: &Path) -> PathBuf {
    let mut name = whole.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{process}"));
    if let Some(extension) = whole.extension() {
        name.push(".");
        name.push(extension);
    }
    whole.with_file_name(name)
}

pub(super) fn options_for(process: &str, whole: &Options) -> Options {
    let header = |name: &String| file_for(process, name.as_ref()).to_string_lossy().into();
    let mut options = whole.clone();
    options.prefix = Some(format!(
        "{}_{process}",
        whole.prefix.as_deref().unwrap_or("controller")
    ));
    options.header = whole.header.as_ref().map(header);
    options
}

impl Answer {
    /// The machine of each process, in their order. The answer's own [strategy](Self::strategy) is
    /// their composition.
    pub fn processes(&self) -> Result<Vec<Process>> {
        if !self.has_processes {
            return Ok(Vec::new());
        }
        let answer = self.clone();
        Options::default().within_limits(move || {
            let process = |part: &ProcessMachine| {
                Ok(Process {
                    name: part.process.name.clone(),
                    strategy: strategy_of(answer.of_process(part))?,
                    late_inputs: part.process.late_inputs(),
                })
            };
            answer
                .decision()
                .witness
                .processes()
                .iter()
                .map(process)
                .collect()
        })
    }

    /// It needs a thread for guards.
    pub(super) fn of_process(&self, part: &ProcessMachine) -> Answer {
        let mut decision =
            Decision::new(Verdict::Realizable, Witness::Machine(part.machine.clone()));
        decision.controller.clone_from(&part.controller);
        Answer {
            evidence: self.evidence,
            ..Answer::new(decision, &part.process.alphabet)
        }
    }
}
