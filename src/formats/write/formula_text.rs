//! Prints formulas in Spot's syntax.

use super::comparisons::Comparisons;
use crate::formats::names::{constant, is_word_part, quoted};
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::typed::{Audience, TypedSignal};
use boundsynth_data::{Alphabet, Ltl, Var};

/// How the atoms of a formula are written.
pub struct Spelling<'a> {
    pub signal: &'a dyn Fn(Var) -> String,
    /// False, then true.
    pub constants: [&'a str; 2],
    /// Whether a range of past steps is written as one operator, which few tools read.
    pub has_windows: bool,
}

/// False and true, in digits if a signal has one of the words as its name.
pub fn constants(names: &[String]) -> [&'static str; 2] {
    if names.iter().any(|name| name == "false" || name == "true") {
        ["0", "1"]
    } else {
        ["false", "true"]
    }
}

/// Who must be able to read a name back.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    /// It knows the declared signals, and takes any script.
    Boundsynth,
    AnyTool,
}

/// The name, in quotes unless that reader takes it for a plain word.
pub fn name(name: &str, reader: Reader) -> String {
    let for_any_tool = reader == Reader::AnyTool;
    let is_letter = |character: char| {
        character == '_'
            || character.is_alphabetic()
                && is_word_part(character)
                && (character.is_ascii() || !for_any_tool)
    };
    let plain = name.starts_with(is_letter)
        && name
            .chars()
            .all(|character| is_letter(character) || character.is_ascii_digit());
    let reserved = constant(name).is_some()
        || ["xor", "U", "W", "R", "V", "M"].contains(&name)
        || name.trim_matches(['F', 'G', 'X']).is_empty();
    // A reader that is not told the signals takes these for operators.
    let is_operator = name.starts_with(['F', 'G', 'X']) || name.eq_ignore_ascii_case("last");
    if plain && !reserved && !(for_any_tool && is_operator) {
        name.to_owned()
    } else {
        quoted(name)
    }
}

/// `level < 20`, with the value that has this number. It is `None` if that has no name.
pub fn compared(typed: &TypedSignal, symbol: &str, number: usize) -> Option<String> {
    let value = typed.domain.text(number)?;
    let is_word = value.chars().all(|mark| is_word_part(mark) || mark == '-') && !value.is_empty();
    let value = if is_word { value } else { quoted(&value) };
    Some(format!(
        "{} {symbol} {value}",
        name(&typed.name, Reader::Boundsynth)
    ))
}

/// `None` if the atom is a variable.
pub fn comparison(comparisons: &Comparisons, atom: Var) -> Option<String> {
    let (typed, own) = comparisons.of_atom(atom)?;
    compared(typed, own.relation.symbol("="), own.number)
}

/// The name of each variable. The bits of named letters are `input.0`, `output.0` and so on, most
/// significant first.
pub fn variable_names(alphabet: &Alphabet) -> Vec<String> {
    let mut names = vec![String::new(); alphabet.width() as usize];
    for (side, prefix) in [(&alphabet.inputs, "input"), (&alphabet.outputs, "output")] {
        for (place, &var) in side.vars.iter().enumerate() {
            names[var as usize] = if side.lettered {
                format!("{prefix}.{place}")
            } else {
                side.names[place].clone()
            };
        }
    }
    names
}

/// The formula with these names for its variables, as any tool reads it.
pub fn portable(formula: &Ltl, names: &[String]) -> String {
    let signal = |var: Var| {
        let own = &names[var as usize];
        let is_past_operator =
            formula.past_depth() > 0 && own.trim_matches(['Y', 'H', 'O', 'S', 'T']).is_empty();
        if is_past_operator {
            quoted(own)
        } else {
            name(own, Reader::AnyTool)
        }
    };
    Spelling {
        signal: &signal,
        constants: constants(names),
        has_windows: false,
    }
    .text(formula)
}

