//! The words for the library's enums on the command line. They stand here so that the library needs
//! no clap.

use crate::api::export::Target;
use crate::model::{Effort, Engine, Format, Numbers, Semantics};
use clap::ValueEnum;
use clap::builder::PossibleValue;

/// Each variant comes with its word, and perhaps a line of help.
macro_rules! words {
    ($type:ident { $($variant:ident: $word:literal $(=> $help:literal)?,)* }) => {
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$($type::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $($type::$variant => PossibleValue::new($word)$(.help($help))?,)*
                })
            }
        }
    };
}

words!(Format {
    Text: "text" => "The verdict, its reason, and the witness as a table",
    Json: "json" => "The whole answer as one object",
    Hoa: "hoa" => "The machine as an automaton",
    Aiger: "aiger" => "The machine as a circuit, in text",
    AigerBinary: "aiger-binary" => "The machine as a circuit, in the binary form that ABC reads",
    Dot: "dot" => "A picture for Graphviz",
    Svg: "svg" => "A picture",
    Verilog: "verilog" => "One synthesizable module, with clock and reset",
    C: "c" => "C99, with a state struct, init and step",
    Toml: "toml" => "The machine in the shape that --partial reads",
    Html: "html" => "One page with the picture, on which the machine can be run",
});

words!(Effort {
    Low: "low" => "Not at all: the first checked witness",
    Normal: "normal" => "For a few seconds at most",
    Max: "max" => "Until the time limit, or until nothing more is gained",
});

words!(Engine {
    Auto: "auto" => "Race the two; with a named backend, the solver alone",
    Sat: "sat" => "Bounded synthesis with growing bounds, for both players",
    Game: "game" => "A game on BDDs",
});

words!(Numbers {
    Auto: "auto" => "The order encoding for small ranks, and otherwise binary",
    Binary: "binary" => "Bits, with adders and comparators",
    Order: "order" => "The order encoding with totalizers, for all but large numbers",
});

words!(Semantics {
    Mealy: "mealy" => "The environment",
    Moore: "moore" => "The system",
});

words!(Target {
    Dimacs: "dimacs",
    Smtlib: "smtlib",
    Qdimacs: "qdimacs",
});
