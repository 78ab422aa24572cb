//! The words that name the library's choices, in flags and for `str::parse`.

use super::dialect::Dialect;
use super::error::{Error, Result};
use super::format::{EncodingFormat, Format};
use super::options::{Effort, MachineEncoding, Numbers};
use super::question::Semantics;
use super::wording::unknown;

/// Each variant comes with its word, and perhaps a line of help.
macro_rules! words {
    ($type:ident as $kind:literal { $($variant:ident: $word:literal $(=> $help:literal)?,)* }) => {
        /// Reads the word that the command line has for it.
        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(word: &str) -> Result<$type> {
                match word {
                    $($word => Ok($type::$variant),)*
                    _ => Err(Error::usage(unknown($kind, word, [$($word),*]))),
                }
            }
        }

        #[cfg(feature = "cli")]
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$($type::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $($type::$variant => clap::builder::PossibleValue::new($word)$(.help($help))?,)*
                })
            }
        }
    };
}

words!(Format as "format" {
    Text: "text" => "The verdict, its reason, and the witness as a table",
    Json: "json" => "The whole answer as one object",
    Hoa: "hoa" => "The machine as an automaton",
    Aiger: "aiger" => "The machine as a circuit, in text",
    AigerBinary: "aiger-binary" => "The machine as a circuit, in the binary form that ABC reads",
    Dot: "dot" => "A graph for Graphviz, with the edges input/output",
    Svg: "svg" => "A picture",
    Verilog: "verilog" => "One synthesizable module, with clock and reset",
    C: "c" => "C99, with a state struct, init and step",
    CHeader: "h" => "The header for that",
    Kiss2: "kiss2" => "The machine as a table of cubes",
    Toml: "toml" => "The machine in the shape that --partial reads",
    Html: "html" => "One page with the picture, on which the machine can be run",
});

words!(Effort as "effort" {
    Low: "low" => "Not at all: the first checked witness",
    Normal: "normal" => "For a few seconds at most",
    Max: "max" => "Until the time limit, or until nothing more is gained",
});

words!(MachineEncoding as "encoding" {
    Auto: "auto" => "The one that suits the backend or the format",
    Explicit: "explicit" => "A table over classes of input letters, for any solver",
    InputSymbolic: "input-symbolic" => "Inputs universally quantified, for a QBF solver",
    Functions: "functions" => "Uninterpreted functions, for an SMT solver",
});

words!(Numbers as "encoding of numbers" {
    Auto: "auto" => "The order encoding for small ranks, and otherwise binary",
    Binary: "binary" => "Bits, with adders and comparators",
    Order: "order" => "The order encoding with totalizers, for all but large numbers",
});

words!(Semantics as "semantics" {
    Mealy: "mealy" => "The environment",
    Moore: "moore" => "The system",
});

words!(EncodingFormat as "format" {
    Dimacs: "dimacs",
    Smtlib: "smtlib",
    Qdimacs: "qdimacs",
});

words!(Dialect as "dialect" {
    Spot: "spot" => "X is weak; the environment moves first",
    Lisa: "lisa" => "X is weak; the system moves first",
    Lydia: "lydia" => "X is weak, and U is looser than |; the system moves first",
    Syft: "syft" => "X is strong, and N is weak; the system moves first",
    Ltlf2dfa: "ltlf2dfa" => "X is strong, and WX is weak; the environment moves first",
});
