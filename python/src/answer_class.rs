//! The class of answers. It stands apart from its methods, which make calls, since calls report answers.

use pyo3::prelude::*;

#[pyclass(frozen, module = "boundsynth._native")]
pub struct Answer {
    pub answer: boundsynth::Answer,
}

impl From<boundsynth::Answer> for Answer {
    fn from(answer: boundsynth::Answer) -> Answer {
        Answer { answer }
    }
}
