//! The list of the files that `export` has written, with their answers.

use crate::Meaning;
use crate::batch::{self, Task};
use crate::plumbing::VERSION;

pub const INDEX_FILE: &str = "index.csv";
const COLUMNS: [&str; 8] = [
    "version", "problem", "file", "expected", "verdict", "family", "size", "skipped",
];

/// What becomes of one problem.
pub enum Fate {
    /// A folder of recorded calls has no one meaning.
    Written {
        file: String,
        meaning: Option<Meaning>,
    },
    Skipped(String),
}

pub struct Index {
    lines: csv::Writer<Vec<u8>>,
    pub written: usize,
    pub skipped: usize,
}

impl Index {
    pub fn new() -> Index {
        let mut lines = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail.
        _ = lines.write_record(COLUMNS);
        Index {
            lines,
            written: 0,
            skipped: 0,
        }
    }

    pub fn add(&mut self, task: &Task, fate: Fate) {
        match fate {
            Fate::Written { .. } => self.written += 1,
            Fate::Skipped(_) => self.skipped += 1,
        }
        _ = self.lines.write_record(line(task, fate));
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.lines.into_inner().unwrap_or_default()
    }
}

fn line(task: &Task, fate: Fate) -> [String; COLUMNS.len()] {
    let (file, meaning, skipped) = match fate {
        Fate::Written { file, meaning } => (file, meaning, String::new()),
        Fate::Skipped(reason) => (String::new(), None, reason),
    };
    let verdict = task.expectation();
    let truth = verdict.and_then(|verdict| verdict.truth());
    let expected = meaning.zip(truth).map(|(meaning, truth)| {
        if meaning.if_satisfiable.truth() == Some(truth) {
            "sat"
        } else {
            "unsat"
        }
    });
    [
        VERSION.to_string(),
        batch::as_text(&task.name),
        file,
        expected.unwrap_or_default().into(),
        verdict
            .map(|verdict| verdict.to_string())
            .unwrap_or_default(),
        batch::as_text(task.family.as_deref().unwrap_or_default()),
        task.size.map(|size| size.to_string()).unwrap_or_default(),
        batch::as_text(&skipped),
    ]
}
