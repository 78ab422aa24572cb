//! Constraints in SMT-LIB 2, in the logic QF_LIA, or with functions in UFLIA. Booleans are `b1`, `b2`, … and integers
//! `n0`, `n1`, ….

use super::lines::Lines;
use boundsynth_encodings::{FunctionSink, Inequality, IntegerSink, Lit, Sink, Size};
use num_bigint::{BigInt, Sign};
use std::io::Write;

pub struct Writer<W> {
    lines: Lines<W>,
    has_functions: bool,
}

fn signed(number: &BigInt) -> String {
    if number.sign() == Sign::Minus {
        format!("(- {})", number.magnitude())
    } else {
        number.to_string()
    }
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, comments: &[String], has_functions: bool) -> Self {
        let mut lines = Lines::new(out);
        for comment in comments {
            lines.comment("; ", format_args!("{comment}"));
        }
        lines.end("(set-option :produce-models true)");
        lines.end(if has_functions {
            "(set-logic UFLIA)"
        } else {
            "(set-logic QF_LIA)"
        });
        Writer {
            lines,
            has_functions,
        }
    }

    fn assert(&mut self, literals: &[Lit], inequality: Option<&Inequality>) {
        let several = literals.len() + usize::from(inequality.is_some()) > 1;
        let lines = self
            .lines
            .text(if several { "(assert (or" } else { "(assert" });
        for literal in literals {
            let (before, after) = if literal.is_positive() {
                (" b", "")
            } else {
                (" (not b", ")")
            };
            lines
                .text(before)
                .number(literal.variable() as i64)
                .text(after);
        }
        if let Some(Inequality { terms, bound }) = inequality {
            let products: Vec<String> = terms
                .iter()
                .map(|&(factor, number)| format!("(* {} n{number})", signed(&factor.into())))
                .collect();
            let sum = if products.len() > 1 {
                format!("(+ {})", products.join(" "))
            } else {
                products.concat()
            };
            lines.text(&format!(" (>= {sum} {})", signed(bound)));
        }
        lines.end(if several { "))" } else { ")" });
    }

    /// Only the variables are asked for, since a function may take far more room than its constraints.
    pub fn finish(mut self, size: Size) -> std::io::Result<()> {
        self.lines.end("(check-sat)");
        if self.has_functions {
            self.lines.text("(get-value (");
            for (prefix, numbers) in [("b", 1..size.booleans + 1), ("n", 0..size.integers)] {
                for number in numbers {
                    self.lines.text(prefix).number(number.into()).text(" ");
                }
            }
            self.lines.end("))");
        } else {
            self.lines.end("(get-model)");
        }
        self.lines.finish().map(drop)
    }
}

impl<W: Write> Sink for Writer<W> {
    fn clause(&mut self, literals: &[Lit]) {
        self.assert(literals, None);
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.lines
            .text("(declare-const b")
            .number(variable.dimacs().into())
            .end(" Bool)");
    }

    fn comment(&mut self, text: std::fmt::Arguments) {
        self.lines.comment("; ", text);
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        Some(self)
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        if self.has_functions { Some(self) } else { None }
    }
}

impl<W: Write> FunctionSink for Writer<W> {
    fn declaration(&mut self, command: &str) {
        self.lines.end(command);
    }

    fn assertion(&mut self, command: &str) {
        self.lines.end(command);
    }
}

impl<W: Write> IntegerSink for Writer<W> {
    fn declare_integer(&mut self, number: u32) {
        self.lines
            .text("(declare-const n")
            .number(number.into())
            .end(" Int)");
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.assert(literals, Some(inequality));
    }
}
