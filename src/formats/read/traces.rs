//! Example traces: one a line in a file, or as SynthLearn's dotted strings.

use super::faults::{Parsed, Span, fault, span_in};
use super::guards::GuardReader;
use super::scanning::{find_unquoted, skip_blank, split_unquoted, unquoted};
use crate::model::limits::TRACE_STEPS;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Player, Side, Trace, TraceStep, budget};

pub struct TraceReader<'a> {
    readers: ByPlayer<GuardReader<'a>>,
    inputs: &'a Side,
    open_inputs: OpenInputs,
}

/// How the wanted traces have left inputs open. A step is given by its line and its inputs.
#[derive(Clone, Copy, Default)]
struct OpenInputs {
    first: Option<(usize, Bdd)>,
    first_empty: Option<(usize, Bdd)>,
    /// Some step has more than a list of inputs that are set.
    is_explicit: bool,
}

impl OpenInputs {
    /// `text` is what stands between the braces.
    fn record(&mut self, side: &Side, line: usize, inputs: Bdd, text: &str) {
        if text.trim().is_empty() {
            self.first_empty.get_or_insert((line, inputs));
        } else if !self.is_explicit {
            let named = inputs.support();
            self.is_explicit = inputs != Bdd::of_vars(&named)
                || text.contains(['=', '<', '>'])
                || split_unquoted(text, &[',']).any(|part| part.trim() == "true");
            self.first = self
                .first
                .or((named.len() < side.vars.len()).then_some((line, inputs)));
        }
    }
}

/// What may stand between the inputs and the outputs of a step. The hints paper prints a raised
/// dot.
const DOTS: [char; 4] = ['.', '·', '⋅', '∙'];

/// Blanks out the comments between the braces, keeping every place. `//` and `/* */` are always
/// comments; `#` is one where words follow it, and no step.
fn without_comments(text: &str) -> Parsed<String> {
    let mut plain = String::with_capacity(text.len());
    while let Some(character) = text[plain.len()..].chars().next() {
        let (at, rest) = (plain.len(), &text[plain.len()..]);
        let line = || rest.split('\n').next().unwrap_or(rest);
        let comment = match character {
            '/' if rest.starts_with("//") => line().len(),
            '/' if rest.starts_with("/*") => text[at..skip_blank(text, at)?].trim_end().len(),
            '#' if is_remark(rest, plain.trim_end_matches([' ', '\t'])) => line().len(),
            _ => 0,
        };
        if comment > 0 {
            plain.extend(
                rest[..comment]
                    .bytes()
                    .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
            );
        } else if character == '{' {
            plain += &rest[..find_unquoted(rest, &['}', '\n']).unwrap_or(1)];
        } else {
            plain.push(character);
        }
    }
    Ok(plain)
}

/// Whether the `#` that starts `rest` opens a comment. After a step it needs words, and no brace
/// that a slip may have cut off from its step.
fn is_remark(rest: &str, before: &str) -> bool {
    let words = &rest[1..rest.find(['\n', '{', '}']).unwrap_or(rest.len())];
    let has_brace = rest[1 + words.len()..].starts_with(['{', '}']);
    if before.is_empty() || before.ends_with('\n') {
        !has_brace || !["", "not"].contains(&words.trim())
    } else {
        !has_brace && !words.trim().is_empty() && !words.contains("/*")
    }
}

fn too_long<T>(span: Span) -> Parsed<T> {
    fault(
        span,
        format!("the trace passes the limit of {TRACE_STEPS} steps"),
    )
}

