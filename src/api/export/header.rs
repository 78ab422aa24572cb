//! The comment in an exported file that holds all that decoding needs.

use crate::formats::read::document::json_cause;
use crate::formats::read::faults::{Parsed, fault, span_in};
use crate::formats::write::lines::CONTINUATION;
use crate::model::{EncodingFormat, Question};
use boundsynth_encodings::{Int, Size, machine_table, outline, weight_ranking};
use serde::{Deserialize, Serialize};

/// Version 1 has the header on one line, and reads its specification by the first edition. Version
/// 3 brought the map of the variables, and outlines.
const HEADER_VERSION: u64 = 3;
/// The comment starts with this.
const MARK: &str = "boundsynth-encoding ";
/// A damaged header must not make us allocate a model of any size.
const MAX_VARIABLES: u64 = 1 << 28;

/// Which variables hold the witness.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    Machine(machine_table::Layout),
    Outline(outline::Layout),
    Processes(Vec<machine_table::Layout>),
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
        let mut comments = text
            .lines()
            .filter_map(|line| Some(line.trim_start().strip_prefix(['c', ';'])?.trim_start()));
        let Some(first) = comments.find_map(|comment| comment.strip_prefix(MARK)) else {
            return fault(
                0..1,
                "`boundsynth encode` did not write this file, or its comments were removed",
            );
        };
        let further = comments.map_while(|comment| comment.strip_prefix(CONTINUATION));
        let json = String::from_iter([first].into_iter().chain(further));
        let refuse = |message: String| fault(span_in(text, first), message);
        match serde_json::from_str::<serde_json::Value>(&json) {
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
    for input in question.files() {
        *input = input.without_folders();
    }
    question
}
