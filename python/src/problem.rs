//! Problems, from the dictionaries in which the package has gathered their arguments.

use crate::call::{interruptible, raised};
use boundsynth::{Coverability, Question, Result, Specification, Synthesis};
use pyo3::prelude::*;
use std::path::PathBuf;

/// The content of a file, with a name for error messages.
#[pyclass(frozen, from_py_object, module = "boundsynth._native")]
#[derive(Clone)]
pub struct Input {
    pub content: boundsynth::Input,
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn from_bytes(name: String, content: &[u8]) -> PyResult<Input> {
        let content = boundsynth::Input::from_reader(name, content).map_err(raised)?;
        Ok(Input { content })
    }

    /// The file may be a pipe that never ends.
    #[staticmethod]
    fn from_path(py: Python, path: PathBuf, is_of_solver: bool) -> PyResult<Input> {
        let read = if is_of_solver {
            boundsynth::Input::from_solver_file
        } else {
            boundsynth::Input::from_path
        };
        interruptible(py, move || read(path)).map(|content| Input { content })
    }
}

impl Input {
    pub fn sampled_on(self, clock: Option<&String>) -> boundsynth::Input {
        clock
            .into_iter()
            .fold(self.content, boundsynth::Input::sampled_on)
    }
}

fn content(input: Option<Input>) -> Option<boundsynth::Input> {
    input.map(|input| input.content)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SpecificationParts {
    source: Input,
    is_formula: bool,
    /// Where it was read from.
    path: Option<PathBuf>,
    inputs: Option<Vec<String>>,
    outputs: Option<Vec<String>>,
    unobservable_ins: Vec<String>,
    part_file: Option<Input>,
    finite: bool,
    dialect: Option<String>,
    parameters: Vec<(String, i64)>,
    semantics: Option<String>,
}

impl SpecificationParts {
    pub fn build(self) -> Result<Specification> {
        let mut specification = if self.is_formula {
            Specification::formula_file(self.source.content)
        } else {
            Specification::new(self.source.content)
        };
        if let Some(names) = self.inputs {
            specification = specification.inputs(names);
        }
        if let Some(names) = self.outputs {
            specification = specification.outputs(names);
        }
        specification = specification.unobservable_inputs(self.unobservable_ins);
        if let Some(file) = content(self.part_file) {
            specification = specification.part_file(file);
        }
        if let Some(word) = self.semantics {
            specification = specification.semantics(word.parse()?);
        }
        if let Some(word) = self.dialect {
            specification = specification.dialect(word.parse()?);
        }
        if self.finite {
            specification = specification.finite();
        }
        for (name, value) in self.parameters {
            specification = specification.parameter(name, value);
        }
        match self.path {
            Some(path) => specification.part_file_beside(path),
            None => Ok(specification),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SynthesisParts {
    specification: SpecificationParts,
    sys_states: Option<usize>,
    env_states: Option<usize>,
    weak: bool,
    state_labelled: bool,
    minimize: bool,
    partial: Option<Input>,
    examples: Option<Input>,
    further_examples: Vec<Input>,
    clock: Option<String>,
    near: Option<Input>,
    cover: Option<Input>,
    further_covers: Vec<Input>,
    words: Vec<String>,
    regex: Vec<String>,
    keep_assumptions: bool,
    can: Vec<String>,
    always_can: Vec<String>,
    prefer: Vec<String>,
    natural: bool,
    process: Vec<String>,
}

impl SynthesisParts {
    pub fn build(self) -> Result<Synthesis> {
        let mut problem = Synthesis::new(self.specification.build()?);
        problem.sys_states = self.sys_states;
        problem.env_states = self.env_states;
        problem.weak = self.weak;
        problem.state_labelled = self.state_labelled;
        problem.minimize = self.minimize;
        problem.partial = content(self.partial);
        let sampled = |file: Input| file.sampled_on(self.clock.as_ref());
        problem.examples = self.examples.map(sampled);
        problem.further_examples = self.further_examples.into_iter().map(sampled).collect();
        problem.near = content(self.near);
        problem.cover = content(self.cover);
        problem.further_covers = self
            .further_covers
            .into_iter()
            .map(|own| own.content)
            .collect();
        problem.words = self.words;
        problem.regex = self.regex;
        problem.keep_assumptions = self.keep_assumptions;
        problem.can = self.can;
        problem.always_can = self.always_can;
        problem.prefer = self.prefer;
        problem.natural = self.natural;
        problem.processes = self.process;
        Ok(problem)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CoverabilityParts {
    /// The package has seen to it that exactly one of these three is given.
    language: Option<Input>,
    regex: Option<String>,
    words: Option<String>,
    specification: Option<SpecificationParts>,
    branching: Option<usize>,
    memory: Option<usize>,
    root_input: Option<String>,
    depth: Option<usize>,
}

impl CoverabilityParts {
    fn build(self) -> Result<Coverability> {
        let mut problem = match (content(self.language), self.words) {
            (Some(language), _) => Coverability::new(language),
            (None, Some(words)) => Coverability::words(&words),
            (None, None) => Coverability::regex(&self.regex.unwrap_or_default()),
        };
        problem.specification = self
            .specification
            .map(SpecificationParts::build)
            .transpose()?;
        problem.branching = self.branching;
        problem.memory = self.memory;
        problem.root_input = self.root_input;
        problem.depth = self.depth;
        Ok(problem)
    }
}

/// Either a coverability problem, or a synthesis problem and perhaps a machine to check.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct QuestionParts {
    synthesis: Option<SynthesisParts>,
    machine: Option<Input>,
    coverability: Option<CoverabilityParts>,
}

impl QuestionParts {
    pub fn build(self) -> Result<Question> {
        match (self.synthesis, content(self.machine), self.coverability) {
            (Some(problem), None, None) => problem.build().map(Question::Synth),
            (Some(problem), Some(machine), None) => Ok(Question::Check(problem.build()?, machine)),
            (None, None, Some(problem)) => problem.build().map(Question::Cover),
            _ => Err(boundsynth::Error::usage(
                "a question has exactly one problem",
            )),
        }
    }
}
