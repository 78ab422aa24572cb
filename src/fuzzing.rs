//! The entry to each parser for the fuzz targets. It is no part of the library's interface.

use crate::formats::traces::TraceReader;
use crate::formats::{dimacs, language, machine, regex, smtlib, spec};
use crate::{Input, Specification, job};
use boundsynth_automata::budget::Budget;
use boundsynth_automata::{Alphabet, Player};
use boundsynth_encodings::constraints::Size;

fn accepts(parser: &str, input: Input) -> bool {
    let signals = |names: [&str; 2], first| names.into_iter().map(String::from).zip(first..).collect();
    let alphabet = Alphabet::of_signals(signals(["r1", "r2"], 0), signals(["g1", "g2"], 2), Player::Environment);
    let (size, mut clauses) = (Size { booleans: 9, integers: 9, constraints: 9 }, Vec::new());
    match parser {
        "spec" => spec::read(&Specification::new(input)).is_ok(),
        "formula" => {
            spec::read(&Specification { is_formula: true, ..Specification::new(input) }.inputs(["G", "a"])).is_ok()
        }
        "machine" => machine::read_complete(&input, &alphabet).is_ok(),
        "traces" => {
            input.parse(|text| TraceReader::new(&alphabet).file(text)).is_ok()
                | input.parse(|text| TraceReader::new(&alphabet).dotted(text, 1)).is_ok()
        }
        "language" => input.parse(|text| language::read(text)?.normalize()).is_ok() | input.parse(regex::read).is_ok(),
        "dimacs" => {
            input.parse(|text| dimacs::read_reply(text, size)).is_ok()
                | dimacs::read_line(input.text(), &mut clauses).is_some()
        }
        _ => {
            input.parse(|text| smtlib::read_reply(text, size)).is_ok()
                | smtlib::read_line(input.text(), &mut clauses).is_some()
        }
    }
}

/// Whether the named parser accepts the bytes. It panics only if the parser does.
pub fn parse(parser: &'static str, bytes: &[u8]) -> bool {
    let input = Input::from_reader("input", bytes);
    let work = move || {
        Budget::default()
            .at_most(std::time::Duration::from_secs(1))
            .run(|| input.is_ok_and(|input| accepts(parser, input)))
    };
    job::worker().spawn(work).expect("a thread starts").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        == Ok(true)
}
