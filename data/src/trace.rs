//! Example traces.

use crate::Bdd;
use std::sync::Arc;

/// The start of a play, as an example to follow or to avoid.
#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: Vec<TraceStep>,
    /// A wanted trace says that on each of a step's inputs, the machine writes one of its outputs.
    /// Otherwise no play may start with these steps.
    pub wanted: bool,
    /// Where the file has it, from 1.
    pub line: usize,
    /// It is `None` where the line alone tells the trace.
    pub origin: Option<Arc<TraceOrigin>>,
}

crate::shareable!(Trace { steps; wanted, line, origin });

#[derive(Debug)]
pub struct TraceOrigin {
    pub file: String,
    /// The line of each step, if the file is a log.
    pub lines: Vec<usize>,
}

impl Trace {
    /// The line of a step, which counts from 0.
    pub fn line_of(&self, step: usize) -> usize {
        let in_log = self
            .origin
            .as_ref()
            .and_then(|origin| origin.lines.get(step));
        *in_log.unwrap_or(&self.line)
    }

    /// That line for a message: `line 3`, or `log.csv:3`.
    pub fn place(&self, step: usize) -> String {
        match &self.origin {
            Some(origin) => format!("{}:{}", origin.file, self.line_of(step)),
            None => format!("line {}", self.line),
        }
    }
}

/// Both are guards, so a trace may leave signals open.
#[derive(Clone, Copy, Debug)]
pub struct TraceStep {
    pub inputs: Bdd,
    pub outputs: Bdd,
}

crate::shareable!(TraceStep { inputs, outputs });
