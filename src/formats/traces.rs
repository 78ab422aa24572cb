//! Example traces: one a line in a file, or as SynthLearn's dotted strings.

use super::guards::GuardReader;
use super::{Parsed, Span, fault, find_unquoted, span_in, split_unquoted, unquoted};
use crate::limits::TRACE_STEPS;
use boundsynth_automata::examples::Trace;
use boundsynth_automata::{Alphabet, Bdd, budget};

pub struct TraceReader<'a> {
    sides: [GuardReader<'a>; 2],
    lettered: bool,
}

fn too_long<T>(span: Span) -> Parsed<T> {
    fault(span, format!("the trace passes the limit of {TRACE_STEPS} steps"))
}

impl<'a> TraceReader<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        TraceReader { sides: GuardReader::of_both_sides(alphabet), lettered: alphabet.inputs.lettered }
    }

    /// The content of one pair of braces, a slice of `whole`.
    fn guard(&mut self, side: usize, whole: &str, text: &str) -> Parsed<Bdd> {
        let (reader, mut guard) = (&mut self.sides[side], Bdd::TRUE);
        for part in split_unquoted(text, if self.lettered { &[] } else { &[','] }) {
            let letter = unquoted(part).filter(|name| self.lettered && name.1 == part.len());
            guard &= reader
                .read(letter.as_ref().map_or(part, |name| &name.0))
                .map_err(|fault| fault.shifted(span_in(whole, part).start))?;
        }
        if guard.is_false() { fault(span_in(whole, text), "these values contradict each other") } else { Ok(guard) }
    }

    fn braces<'t>(&mut self, side: usize, whole: &str, text: &'t str) -> Parsed<(Bdd, &'t str)> {
        let start = span_in(whole, text).start;
        if !text.starts_with('{') {
            return fault(start..start + 1, format!("expected the {} in braces", ["inputs", "outputs"][side]));
        }
        let Some(end) = find_unquoted(text, &['}']) else {
            return fault(start..start + 1, "this brace is never closed");
        };
        Ok((self.guard(side, whole, &text[1..end])?, text[end + 1..].trim_start()))
    }

    pub fn file(&mut self, whole: &str) -> Parsed<Vec<Trace>> {
        let is_over = |rest: &str| rest.is_empty() || rest.starts_with("//");
        let mut traces = Vec::new();
        for (text, line) in whole.lines().map(str::trim).zip(1..).filter(|(text, _)| !is_over(text)) {
            budget::checkpoint();
            let mut rest = text.strip_prefix("not").map_or(text, str::trim_start);
            let mut trace = Trace { steps: Vec::new(), wanted: rest.len() == text.len(), line };
            loop {
                let (inputs, after) = self.braces(0, whole, rest)?;
                let (outputs, after) = self.braces(1, whole, after.strip_prefix('.').map_or(after, str::trim_start))?;
                trace.steps.push((inputs, outputs));
                match after.strip_prefix('#') {
                    Some(_) if trace.steps.len() == TRACE_STEPS => return too_long(span_in(whole, after)),
                    Some(next) => rest = next.trim_start(),
                    None if is_over(after) => break,
                    None => return fault(span_in(whole, after), "expected `#` before another step"),
                }
            }
            traces.push(trace);
        }
        Ok(traces)
    }

    /// Inputs and outputs in turn, with dots between them.
    pub fn dotted(&mut self, text: &str, line: usize) -> Parsed<Trace> {
        let parts = split_unquoted(text, &['.', '#']).map(|part| part.trim_start_matches('{').trim_end_matches('}'));
        let guards =
            parts.enumerate().map(|(place, part)| self.guard(place % 2, text, part)).collect::<Parsed<Vec<_>>>()?;
        match guards.as_chunks() {
            (steps, _) if steps.len() > TRACE_STEPS => too_long(0..text.len()),
            (steps, []) => Ok(Trace {
                steps: steps.iter().map(|&[inputs, outputs]| (inputs, outputs)).collect(),
                wanted: true,
                line,
            }),
            _ => fault(text.len()..text.len(), "the last inputs have no outputs"),
        }
    }
}
