//! Words that are operators in some tools of the field, and names in others. A declared name is
//! never one of them.

use crate::model::Dialect;
use boundsynth_data::Ltl;
use boundsynth_data::ltl::Unary;

/// An operator that is one only in front of an operand.
#[derive(Clone, Copy, PartialEq)]
pub enum Prefix {
    /// With the tool that spells it so. That tool's plain `X` is strong.
    WeakNext(Dialect),
    /// True at the first step.
    WeakYesterday,
}

/// `wX` and `wY` are BLACK's, `WY` is LTLf2DFA's, and `Z` is that of NuSMV and FRET.
const PREFIXES: [(&str, Prefix); 6] = [
    ("WX", Prefix::WeakNext(Dialect::Ltlf2dfa)),
    ("wX", Prefix::WeakNext(Dialect::Ltlf2dfa)),
    ("N", Prefix::WeakNext(Dialect::Syft)),
    ("WY", Prefix::WeakYesterday),
    ("wY", Prefix::WeakYesterday),
    ("Z", Prefix::WeakYesterday),
];

/// The operator that starts the word, with its length.
pub fn prefix(word: &str) -> Option<(Prefix, usize)> {
    let (spelling, prefix) = PREFIXES
        .iter()
        .find(|(spelling, _)| word.starts_with(spelling))?;
    Some((*prefix, spelling.len()))
}

impl Prefix {
    pub fn over(self, body: Ltl) -> Ltl {
        match self {
            Prefix::WeakNext(_) => body.unary(Unary::Next),
            Prefix::WeakYesterday => body.negated().unary(Unary::Previous).negated(),
        }
    }
}

/// A word that stands for a whole formula.
#[derive(Clone, Copy, PartialEq)]
pub enum Constant {
    LastStep,
    FirstStep,
    /// Lydia's `end` holds only past the last step.
    PastTheEnd,
    Truth(bool),
}

impl Constant {
    pub fn spelled(word: &str) -> Option<Constant> {
        match word {
            "last" | "Last" | "LAST" => Some(Constant::LastStep),
            "first" | "start" | "FTP" => Some(Constant::FirstStep),
            "end" | "END" => Some(Constant::PastTheEnd),
            "tt" | "ff" => Some(Constant::Truth(word == "tt")),
            _ => None,
        }
    }

    pub fn formula(self) -> Ltl {
        match self {
            Constant::LastStep => Ltl::constant(false).unary(Unary::Next),
            Constant::FirstStep => Ltl::constant(true).unary(Unary::Previous).negated(),
            Constant::PastTheEnd => Ltl::constant(false),
            Constant::Truth(value) => Ltl::constant(value),
        }
    }

    pub fn is_known_to(self, dialect: Dialect) -> bool {
        match self {
            Constant::LastStep => matches!(dialect, Dialect::Lydia | Dialect::Ltlf2dfa),
            Constant::PastTheEnd | Constant::Truth(_) => dialect == Dialect::Lydia,
            Constant::FirstStep => false,
        }
    }

    /// What other tools mean by it, and how to say that here.
    pub fn meaning(self) -> &'static str {
        match self {
            Constant::LastStep => "the last step of a finite word, which takes --finite",
            Constant::FirstStep => "the first step, which is `!Y true`",
            Constant::PastTheEnd => "the place after the last step, which takes --dialect lydia",
            Constant::Truth(true) => "`true`",
            Constant::Truth(false) => "`false`",
        }
    }
}

/// The signs after an operand that ask for its next value, as in the GR(1) tools.
pub const PRIMES: [char; 3] = ['\'', '′', '’'];

/// The name after a run of operators that the word may have been meant as, such as `a` in `Ya`.
pub fn after_glued_operator(word: &str) -> Option<&str> {
    let length = prefix(word).map(|(_, length)| length);
    let length = length.or(word.starts_with(['Y', 'O', 'H']).then_some(1))?;
    Some(&word[length..]).filter(|name| !name.is_empty())
}

/// Whether the name needs quotes where it is not declared.
pub fn is_borrowed_word(name: &str) -> bool {
    Constant::spelled(name).is_some()
}
