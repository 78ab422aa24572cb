//! The replies of SAT and QBF solvers, and the lines of exported DIMACS.

use super::faults::{Parsed, fault, span_in};
use super::reply::Reply;
use boundsynth_encodings::{Lit, Model, Sink, Size};

/// Passes on the clause in a line of an exported file; `None` if the line is damaged.
pub fn read_line(line: &str, sink: &mut dyn Sink) -> Option<()> {
    if !line.starts_with(['p', 'e', 'a']) {
        let literals: Vec<Lit> = line
            .split_whitespace()
            .map(|word| word.parse().ok().map(Lit))
            .collect::<Option<_>>()?;
        sink.clause(literals.strip_suffix(&[Lit(0)])?);
    }
    Some(())
}

/// Reads competition output, the result file of MiniSat or Glucose, or the output of a QBF solver.
pub fn read_reply(text: &str, size: Size) -> Parsed<Reply> {
    let mut reader = ReplyReader {
        text,
        variables: size.booleans,
        status: None,
        values: vec![None; size.booleans as usize + 1],
        ending: Ending::None,
    };
    text.lines().try_for_each(|line| reader.line(line))?;
    let end = text.len()..text.len();
    // Glucose's result file has a model and no verdict.
    match (reader.status, reader.ending) {
        (Some(Status::Unknown), _) => Ok(Reply::Unknown),
        (Some(Status::Unsatisfiable), _) => Ok(Reply::Unsatisfiable),
        (None, Ending::Zero) | (Some(Status::Satisfiable), Ending::Zero | Ending::Blank) => {
            let booleans = reader
                .values
                .into_iter()
                .map(Option::unwrap_or_default)
                .collect();
            Ok(Reply::Satisfiable(Model {
                booleans,
                integers: Vec::new(),
            }))
        }
        (Some(Status::Satisfiable), _) => fault(
            end,
            "the answer is truncated: its model is missing or does not end in 0",
        ),
        (None, _) => fault(
            end,
            "the answer is truncated or no solver's: it has no line `s \
             SATISFIABLE` or `s UNSATISFIABLE`",
        ),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// How the last line of the model ends.
#[derive(Clone, Copy)]
enum Ending {
    None,
    Zero,
    /// In a blank and a line end, as Z3 4 leaves it in place of the 0.
    Blank,
}

/// Reads a reply line by line. Lines that it does not know, such as comments and statistics, are
/// passed over.
struct ReplyReader<'a> {
    text: &'a str,
    variables: u32,
    status: Option<Status>,
    values: Vec<Option<bool>>,
    ending: Ending,
}

impl ReplyReader<'_> {
    fn foreign<T>(&self, part: &str) -> Parsed<T> {
        fault(
            span_in(self.text, part),
            format!(
                "this answer is for another file: ours has {} variables",
                self.variables
            ),
        )
    }

    fn line(&mut self, line: &str) -> Parsed<()> {
        if echoes_other_size(line.trim(), self.variables) {
            return self.foreign(line.trim());
        }
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_number = |word: &&str| word.parse::<i64>().is_ok();
        let status = match words[..] {
            ["s", "SATISFIABLE"] | ["SAT" | "SATISFIABLE" | "sat"] | ["s", "cnf", "1", ..] => {
                Status::Satisfiable
            }
            ["s", "UNSATISFIABLE"]
            | ["UNSAT" | "UNSATISFIABLE" | "unsat"]
            | ["s", "cnf", "0", ..] => Status::Unsatisfiable,
            ["s", "UNKNOWN" | "INDETERMINATE"]
            | ["INDET" | "INDETERMINATE" | "unknown"]
            | ["c", "UNKNOWN"]
            | ["s", "cnf", "-1", ..] => Status::Unknown,
            ["v" | "V", ..] => return self.literals(line, &words[1..]),
            [first, ..] if is_number(&first) && self.status == Some(Status::Satisfiable) => {
                return self.literals(line, &words);
            }
            // Before any verdict, numbers may be a proof. A model lists the variables in order,
            // from our constant true.
            ["1", .., "0"] if self.status.is_none() && lists_variables_in_order(&words) => {
                return self.literals(line, &words);
            }
            _ => return Ok(()),
        };
        match self.status.replace(status) {
            Some(earlier) if earlier != status => fault(
                span_in(self.text, line.trim()),
                "the answer has two different verdicts",
            ),
            _ => Ok(()),
        }
    }

    /// Takes in one line of the model.
    fn literals(&mut self, line: &str, words: &[&str]) -> Parsed<()> {
        for word in words {
            let Ok(literal) = word.parse::<i64>() else {
                return fault(span_in(self.text, word), "expected a literal");
            };
            match self.values.get_mut(literal.unsigned_abs() as usize) {
                Some(value) if *value != Some(literal < 0) || literal == 0 => {
                    *value = Some(literal > 0);
                }
                Some(_) => return fault(span_in(self.text, word), "this variable has both values"),
                None => return self.foreign(word),
            }
        }
        self.ending = match words.last() {
            Some(&"0") => Ending::Zero,
            Some(_) if line.ends_with(' ') && span_in(self.text, line).end < self.text.len() => {
                Ending::Blank
            }
            Some(_) => Ending::None,
            None => self.ending,
        };
        Ok(())
    }
}

/// Solvers often repeat the problem line, which shows what they were given. A QBF solver may count only up to the
/// last variable that occurs.
fn echoes_other_size(line: &str, variables: u32) -> bool {
    let first = |(_, sizes): (&str, &str)| sizes.split(' ').next()?.parse::<u32>().ok();
    let of_problem = line.split_once("p cnf ").and_then(first);
    let of_verdict = line
        .strip_prefix("s cnf ")
        .and_then(|rest| first(rest.split_once(' ')?));
    of_problem.is_some_and(|own| own != variables) || of_verdict.is_some_and(|own| own > variables)
}

fn lists_variables_in_order(words: &[&str]) -> bool {
    let literals = words[..words.len() - 1]
        .iter()
        .map(|word| word.parse::<i64>().map(i64::unsigned_abs));
    literals
        .zip(1..)
        .all(|(variable, place)| variable == Ok(place))
}
