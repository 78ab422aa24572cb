//! Clauses for another solver, and its replies.

use crate::answer::Answer;
use crate::call::{Settings, unless_refused};
use crate::problem::{Input, QuestionParts};
use boundsynth::EncodingFormat;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::path::PathBuf;

#[pyclass(frozen, module = "boundsynth._native")]
pub struct Encoding {
    encoding: boundsynth::Encoding,
}

#[pymethods]
impl Encoding {
    fn variables(&self) -> u32 {
        self.encoding.variables()
    }

    /// Millions of lists take seconds to make, so Ctrl-C is heard between them.
    fn clauses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let clauses = PyList::empty(py);
        for clause in self.encoding.clauses() {
            py.check_signals()?;
            clauses.append(clause)?;
        }
        Ok(clauses)
    }

    /// The verdicts if it is satisfiable, and if not.
    fn meaning(&self) -> (String, String) {
        let meaning = self.encoding.meaning();
        (
            meaning.if_satisfiable.to_string(),
            meaning.if_unsatisfiable.to_string(),
        )
    }

    fn decode(&self, py: Python, model: Option<Vec<i32>>, settings: Settings) -> PyResult<Answer> {
        let answer = settings.run(py, |options| {
            self.encoding.decode(model.as_deref(), options)
        });
        answer.and_then(unless_refused)
    }
}

#[pyfunction]
pub fn encode(py: Python, question: QuestionParts, settings: Settings) -> PyResult<Encoding> {
    let encoding = settings.run(py, |options| question.build()?.encode(options))?;
    Ok(Encoding { encoding })
}

#[pyfunction]
pub fn write_encoding(
    py: Python,
    question: QuestionParts,
    settings: Settings,
    format: Option<&str>,
    path: PathBuf,
) -> PyResult<()> {
    settings.run(py, |options| {
        let format = format
            .map(str::parse)
            .transpose()?
            .or(options.encoding.format());
        question
            .build()?
            .write_encoding(format.unwrap_or(EncodingFormat::Dimacs), path, options)
    })
}

#[pyfunction]
pub fn decode_files(py: Python, file: Input, reply: Input, settings: Settings) -> PyResult<Answer> {
    let answer = settings.run(py, |options| {
        boundsynth::decode(&file.content, &reply.content, options)
    });
    answer.and_then(unless_refused)
}
