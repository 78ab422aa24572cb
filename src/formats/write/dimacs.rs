//! Clauses in DIMACS and QDIMACS.

use super::lines::Lines;
use boundsynth_encodings::{Lit, Sink};
use std::io::Write;
use std::ops::Range;

/// Strict readers allow comments only before the problem line, so this drops later ones.
pub struct Writer<W> {
    lines: Lines<W>,
}

/// The quantifiers of QDIMACS. The variables before and after the universal ones are existential.
pub struct Prefix<'a> {
    pub universal: Range<u32>,
    /// By variable, whether a clause has it. No other may be quantified.
    pub occurs: &'a [bool],
}

impl<W: Write> Writer<W> {
    pub fn new(
        out: W,
        comments: &[String],
        variables: u32,
        clauses: u64,
        prefix: Option<Prefix>,
    ) -> Self {
        let mut lines = Lines::new(out);
        for comment in comments {
            lines.comment("c ", format_args!("{comment}"));
        }
        lines.end(&format!("p cnf {variables} {clauses}"));
        if let Some(Prefix { universal, occurs }) = prefix {
            let quantified =
                Vec::from_iter((1..=variables).filter(|&variable| occurs[variable as usize]));
            for block in quantified
                .chunk_by(|left, right| universal.contains(left) == universal.contains(right))
            {
                lines.text(if universal.contains(&block[0]) {
                    "a"
                } else {
                    "e"
                });
                for &variable in block {
                    lines.text(" ").number(variable.into());
                }
                lines.end(" 0");
            }
        }
        Writer { lines }
    }

    pub fn finish(self) -> std::io::Result<()> {
        self.lines.finish().map(drop)
    }
}

impl<W: Write> Sink for Writer<W> {
    fn clause(&mut self, literals: &[Lit]) {
        for literal in literals {
            self.lines.number(literal.dimacs().into()).text(" ");
        }
        self.lines.end("0");
    }
}
