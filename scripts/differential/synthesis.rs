//! A synthesis problem with bounds and hints, as files and as a question for the library.

use crate::automaton::Automaton;
use crate::fault::{Fault, require};
use crate::formula::Formula;
use crate::hints::Hints;
use crate::machines::{Kind, Labelling, conjunction};
use crate::setups::Setups;
use crate::wishes::{self, Wishes};
use boundsynth::{Answer, Format, Input, Semantics, Specification, Synthesis, Verdict};

#[derive(Clone)]
pub enum Property {
    Formula(Formula),
    Finite(Formula),
    Automaton(Automaton),
}

#[derive(Clone)]
pub struct SynthesisCase {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub property: Property,
    /// For the law that one more guarantee never helps.
    pub further_guarantee: Formula,
    pub is_moore: bool,
    pub sys_states: Option<usize>,
    pub env_states: Option<usize>,
    pub weak: bool,
    pub state_labelled: bool,
    pub hints: Hints,
    pub wishes: Wishes,
}

impl SynthesisCase {
    pub fn system(&self) -> Kind {
        self.kind(&self.inputs, &self.outputs, self.is_moore)
    }

    pub fn environment(&self) -> Kind {
        self.kind(&self.outputs, &self.inputs, !self.is_moore)
    }

    fn kind(&self, read: &[String], written: &[String], moves_first: bool) -> Kind {
        Kind {
            reads: 1 << read.len(),
            writes: 1 << written.len(),
            labelling: match (moves_first, self.state_labelled) {
                (true, _) => Labelling::Source,
                (false, false) => Labelling::Edge,
                (false, true) => Labelling::Target,
            },
        }
    }

    pub fn with(&self, change: impl FnOnce(&mut SynthesisCase)) -> SynthesisCase {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    /// Whether only the specification and the bounds decide the verdict.
    pub fn is_plain(&self) -> bool {
        self.hints.is_empty() && !self.wishes.has_possibilities()
    }

    /// The problem as the library takes it.
    pub fn question(&self) -> Synthesis {
        let files = self.files();
        let input = |name: &str| {
            let (_, text) = files.iter().find(|(own, _)| *own == name)?;
            Some(Input::from_text(name, text))
        };
        let (name, text) = &files[0];
        let file = Specification::new(Input::from_text(*name, text));
        let with_signals = |file: Specification| file.inputs(&self.inputs).outputs(&self.outputs);
        let specification = match self.property {
            Property::Formula(_) => with_signals(file),
            Property::Finite(_) => with_signals(file).finite(),
            Property::Automaton(_) => file,
        };
        let semantics = if self.is_moore {
            Semantics::Moore
        } else {
            Semantics::Mealy
        };
        let mut question = Synthesis::new(specification.semantics(semantics));
        question.sys_states = self.sys_states;
        question.env_states = self.env_states;
        question.weak = self.weak;
        question.state_labelled = self.state_labelled;
        question.examples = input("examples.traces");
        question.partial = input("partial.toml");
        question.cover = input("cover.toml");
        self.wishes
            .add_to(&mut question, &[&self.inputs[..], &self.outputs].concat());
        question
    }

    pub fn truth(&self, setups: &Setups) -> Result<Option<bool>, Fault> {
        setups.truth(|options| self.question().solve(options))
    }

    /// A witness must pass `check` in each format, as a user would recheck it.
    pub fn recheck(&self, answer: &Answer, setups: &Setups) -> Result<(), Fault> {
        let mut question = self.question();
        let is_machine = answer.verdict() == Verdict::Realizable;
        question.weak = false;
        question.cover.take_if(|_| !is_machine);
        question.keep_assumptions &= is_machine;
        if answer.preferences().iter().any(|own| !own.settled) {
            (question.prefer, question.natural) = (Vec::new(), false);
        }
        for format in [
            Format::Toml,
            Format::Hoa,
            Format::Aiger,
            Format::Dot,
            Format::Kiss2,
        ] {
            let written = answer
                .render(format)
                .map_err(|error| Fault::Error(error.to_string()))?;
            let text = String::from_utf8_lossy(&written.unwrap_or_default()).into_owned();
            let machine = Input::from_text("witness", &text);
            let holds = setups.truth(|options| {
                if is_machine {
                    question.check(&machine, options)
                } else {
                    question.check_counter_strategy(&machine, options)
                }
            })?;
            require(holds != Some(false), || {
                format!("`check` refuses the witness in {format:?}")
            })?;
        }
        Ok(())
    }

    /// The specification comes first.
    pub fn files(&self) -> Vec<(&'static str, String)> {
        let (inputs, outputs) = (&self.inputs, &self.outputs);
        let names = [&inputs[..], outputs].concat();
        let mut files = vec![match &self.property {
            Property::Formula(formula) | Property::Finite(formula) => {
                ("spec.ltl", formula.text(&|signal| names[signal].clone()))
            }
            Property::Automaton(automaton) => ("spec.hoa", automaton.hoa(&names, inputs.len())),
        }];
        let Hints {
            traces,
            partial,
            cover,
        } = &self.hints;
        if !traces.is_empty() {
            files.push((
                "examples.traces",
                traces
                    .iter()
                    .map(|trace| trace.line(inputs, outputs))
                    .collect(),
            ));
        }
        if let Some(partial) = partial {
            files.push(("partial.toml", partial.toml(inputs, outputs)));
        }
        if let Some(language) = cover {
            files.push((
                "cover.toml",
                language.toml(|label| conjunction(outputs, label)),
            ));
        }
        files
    }

    pub fn command(&self) -> String {
        let files = self.files();
        let mut words = vec![format!("boundsynth synth {}", files[0].0)];
        if !matches!(self.property, Property::Automaton(_)) {
            words.push(format!(
                "--ins {} --outs {}",
                self.inputs.join(","),
                self.outputs.join(",")
            ));
        }
        for (name, _) in &files[1..] {
            let flag = name.split('.').next().unwrap_or_default();
            words.push(format!("--{flag} {name}"));
        }
        words.extend(
            self.sys_states
                .map(|states| format!("--sys-states {states}")),
        );
        words.extend(
            self.env_states
                .map(|states| format!("--env-states {states}")),
        );
        let flags = [
            (matches!(self.property, Property::Finite(_)), "--finite"),
            (self.is_moore, "--semantics moore"),
            (self.weak, "--weak"),
            (self.state_labelled, "--state-labelled"),
        ];
        words.extend(
            flags
                .into_iter()
                .filter(|(is_set, _)| *is_set)
                .map(|(_, flag)| flag.into()),
        );
        words.extend(wishes::flags(&self.question()));
        words.join(" ")
    }
}
