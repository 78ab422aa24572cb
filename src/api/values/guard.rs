//! Conditions on what one player writes in a step.

use crate::formats::write::formula_text::{self, Reader};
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

    /// Whether it holds in a step that has exactly these signals set, or this one letter.
    pub fn holds(&self, step: &[&str]) -> bool {
        match self {
            Guard::Constant(value) => *value,
            Guard::Letter(name) | Guard::Signal(name) => step.contains(&name.as_str()),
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

/// The formula in Spot's syntax, or the name of the letter.
impl fmt::Display for Guard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            // A signal may be called `true`, but never by a digit.
            Guard::Constant(value) => write!(out, "{}", u8::from(*value)),
            Guard::Letter(name) => out.write_str(name),
            Guard::Signal(name) => out.write_str(&formula_text::name(name, Reader::Boundsynth)),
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
