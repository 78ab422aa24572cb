//! LTL formulas.

use crate::formats::names::quoted;
use crate::formats::read::formula::is_borrowed_word;
use crate::formats::write::formula_text::{self, Reader};
use crate::model::Specification;

/// A formula of LTL with past operators. `!`, `&` and `|` combine formulas too.
///
/// ```
/// use boundsynth::{Formula, Specification};
///
/// let response = |client| {
///     let [request, grant] = ["r", "g"].map(|name| Formula::signal(format!("{name}{client}")));
///     request.implies(grant.eventually()).always()
/// };
/// let responses = Formula::all((0..2).map(response));
/// assert_eq!(responses.to_string(), "G (r0 -> F g0) & G (r1 -> F g1)");
/// let specification = Specification::from(responses).inputs(["r0", "r1"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    /// It is kept flat, so that no depth can overflow the caller's stack.
    text: String,
    /// The outermost operator, if that is binary.
    infix: Option<&'static str>,
}

impl Formula {
    /// True or false.
    pub fn constant(value: bool) -> Formula {
        Formula::tight(u8::from(value).to_string())
    }

    /// The signal of this name is set. Any name will do.
    pub fn signal(name: impl AsRef<str>) -> Formula {
        let name = name.as_ref();
        // A capital may be taken for an operator.
        Formula::tight(
            if name.contains(char::is_uppercase) || is_borrowed_word(name) {
                quoted(name)
            } else {
                formula_text::name(name, Reader::Boundsynth)
            },
        )
    }

    /// The conjunction, which is true if there are no parts.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let joined = parts.into_iter().reduce(|all, part| all & part);
        joined.unwrap_or_else(|| Formula::constant(true))
    }

    /// The disjunction, which is false if there are no parts.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let joined = parts.into_iter().reduce(|any, part| any | part);
        joined.unwrap_or_else(|| Formula::constant(false))
    }

    /// `X`: it holds in the next step. Over finite words this is true at the last step.
    pub fn next(self) -> Formula {
        self.under("X ")
    }

    /// `X[!]`: there is a next step, and it holds there.
    pub fn strong_next(self) -> Formula {
        self.under("X[!] ")
    }

    /// `F`: it holds now or later.
    pub fn eventually(self) -> Formula {
        self.under("F ")
    }

    /// `G`: it holds now and in every later step.
    pub fn always(self) -> Formula {
        self.under("G ")
    }

    /// `Y`: there was a step before, and it held there.
    pub fn previously(self) -> Formula {
        self.under("Y ")
    }

    /// `O`: it holds now or held before.
    pub fn once(self) -> Formula {
        self.under("O ")
    }

    /// `H`: it holds now and held in every step before.
    pub fn historically(self) -> Formula {
        self.under("H ")
    }

    /// `->`: if this holds, so does the other.
    pub fn implies(self, other: Formula) -> Formula {
        self.joined("->", other)
    }

    /// `<->`: both hold, or neither.
    pub fn iff(self, other: Formula) -> Formula {
        self.joined("<->", other)
    }

    /// `U`: the other holds some day, and this one until then.
    pub fn until(self, other: Formula) -> Formula {
        self.joined("U", other)
    }

    /// `W`: this holds until the other does, or for ever.
    pub fn weak_until(self, other: Formula) -> Formula {
        self.joined("W", other)
    }

    /// `R`: the other holds up to and in the step in which this does, or for ever.
    pub fn releases(self, other: Formula) -> Formula {
        self.joined("R", other)
    }

    /// `S`: the other held some day, and this one in every step after that.
    pub fn since(self, other: Formula) -> Formula {
        self.joined("S", other)
    }

    fn tight(text: String) -> Formula {
        Formula { text, infix: None }
    }

    fn under(self, prefix: &str) -> Formula {
        Formula::tight(format!("{prefix}{}", self.operand_of(prefix)))
    }

    fn joined(self, infix: &'static str, other: Formula) -> Formula {
        let mut text = self.operand_of(infix);
        text.extend([" ", infix, " ", &other.operand_of(infix)]);
        Formula {
            text,
            infix: Some(infix),
        }
    }

    /// Chains of `&` or `|` get no parentheses, so their length does not count as depth.
    fn operand_of(self, operator: &str) -> String {
        match self.infix {
            None => self.text,
            Some(own @ ("&" | "|")) if own == operator => self.text,
            Some(_) => format!("({})", self.text),
        }
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        self.under("!")
    }
}

impl std::ops::BitAnd for Formula {
    type Output = Formula;

    fn bitand(self, other: Formula) -> Formula {
        self.joined("&", other)
    }
}

impl std::ops::BitOr for Formula {
    type Output = Formula;

    fn bitor(self, other: Formula) -> Formula {
        self.joined("|", other)
    }
}

/// The formula in Spot's syntax.
impl std::fmt::Display for Formula {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.text)
    }
}

/// Its inputs or outputs must still be named, as for [`Specification::formula`].
impl From<Formula> for Specification {
    fn from(formula: Formula) -> Specification {
        Specification::formula(&formula.text)
    }
}
