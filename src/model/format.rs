//! The formats of answers and of exported constraints.

use serde::{Deserialize, Serialize};

/// The version of every format that boundsynth writes in TOML or JSON.
pub const VERSION: u64 = 1;

/// A way to write an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The verdict, its reason, and the witness as a table.
    #[default]
    Text,
    /// The whole answer as one object.
    Json,
    /// The machine as an automaton.
    Hoa,
    /// The machine as a circuit, in text.
    Aiger,
    /// The machine as a circuit, in the binary form that ABC reads.
    AigerBinary,
    /// A graph for Graphviz. That of a machine has the edges `input/output`, and can be read again.
    Dot,
    /// A picture.
    Svg,
    /// One synthesizable module.
    Verilog,
    /// C99, with a state struct and two functions.
    C,
    /// The machine in the shape that partial machines have.
    Toml,
    /// One page with the picture, on which the machine can be run.
    Html,
    /// The machine as a table of cubes, as logic synthesis tools have it.
    Kiss2,
    /// The declarations of [`Format::C`].
    CHeader,
}

/// A way to write constraints for another solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EncodingFormat {
    /// Clauses.
    Dimacs,
    /// Clauses and linear inequalities over integers, and perhaps uninterpreted functions.
    Smtlib,
    /// Quantified clauses, for the input-symbolic encoding, and for synthesis with both players
    /// bounded.
    Qdimacs,
}

impl EncodingFormat {
    /// The usual extension of such a file, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            EncodingFormat::Dimacs => "cnf",
            EncodingFormat::Smtlib => "smt2",
            EncodingFormat::Qdimacs => "qdimacs",
        }
    }
}