/// The formula as TLSF and plain formulas both take it, with the signals of a bus by their index.
pub fn as_in_specification(formula: &Ltl, alphabet: &Alphabet) -> String {
    let plain = variable_names(alphabet);
    let mut names = Vec::from_iter(plain.iter().map(|own| name(own, Reader::Boundsynth)));
    for side in [&alphabet.inputs, &alphabet.outputs] {
        for bus in &side.buses {
            for (index, &var) in side.vars[bus.signals.clone()].iter().enumerate() {
                names[var as usize] = format!("{}[{index}]", bus.name);
            }
        }
    }
    let comparisons = &Comparisons::new(alphabet, Audience::Programs);
    let spelling = Spelling {
        signal: &|atom| match comparison(comparisons, atom) {
            Some(text) => format!("({text})"),
            None => names[atom as usize].clone(),
        },
        constants: constants(&plain),
        has_windows: true,
    };
    spelling.text_with(&with_comparisons(formula, comparisons), [" || ", " && "])
}

/// Its greatest parts without a temporal operator get comparisons in place of bits.
fn with_comparisons(formula: &Ltl, comparisons: &Comparisons) -> Ltl {
    match comparisons.apply().then(|| formula.to_guard()) {
        None => formula.clone(),
        Some(Some(guard)) => comparisons
            .formula(guard)
            .unwrap_or_else(|| formula.clone()),
        Some(None) => formula.map_operands(|operand| with_comparisons(operand, comparisons)),
    }
}

impl Spelling<'_> {
    pub fn text(&self, formula: &Ltl) -> String {
        self.text_with(formula, [" | ", " & "])
    }

    /// With these signs for "or" and "and".
    fn text_with(&self, formula: &Ltl, junctions: [&str; 2]) -> String {
        let mut text = String::new();
        self.write(formula, junctions, &mut text);
        text
    }

    fn write(&self, formula: &Ltl, junctions: [&str; 2], out: &mut String) {
        let [or, and] = junctions;
        if let Some((steps, body)) = as_window(formula).filter(|_| self.has_windows) {
            *out += &format!("H[0:{steps}] ");
            return self.write_operand(body, junctions, out);
        }
        let separator = match formula.syntax() {
            Syntax::Constant(value) => return *out += self.constants[usize::from(*value)],
            Syntax::Signal(var) => return *out += &(self.signal)(*var),
            Syntax::Unary(operator, _) => {
                *out += match operator {
                    Unary::Not => "!",
                    Unary::Next => "X ",
                    Unary::StrongNext => "X[!] ",
                    Unary::Eventually => "F ",
                    Unary::Always => "G ",
                    Unary::Previous => "Y ",
                    Unary::Once => "O ",
                    Unary::Historically => "H ",
                };
                ""
            }
            Syntax::And(_) => and,
            Syntax::Or(_) => or,
            Syntax::Binary(operator, ..) => match operator {
                Binary::Implies => " -> ",
                Binary::Iff => " <-> ",
                Binary::Xor => " xor ",
                Binary::Until => " U ",
                Binary::WeakUntil => " W ",
                Binary::Release => " R ",
                Binary::StrongRelease => " M ",
                Binary::Since => " S ",
                Binary::Triggered => " T ",
            },
        };
        for (place, operand) in formula.operands().enumerate() {
            *out += if place > 0 { separator } else { "" };
            match (formula.syntax(), operand.syntax()) {
                (Syntax::And(_), Syntax::And(_)) | (Syntax::Or(_), Syntax::Or(_)) => {
                    self.write(operand, junctions, out);
                }
                _ => self.write_operand(operand, junctions, out),
            }
        }
    }

    /// In parentheses, unless it starts with its own operator.
    fn write_operand(&self, operand: &Ltl, junctions: [&str; 2], out: &mut String) {
        let is_bare = matches!(
            operand.syntax(),
            Syntax::Constant(_) | Syntax::Signal(_) | Syntax::Unary(..)
        ) || self.has_windows && as_window(operand).is_some();
        *out += if is_bare { "" } else { "(" };
        self.write(operand, junctions, out);
        *out += if is_bare { "" } else { ")" };
    }
}

/// The steps and the `a` of `a & Y (a & Y a)`, which is how `H[0:2] a` is written out.
fn as_window(formula: &Ltl) -> Option<(usize, &Ltl)> {
    if let Syntax::And(parts) = formula.syntax()
        && let [body, before] = &parts[..]
        && let Syntax::Unary(Unary::Previous, rest) = before.syntax()
    {
        let earlier = || as_window(rest).filter(|(_, own)| *own == body);
        let steps = if rest == body { 0 } else { earlier()?.0 };
        return Some((steps + 1, body));
    }
    None
}
