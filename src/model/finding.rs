//! What an explanation or a warning says, as data.

use serde::{Deserialize, Serialize};

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FindingKind {
    /// Guarantees, hints and bounds that cannot be met together.
    Conflict,
    /// One play in which the environment wins.
    Story,
    /// An assumption with which the specification is realizable.
    Repair,
    /// The assumptions cannot hold, or the system can win by breaking them.
    Vacuous,
    /// Assumptions that the system can do without.
    UnusedAssumptions,
    /// Guarantees that follow from the rest.
    RedundantGuarantees,
    /// Guarantees whose condition never holds with the machine.
    DeadTriggers,
    /// Outputs that the machine never changes.
    ConstantOutputs,
    /// A guarantee that a given machine breaks, or the controller in a log.
    Broken,
    /// What to try next, or what was left undecided.
    Advice,
    /// The environment is at fault in a log.
    EnvironmentAtFault,
    /// Plays that differ only in hidden inputs, and that no outputs suit together.
    LookAlikes,
    /// Inputs that the system has to see.
    NeededInputs,
    /// Inputs that the system can do without.
    NeedlessInputs,
}

/// One thing that was found out about a specification or a machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// One sentence, which introduces the sources and the steps.
    pub message: String,
    /// The parts of the problem that it speaks of.
    pub sources: Vec<Source>,
    /// The lines of a story.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<String>,
    /// The step, from 1, in which a guarantee is broken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// The file and line of that step, if it is in a log.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub log: Option<Source>,
    /// The assumption of a repair, as it would be written in the specification.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The outputs that never change, or the inputs that are needed or needless.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub signals: Vec<String>,
    /// For a conflict, whether the rest can be met without any one member.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_minimal: Option<bool>,
    /// For a conflict, whether the checker has confirmed both that and the conflict itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_checked: Option<bool>,
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, message: impl Into<String>) -> Finding {
        Finding {
            kind,
            message: message.into(),
            sources: Vec::new(),
            steps: Vec::new(),
            step: None,
            log: None,
            formula: None,
            signals: Vec::new(),
            is_minimal: None,
            is_checked: None,
        }
    }

    pub(crate) fn about(self, sources: impl IntoIterator<Item = Source>) -> Finding {
        Finding {
            sources: sources.into_iter().collect(),
            ..self
        }
    }
}

/// The message, and under it the sources and the steps.
impl std::fmt::Display for Finding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        const SHOWN: usize = 40;
        out.write_str(&self.message)?;
        for source in self.sources.iter().take(SHOWN) {
            write!(out, "\n  {source}")?;
        }
        if self.sources.len() > SHOWN {
            write!(out, "\n  and {} more", self.sources.len() - SHOWN)?;
        }
        self.steps
            .iter()
            .try_for_each(|step| write!(out, "\n  {step}"))
    }
}

/// A part of a problem, in its user's own words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// The name of the input; a bound has none.
    pub file: Option<String>,
    /// From 1.
    pub line: Option<usize>,
    /// On one line.
    pub text: String,
    /// The values of the indices that the text uses.
    pub indices: Vec<(String, i64)>,
    /// What the file calls this assumption or guarantee.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

impl Source {
    /// A part that has no line of its own.
    pub(crate) fn worded(file: Option<&str>, text: impl Into<String>) -> Source {
        Source {
            file: file.map(String::from),
            line: None,
            text: text.into(),
            indices: Vec::new(),
            name: None,
        }
    }
}

/// `FILE:LINE: text`, with the indices after it.
impl std::fmt::Display for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        const SHOWN: usize = 300;
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{file}:{line}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, _) => {}
        }
        match self.text.char_indices().nth(SHOWN) {
            Some((end, _)) => write!(out, "{} …", &self.text[..end])?,
            None => out.write_str(&self.text)?,
        }
        for (place, (name, value)) in self.indices.iter().enumerate() {
            write!(
                out,
                "{}{name} = {value}",
                if place == 0 { "  with " } else { ", " }
            )?;
        }
        Ok(())
    }
}
