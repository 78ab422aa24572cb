//! What can be done with a specification without solving it.

use crate::formats::read::{partition, spec};
use crate::formats::write::{formula_text, hoa};
use crate::model::{Input, Options, Phase, Result, Spec, Specification};
use crate::runtime::{Context, supervise};
use boundsynth_automata::possibility::plays_with;
use boundsynth_data::Player;
use boundsynth_data::ltl::Words;
use std::path::Path;

/// A specification in another format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The whole document.
    pub text: String,
    /// What that format cannot say.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Ltl,
    Hoa,
}

impl Specification {
    /// Takes the signals from `NAME.part` beside this path, if there is such a file and the
    /// specification is a formula whose signals are not named yet.
    pub fn part_file_beside(self, path: impl AsRef<Path>) -> Result<Self> {
        let has_signals =
            self.inputs.is_some() || self.outputs.is_some() || self.part_file.is_some();
        match partition::file_beside(path.as_ref()) {
            Some(file) if !has_signals && spec::is_formula(&self) => {
                Ok(self.part_file(Input::from_path(file)?))
            }
            _ => Ok(self),
        }
    }

    /// Its formula, in Spot's syntax.
    pub fn to_ltl(&self, options: &Options) -> Result<Conversion> {
        let source = self.clone();
        supervise(options, |context| converted(context, source, Target::Ltl))?.or_error()
    }

    /// A Büchi automaton for the plays that meet it, in HOA.
    pub fn to_hoa(&self, options: &Options) -> Result<Conversion> {
        let source = self.clone();
        supervise(options, |context| converted(context, source, Target::Hoa))?.or_error()
    }
}

fn converted(context: &Context, mut source: Specification, target: Target) -> Result<Conversion> {
    // Who writes which signal has no bearing on the words.
    if source.outputs.is_none() && source.part_file.is_none() && spec::is_formula(&source) {
        source.inputs.get_or_insert_default();
    }
    let Spec {
        alphabet,
        property,
        mut notes,
        ..
    } = context.timed(Phase::Reading, || spec::read(&source))?;
    let text = match target {
        Target::Hoa => {
            let won_plays = context.timed(Phase::Translation, || plays_with(&property, &alphabet));
            context.timed(Phase::Writing, || hoa::write_buchi(&won_plays, &alphabet))
        }
        Target::Ltl if !property.automata.is_empty() => {
            return Err(source.input.error("an automaton has no formula"));
        }
        Target::Ltl => {
            let names = formula_text::variable_names(&alphabet);
            context.timed(Phase::Writing, || {
                formula_text::portable(&property.formula, &names)
            }) + "\n"
        }
    };
    if alphabet.first == Player::System {
        notes.push(lost_meaning("the system moves first", "--semantics moore"));
    }
    if target == Target::Ltl && property.words != Words::Infinite {
        notes.push(lost_meaning("it is over finite words", "--finite"));
    }
    Ok(Conversion { text, notes })
}

fn lost_meaning(fact: &str, flag: &str) -> String {
    format!("the result cannot say that {fact}; give it `{flag}` to keep the meaning")
}
