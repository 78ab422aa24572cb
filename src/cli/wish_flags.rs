//! The flags that say what a machine should be able to do, and what is preferred.

use super::files::read;
use crate::{Result, Synthesis};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Wishes (each may be repeated)")]
pub struct WishFlags {
    /// Some play keeps the assumptions and satisfies this formula
    #[arg(long, value_name = "FORMULA")]
    can: Vec<String>,
    /// From each point of each play that keeps the assumptions, some continuation does so
    #[arg(long, value_name = "FORMULA")]
    always_can: Vec<String>,
    /// A guarantee that may be dropped; an earlier one outweighs all later ones
    #[arg(long, value_name = "FORMULA")]
    prefer: Vec<String>,
    /// Also prefer that nothing is done unasked, nothing changes without need, and requests are served early
    #[arg(long)]
    natural: bool,
}

impl WishFlags {
    pub fn applied_to(&self, mut problem: Synthesis) -> Synthesis {
        problem.can = self.can.clone();
        problem.always_can = self.always_can.clone();
        problem.prefer = self.prefer.clone();
        problem.natural = self.natural;
        problem
    }
}

#[derive(Args)]
#[command(next_help_heading = "Languages to cover (each may be repeated)")]
pub struct LanguageFlags {
    /// The machine's outputs include every word of this language
    #[arg(long, value_name = "LANGUAGE")]
    cover: Vec<PathBuf>,
    /// The same for an expression whose letters are outputs, or conjunctions in braces
    #[arg(long, value_name = "EXPRESSION")]
    words: Vec<String>,
    /// The same for a regular expression in which each character is an output
    #[arg(long)]
    regex: Vec<String>,
    /// A word counts only on a play that keeps the assumptions
    #[arg(long)]
    keep_assumptions: bool,
}

impl LanguageFlags {
    pub fn applied_to(&self, mut problem: Synthesis) -> Result<Synthesis> {
        let mut languages = self.cover.iter().map(|path| read(path));
        problem.cover = languages.next().transpose()?;
        problem.further_covers = languages.collect::<Result<_>>()?;
        problem.words = self.words.clone();
        problem.regex = self.regex.clone();
        problem.keep_assumptions = self.keep_assumptions;
        Ok(problem)
    }
}
