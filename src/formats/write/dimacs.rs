//! Clauses in DIMACS and QDIMACS.

use super::lines::Lines;
use boundsynth_encodings::{Block, Lit, QuantifierSink, Sink};
use std::io::Write;

/// Strict readers allow comments only before the problem line, so this drops later ones.
pub struct Writer<W> {
    lines: Lines<W>,
}

/// The quantifiers of QDIMACS. As a sink, it finds them in a first pass over the constraints.
#[derive(Default)]
pub struct Prefix {
    /// By variable, its block and whether a clause has it. No other may be quantified.
    variables: Vec<(Block, bool)>,
}

impl Sink for Prefix {
    fn clause(&mut self, literals: &[Lit]) {
        for literal in literals {
            self.variables[literal.variable()].1 = true;
        }
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.variables
            .resize(variable.variable() + 1, (Block::Outer, false));
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        Some(self)
    }
}

impl QuantifierSink for Prefix {
    fn quantify(&mut self, variable: Lit, block: Block) {
        self.variables[variable.variable()].0 = block;
    }
}

impl Prefix {
    /// Without universal variables, the two existential blocks are one.
    fn write(&self, lines: &mut Lines<impl Write>) {
        let of_block = |block| {
            let all = (0..).zip(&self.variables);
            all.filter_map(move |(variable, &own)| {
                (own == (block, true)).then_some((block == Block::Universal, variable))
            })
        };
        let quantified = Vec::from_iter(
            [Block::Outer, Block::Universal, Block::Inner]
                .into_iter()
                .flat_map(of_block),
        );
        for block in quantified.chunk_by(|(left, _), (right, _)| left == right) {
            let (is_universal, _) = block[0];
            lines.text(if is_universal { "a" } else { "e" });
            for &(_, variable) in block {
                lines.text(" ").number(variable);
            }
            lines.end(" 0");
        }
    }
}

impl<W: Write> Writer<W> {
    pub fn new(
        out: W,
        comments: &[String],
        variables: u32,
        clauses: u64,
        prefix: Option<&Prefix>,
    ) -> Self {
        let mut lines = Lines::new(out);
        for comment in comments {
            lines.comment("c ", format_args!("{comment}"));
        }
        lines.end(&format!("p cnf {variables} {clauses}"));
        if let Some(prefix) = prefix {
            prefix.write(&mut lines);
        }
        Writer { lines }
    }

    pub fn finish(self) -> std::io::Result<()> {
        self.lines.finish().map(drop)
    }
}

impl<W: Write> Sink for Writer<W> {
    fn clause(&mut self, literals: &[Lit]) {
        self.lines
            .end_in_zero(literals.iter().map(|literal| literal.dimacs()));
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        Some(self)
    }
}

impl<W: Write> QuantifierSink for Writer<W> {
    /// The prefix is written already.
    fn quantify(&mut self, _: Lit, _: Block) {}
}