impl<'a> TraceReader<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        TraceReader {
            readers: GuardReader::of_both_sides(alphabet),
            inputs: &alphabet.inputs,
            open_inputs: OpenInputs::default(),
        }
    }

    /// The content of one pair of braces, a slice of `whole`.
    fn guard(&mut self, writer: Player, whole: &str, text: &str) -> Parsed<Bdd> {
        let reader = &mut self.readers[writer];
        let mut guard = Bdd::TRUE;
        for part in split_unquoted(text, if self.inputs.lettered { &[] } else { &[','] }) {
            let letter =
                unquoted(part).filter(|&(_, length)| self.inputs.lettered && length == part.len());
            guard &= reader
                .read(letter.as_ref().map_or(part, |(name, _)| name))
                .map_err(|fault| fault.shifted(span_in(whole, part).start))?;
        }
        if guard.is_false() {
            fault(span_in(whole, text), "these values contradict each other")
        } else {
            Ok(guard)
        }
    }

    /// The guard in the braces that start the text, and what follows them.
    fn braces<'t>(&mut self, writer: Player, whole: &str, text: &'t str) -> Parsed<(Bdd, &'t str)> {
        let start = span_in(whole, text).start;
        if !text.starts_with('{') {
            let side = if writer == Player::System {
                "outputs"
            } else {
                "inputs"
            };
            return fault(start..start + 1, format!("expected the {side} in braces"));
        }
        let Some(end) = find_unquoted(text, &['}']) else {
            return fault(start..start + 1, "this brace is never closed");
        };
        Ok((
            self.guard(writer, whole, &text[1..end])?,
            text[end + 1..].trim_start(),
        ))
    }

    pub fn file(&mut self, whole: &str) -> Parsed<Vec<Trace>> {
        self.each_line(whole, Self::trace)
    }

    /// In `run`, an input that is left out is false. If the traces read so far look as if they
    /// meant that too, this says so. They do where a step has empty braces, or where no input is
    /// ever said to be false.
    pub fn doubt_about_open_inputs(&self) -> Option<String> {
        let OpenInputs {
            first,
            first_empty,
            is_explicit,
        } = self.open_inputs;
        let (line, inputs) = first_empty.or(first.filter(|_| !is_explicit))?;
        let named = inputs.support();
        let open = self
            .inputs
            .vars
            .iter()
            .position(|var| !named.contains(var))?;
        let name = &self.inputs.names[open];
        if self.inputs.typed.iter().any(|own| own.bits.contains(&open)) {
            return None;
        }
        Some(format!(
            "line {line} leaves the input `{name}` open, so the step holds for both of its values, whereas `run` \
             takes it as false; write `!{name}` for that, or add `true` to leave inputs open without this warning"
        ))
    }

    /// For each trace, what the player writes in each step, and where that stands. A step is that
    /// alone, or has both sides.
    pub fn one_sided(&mut self, player: Player, whole: &str) -> Parsed<Vec<Vec<(Bdd, Span)>>> {
        self.each_line(whole, |this, whole, text, _| {
            let steps = split_unquoted(text.strip_prefix("not").unwrap_or(text), &['#']);
            steps
                .map(|step| {
                    Ok((
                        this.one_side(player, whole, step.trim())?,
                        span_in(whole, step),
                    ))
                })
                .collect()
        })
    }

    fn one_side(&mut self, player: Player, whole: &str, step: &str) -> Parsed<Bdd> {
        let is_alone = find_unquoted(step, &['}']).is_none_or(|end| end + 1 == step.len());
        if is_alone {
            return self.braces(player, whole, step).map(|(guard, _)| guard);
        }
        let TraceStep { inputs, outputs } = self.trace(whole, step, 0)?.steps[0];
        Ok(if player == Player::System {
            outputs
        } else {
            inputs
        })
    }

    /// `read` gets the text without comments, one line of that, and its number.
    fn each_line<T>(
        &mut self,
        whole: &str,
        read: impl Fn(&mut Self, &str, &str, usize) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let whole = &without_comments(whole)?;
        let mut traces = Vec::new();
        for (text, line) in whole
            .lines()
            .map(str::trim)
            .zip(1..)
            .filter(|(text, _)| !text.is_empty())
        {
            budget::checkpoint();
            traces.push(read(
                self,
                whole,
                text.strip_suffix(';').map_or(text, str::trim_end),
                line,
            )?);
        }
        Ok(traces)
    }

    /// One line, a slice of `whole`.
    fn trace(&mut self, whole: &str, text: &str, line: usize) -> Parsed<Trace> {
        if text.starts_with('#') {
            return fault(
                span_in(whole, text),
                "a trace stands on one line; to switch one off, put `//` before it",
            );
        }
        let mut rest = text.strip_prefix("not").map_or(text, str::trim_start);
        let mut trace = Trace {
            steps: Vec::new(),
            wanted: rest.len() == text.len(),
            line,
            origin: None,
        };
        loop {
            let (inputs, after) = self.braces(Player::Environment, whole, rest)?;
            if trace.wanted && !self.inputs.lettered {
                let braced = rest[..rest.len() - after.len()].trim_end();
                self.open_inputs
                    .record(self.inputs, line, inputs, &braced[1..braced.len() - 1]);
            }
            let (outputs, after) = self.braces(
                Player::System,
                whole,
                after.strip_prefix(DOTS).map_or(after, str::trim_start),
            )?;
            trace.steps.push(TraceStep { inputs, outputs });
            match after.strip_prefix('#') {
                Some(_) if trace.steps.len() == TRACE_STEPS => {
                    return too_long(span_in(whole, after));
                }
                Some(next) => rest = next.trim_start(),
                None if after.is_empty() => return Ok(trace),
                None => return fault(span_in(whole, after), "expected `#` before another step"),
            }
        }
    }

    /// Inputs and outputs in turn, with dots between them.
    pub fn dotted(&mut self, text: &str, line: usize) -> Parsed<Trace> {
        let parts = split_unquoted(text, &[DOTS[0], DOTS[1], DOTS[2], DOTS[3], '#'])
            .map(|part| part.trim_start_matches('{').trim_end_matches('}'));
        let writers = [Player::Environment, Player::System].into_iter().cycle();
        let guards = parts
            .zip(writers)
            .map(|(part, writer)| self.guard(writer, text, part))
            .collect::<Parsed<Vec<_>>>()?;
        match guards.as_chunks() {
            (steps, _) if steps.len() > TRACE_STEPS => too_long(0..text.len()),
            (steps, []) => Ok(Trace {
                steps: steps
                    .iter()
                    .map(|&[inputs, outputs]| TraceStep { inputs, outputs })
                    .collect(),
                wanted: true,
                line,
                origin: None,
            }),
            _ => fault(text.len()..text.len(), "the last inputs have no outputs"),
        }
    }
}
