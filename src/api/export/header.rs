//! The comment in an exported file that holds all that decoding needs.

use crate::formats::read::document::json_cause;
use crate::formats::read::faults::{Parsed, fault, span_in};
use crate::model::{EncodingFormat, Input, Question, Specification};
use boundsynth_encodings::{Int, Size, machine_table, weight_ranking};
use serde::{Deserialize, Serialize};

const HEADER_VERSION: u64 = 1;
/// The comment starts with this.
const MARK: &str = "boundsynth-encoding ";
/// A damaged header must not make us allocate a model of any size.
const MAX_VARIABLES: u64 = 1 << 28;

/// Which variables hold the witness.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    Machine(machine_table::Layout),
    Weights(Vec<Int>),
    Ranking(weight_ranking::Layout),
}

#[derive(Serialize, Deserialize)]
pub struct Header {
    version: u64,
    pub target: EncodingFormat,
    booleans: u32,
    integers: u32,
    constraints: u64,
    pub question: Question,
    pub layout: Layout,
}

impl Header {
    pub fn new(target: EncodingFormat, size: Size, question: &Question, layout: Layout) -> Header {
        let Size {
            booleans,
            integers,
            constraints,
        } = size;
        Header {
            version: HEADER_VERSION,
            target,
            booleans,
            integers,
            constraints,
            question: without_folders(question),
            layout,
        }
    }

    pub fn size(&self) -> Size {
        Size {
            booleans: self.booleans,
            integers: self.integers,
            constraints: self.constraints,
        }
    }

    pub fn comment(&self) -> String {
        format!("{MARK}{}", serde_json::json!(self))
    }

    /// Finds the header in a whole file.
    pub fn read(text: &str) -> Parsed<Header> {
        let comments = text
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix(['c', ';']));
        let Some(json) = comments
            .filter_map(|comment| comment.trim_start().strip_prefix(MARK))
            .next()
        else {
            return fault(
                0..1,
                "`boundsynth encode` did not write this file, or its comments were removed",
            );
        };
        let refuse = |message: String| fault(span_in(text, json), message);
        match serde_json::from_str::<serde_json::Value>(json) {
            Ok(value) if value["version"].as_u64() > Some(HEADER_VERSION) => refuse(format!(
                "this release reads encodings up to version {HEADER_VERSION}"
            )),
            Ok(value)
                if value["booleans"].as_u64().max(value["integers"].as_u64())
                    > Some(MAX_VARIABLES) =>
            {
                refuse("too many variables".into())
            }
            value => value.and_then(serde_json::from_value).or_else(|cause| {
                refuse(format!(
                    "the description of the problem is damaged: {}",
                    json_cause(&cause)
                ))
            }),
        }
    }
}

/// The file is the same wherever its inputs lay.
fn without_folders(question: &Question) -> Question {
    let mut question = question.clone();
    let inputs: Vec<&mut Input> = match &mut question {
        Question::Cover(own) => own
            .specification
            .iter_mut()
            .flat_map(Specification::files)
            .chain([&mut own.language])
            .collect(),
        Question::Synth(own) => own
            .partial
            .iter_mut()
            .chain(&mut own.examples)
            .chain(own.specification.files())
            .collect(),
        Question::Check(own, machine) => own.specification.files().chain([machine]).collect(),
    };
    for input in inputs {
        *input = input.without_folders();
    }
    question
}
