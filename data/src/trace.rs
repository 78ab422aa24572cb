//! Example traces.

use crate::Bdd;

/// The start of a play, as an example to follow or to avoid.
#[derive(Clone, Debug)]
pub struct Trace {
    pub steps: Vec<TraceStep>,
    /// A wanted trace says that on each of a step's inputs, the machine writes one of its outputs.
    /// Otherwise no play may start with these steps.
    pub wanted: bool,
    /// Where the file has it, from 1.
    pub line: usize,
}

crate::shareable!(Trace { steps; wanted, line });

/// Both are guards, so a trace may leave signals open.
#[derive(Clone, Copy, Debug)]
pub struct TraceStep {
    pub inputs: Bdd,
    pub outputs: Bdd,
}

crate::shareable!(TraceStep { inputs, outputs });
