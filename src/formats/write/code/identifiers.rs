//! Names that a language accepts, and that differ from each other.

use crate::model::{Error, Result};
use rustc_hash::FxHashSet;

/// What one language allows.
#[derive(Clone, Copy)]
pub struct Rules {
    /// Its keywords, and other names that would not compile, with spaces between them.
    pub reserved: &'static str,
    /// How it writes a name as it is that is no identifier, if it can.
    pub escape: fn(&str) -> Option<String>,
}

/// The names of one scope.
pub struct Identifiers {
    rules: Rules,
    taken: FxHashSet<String>,
}

/// Leading underscores are reserved in C.
fn is_plain(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || character == '_')
}

/// What a user gives as the start of all names must be one in both languages.
pub fn require_prefix(prefix: &str) -> Result<()> {
    match is_plain(prefix) {
        true => Ok(()),
        false => Err(Error::usage(format!(
            "the prefix `{prefix}` must start with a letter, and have only ASCII letters, digits and `_`"
        ))),
    }
}

impl Identifiers {
    pub fn new(rules: Rules) -> Identifiers {
        Identifiers {
            rules,
            taken: FxHashSet::default(),
        }
    }

    fn is_legal(&self, name: &str) -> bool {
        is_plain(name)
            && !self
                .rules
                .reserved
                .split_whitespace()
                .any(|word| word == name)
    }

    /// Each name that can stay as it is does, whatever the others become.
    pub fn for_all(&mut self, names: &[&str]) -> Vec<String> {
        let mut keep = |&name: &&str| {
            let spelling = if self.is_legal(name) {
                Some(name.to_owned())
            } else {
                (self.rules.escape)(name)
            };
            spelling.filter(|_| self.taken.insert(name.to_owned()))
        };
        let kept = Vec::from_iter(names.iter().map(&mut keep));
        kept.into_iter()
            .zip(names)
            .map(|(kept, name)| kept.unwrap_or_else(|| self.fresh(name)))
            .collect()
    }

    /// The name with underscores for what is not allowed, and with more until it is new.
    pub fn fresh(&mut self, name: &str) -> String {
        let cleaned = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        let base = if is_plain(&cleaned) {
            cleaned
        } else {
            format!("s_{cleaned}")
        };
        let numbered = (2..).map(|number| format!("{base}_{number}"));
        let mut candidates = [base.clone(), format!("{base}_")]
            .into_iter()
            .chain(numbered);
        let found = candidates
            .find(|candidate| self.is_legal(candidate) && !self.taken.contains(candidate));
        let found = found.expect("the candidates never end");
        self.taken.insert(found.clone());
        found
    }
}

/// The name for a comment. Whatever could end the comment, continue its line or start a directive
/// is given by its code point.
pub fn in_comment(name: &str) -> String {
    let spelled = |character: char| {
        if character.is_ascii_alphanumeric() || "_.@'-+[]() ".contains(character) {
            character.to_string()
        } else {
            format!("<U+{:04X}>", u32::from(character))
        }
    };
    format!("\"{}\"", name.chars().map(spelled).collect::<String>())
}
