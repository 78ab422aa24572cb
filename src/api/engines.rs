//! The engines by their names.

use crate::model::wording::unknown;
use crate::model::{Engine, Error, Result};
use crate::search::engines::descriptions;
use std::sync::LazyLock;

/// A method that decides problems, described for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KnownEngine {
    /// As [`Engine::Only`] and [`Statistics::decided_by`](crate::Statistics::decided_by) have it.
    pub name: &'static str,
    /// Its method, and when it applies.
    pub description: &'static str,
}

/// Each choice of engines.
static CHOICES: LazyLock<Vec<Engine>> = LazyLock::new(|| {
    let named = descriptions()
        .into_iter()
        .flat_map(|(name, _)| [Engine::Only(name), Engine::Without(name)]);
    [Engine::Auto, Engine::Sat, Engine::Game]
        .into_iter()
        .chain(named)
        .collect()
});

impl Engine {
    /// All engines of this release. Later ones may add, rename or remove some.
    ///
    /// ```
    /// use boundsynth::{Engine, Options, Specification, Synthesis};
    ///
    /// assert!(Engine::known().iter().any(|engine| engine.name == "bounded-synthesis"));
    /// let mut options = Options::default();
    /// options.engine = "bounded-synthesis".parse()?;
    /// let answer = Synthesis::new(Specification::formula("G(r -> F g)").inputs(["r"])).solve(&options)?;
    /// assert_eq!(answer.statistics().decided_by.as_deref(), Some("bounded-synthesis"));
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn known() -> Vec<KnownEngine> {
        let known = descriptions().into_iter();
        known
            .map(|(name, description)| KnownEngine { name, description })
            .collect()
    }

    fn word(self) -> String {
        match self {
            Engine::Auto => "auto".into(),
            Engine::Sat => "sat".into(),
            Engine::Game => "game".into(),
            Engine::Only(name) => name.into(),
            Engine::Without(name) => format!("no-{name}"),
        }
    }

    pub(crate) fn require_known(self) -> Result<()> {
        if CHOICES.contains(&self) {
            Ok(())
        } else {
            Err(unknown_engine(&self.word()))
        }
    }
}

fn unknown_engine(word: &str) -> Error {
    let names = descriptions().into_iter().map(|(name, _)| name);
    Error::usage(unknown(
        "engine",
        word,
        ["auto", "sat", "game"].into_iter().chain(names),
    ))
}

/// Reads `auto`, `sat`, `game`, the name of an engine, or that with `no-` before it.
impl std::str::FromStr for Engine {
    type Err = Error;

    fn from_str(word: &str) -> Result<Engine> {
        let found = CHOICES.iter().find(|choice| choice.word() == word);
        found.copied().ok_or_else(|| unknown_engine(word))
    }
}

#[cfg(feature = "cli")]
impl clap::ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        &CHOICES
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let value = clap::builder::PossibleValue::new(self.word());
        Some(value.hide(matches!(self, Engine::Without(_))))
    }
}
