//! DIMACS and QDIMACS, and the replies of SAT solvers.

use super::solver::{Lines, Reply};
use super::{Parsed, fault, span_in};
use boundsynth_encodings::constraints::Size;
use boundsynth_encodings::{Lit, Model, Sink};
use std::io::Write;
use std::ops::Range;

/// Strict readers allow comments only before the problem line, so this drops later ones.
pub struct Writer<W>(Lines<W>);

impl<W: Write> Writer<W> {
    /// With `universal` variables this is QDIMACS, and the variables before and after them are existential.
    pub fn new(out: W, comments: &[String], variables: u32, clauses: u64, universal: Option<Range<u32>>) -> Self {
        let mut lines = Lines::new(out);
        comments.iter().for_each(|comment| lines.comment("c ", format_args!("{comment}")));
        lines.end(&format!("p cnf {variables} {clauses}"));
        let blocks = match universal {
            Some(universal) if universal.is_empty() => vec![("e", 1..variables + 1)],
            Some(universal) => {
                vec![("e", 1..universal.start), ("a", universal.clone()), ("e", universal.end..variables + 1)]
            }
            None => Vec::new(),
        };
        for (quantifier, block) in blocks.into_iter().filter(|block| !block.1.is_empty()) {
            block.fold(lines.text(quantifier), |lines, variable| lines.text(" ").number(variable.into())).end(" 0");
        }
        Writer(lines)
    }

    pub fn finish(self) -> std::io::Result<()> {
        self.0.finish()
    }
}

impl<W: Write> Sink for Writer<W> {
    fn clause(&mut self, literals: &[Lit]) {
        literals.iter().fold(&mut self.0, |lines, literal| lines.number(literal.0.into()).text(" ")).end("0");
    }
}

/// Passes on the clause in a line that [`Writer`] wrote; `None` if the line is not one of its own.
pub fn read_line(line: &str, sink: &mut dyn Sink) -> Option<()> {
    if !line.starts_with(['p', 'e', 'a']) {
        let literals: Vec<Lit> =
            line.split_whitespace().map(|word| word.parse().ok().map(Lit)).collect::<Option<_>>()?;
        sink.clause(literals.strip_suffix(&[Lit(0)])?);
    }
    Some(())
}

/// Reads competition output, MiniSat's result file, or the output of a QBF solver.
pub fn read_reply(text: &str, size: Size) -> Parsed<Reply> {
    let foreign = |span| fault(span, format!("this answer is for another file: ours has {} variables", size.booleans));
    let (mut status, mut ended, mut values) = (None, false, vec![None; size.booleans as usize + 1]);
    for line in text.lines().map(str::trim) {
        let (span, words): (_, Vec<&str>) = (span_in(text, line), line.split_whitespace().collect());
        // Solvers often repeat the problem line, which shows what they were given.
        let echoed = line
            .split_once("p cnf ")
            .map(|(_, sizes)| sizes)
            .or_else(|| line.strip_prefix("s cnf ")?.split_once(' ').map(|(_, sizes)| sizes));
        if echoed
            .and_then(|sizes| sizes.split(' ').next()?.parse::<u32>().ok())
            .is_some_and(|variables| variables != size.booleans)
        {
            return foreign(span);
        }
        let said = match words[..] {
            ["s", "SATISFIABLE"] | ["SAT" | "SATISFIABLE"] | ["s", "cnf", "1", ..] => Some(true),
            ["s", "UNSATISFIABLE"] | ["UNSAT" | "UNSATISFIABLE"] | ["s", "cnf", "0", ..] => Some(false),
            ["s", "UNKNOWN" | "INDETERMINATE"]
            | ["INDET" | "INDETERMINATE"]
            | ["c", "UNKNOWN"]
            | ["s", "cnf", "-1", ..] => None,
            [first, ..]
                if ["v", "V"].contains(&first) || first.parse::<i64>().is_ok() && status == Some(Some(true)) =>
            {
                for word in &words[usize::from(first.eq_ignore_ascii_case("v"))..] {
                    let Ok(literal) = word.parse::<i64>() else {
                        return fault(span_in(text, word), "expected a literal");
                    };
                    ended = literal == 0;
                    match values.get_mut(literal.unsigned_abs() as usize) {
                        Some(value) if *value != Some(literal < 0) || ended => *value = Some(literal > 0),
                        Some(_) => return fault(span_in(text, word), "this variable has both values"),
                        None => return foreign(span_in(text, word)),
                    }
                }
                continue;
            }
            _ => continue,
        };
        if status.replace(said).is_some_and(|earlier| earlier != said) {
            return fault(span, "the answer has two different verdicts");
        }
    }
    let end = text.len()..text.len();
    match status {
        None => {
            fault(end, "the answer is truncated or no solver's: it has no line `s SATISFIABLE` or `s UNSATISFIABLE`")
        }
        Some(None) => Ok(Reply::Unknown),
        Some(Some(false)) => Ok(Reply::Unsatisfiable),
        Some(Some(true)) if !ended => fault(end, "the answer is truncated: its model is missing or does not end in 0"),
        Some(Some(true)) => Ok(Reply::Satisfiable(Model {
            booleans: values.into_iter().map(Option::unwrap_or_default).collect(),
            integers: Vec::new(),
        })),
    }
}
