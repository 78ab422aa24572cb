//! Conditions on what one player writes in a step.

use crate::formats::write::formula_text::{self, Reader};
use crate::model::assignment;
use std::fmt;

/// A Boolean formula over signals, or one letter. `!`, `&` and `|` combine guards over signals.
///
/// ```
/// use boundsynth::Guard;
///
/// let alone = Guard::signal("r1") & !Guard::signal("r2");
/// assert_eq!(alone, Guard::values([("r1", true), ("r2", false)]));
/// assert!(alone.holds(&["r1"]) && !alone.holds(&["r1", "r2"]));
/// assert_eq!(alone.to_string(), "r1 & !r2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guard {
    /// Anything, or nothing.
    Constant(bool),
    /// The step has this letter. It stands alone, and never inside another guard.
    Letter(String),
    /// This signal is set.
    Signal(String),
    /// The negation.
    Not(Box<Guard>),
    /// The conjunction.
    All(Vec<Guard>),
    /// The disjunction.
    Any(Vec<Guard>),
    /// The signal with this name has this value, as it is written: `pump = OFF`.
    Is(String, String),
    /// The integer with this name is less than this one.
    Below(String, i64),
}

impl Guard {
    /// The step has this letter.
    pub fn letter(name: impl Into<String>) -> Guard {
        Guard::Letter(name.into())
    }

    /// This signal is set.
    pub fn signal(name: impl Into<String>) -> Guard {
        Guard::Signal(name.into())
    }

    /// These signals have these values, and the others have any.
    pub fn values(values: impl IntoIterator<Item = (impl Into<String>, bool)>) -> Guard {
        let literal = |(name, is_set)| {
            if is_set {
                Guard::signal(name)
            } else {
                !Guard::signal(name)
            }
        };
        Guard::All(values.into_iter().map(literal).collect())
    }

    /// Whether it holds in a step that has exactly these signals set, or this one letter. A signal
    /// with a type must be listed with its value.
    pub fn holds(&self, step: &[&str]) -> bool {
        match self {
            Guard::Constant(value) => *value,
            Guard::Letter(name) | Guard::Signal(name) => step.contains(&name.as_str()),
            Guard::Is(name, value) => value_in(step, name) == Some(value),
            Guard::Below(name, bound) => value_in(step, name)
                .and_then(|own| own.parse::<i64>().ok())
                .is_some_and(|own| own < *bound),
            Guard::Not(inner) => !inner.holds(step),
            Guard::All(parts) => parts.iter().all(|part| part.holds(step)),
            Guard::Any(parts) => parts.iter().any(|part| part.holds(step)),
        }
    }

    /// The guard as the edges of machines and the labels of languages have it. `*` is anything over
    /// letters too.
    pub(crate) fn cell(&self) -> String {
        match self {
            Guard::Constant(true) => "*".into(),
            other => other.to_string(),
        }
    }

    fn write_operand(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Guard::All(_) | Guard::Any(_) => write!(out, "({self})"),
            _ => write!(out, "{self}"),
        }
    }
}

fn value_in<'a>(step: &[&'a str], signal: &str) -> Option<&'a str> {
    let mut assignments = step.iter().filter_map(|item| assignment(item));
    assignments
        .find(|&(name, _)| name == signal)
        .map(|(_, value)| value)
}

fn compared(
    out: &mut fmt::Formatter,
    signal: &str,
    symbol: &str,
    value: impl fmt::Display,
) -> fmt::Result {
    write!(
        out,
        "{} {symbol} {value}",
        formula_text::name(signal, Reader::Boundsynth)
    )
}

/// The formula in Spot's syntax, or the name of the letter.
impl fmt::Display for Guard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            // A signal may be called `true`, but never by a digit.
            Guard::Constant(value) => write!(out, "{}", u8::from(*value)),
            Guard::Letter(name) => out.write_str(name),
            Guard::Signal(name) => out.write_str(&formula_text::name(name, Reader::Boundsynth)),
            Guard::Is(name, value) => compared(out, name, "=", value),
            Guard::Below(name, bound) => compared(out, name, "<", bound),
            Guard::Not(inner) if let Guard::Is(name, value) = &**inner => {
                compared(out, name, "!=", value)
            }
            Guard::Not(inner) if let Guard::Below(name, bound) = &**inner => {
                compared(out, name, ">=", bound)
            }
            Guard::Not(inner) => {
                out.write_str("!")?;
                inner.write_operand(out)
            }
            Guard::All(parts) | Guard::Any(parts) => {
                let is_conjunction = matches!(self, Guard::All(_));
                let Some((first, rest)) = parts.split_first() else {
                    return Guard::Constant(is_conjunction).fmt(out);
                };
                first.write_operand(out)?;
                rest.iter().try_for_each(|part| {
                    out.write_str(if is_conjunction { " & " } else { " | " })?;
                    part.write_operand(out)
                })
            }
        }
    }
}

impl std::ops::Not for Guard {
    type Output = Guard;

    fn not(self) -> Guard {
        Guard::Not(Box::new(self))
    }
}

impl std::ops::BitAnd for Guard {
    type Output = Guard;

    fn bitand(self, other: Guard) -> Guard {
        let mut parts = match self {
            Guard::All(parts) => parts,
            single => vec![single],
        };
        parts.push(other);
        Guard::All(parts)
    }
}

impl std::ops::BitOr for Guard {
    type Output = Guard;

    fn bitor(self, other: Guard) -> Guard {
        let mut parts = match self {
            Guard::Any(parts) => parts,
            single => vec![single],
        };
        parts.push(other);
        Guard::Any(parts)
    }
}
