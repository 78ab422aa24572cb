//! The questions as users pose them. Their texts are parsed when they are solved, under the limits
//! of that run.

use super::bounds::Bounds;
use super::dialect::Dialect;
use super::input::Input;
use super::verdict::Verdict;
use boundsynth_data::{ByPlayer, Player};
use serde::{Deserialize, Serialize};

/// Who moves first in a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Semantics {
    /// The environment.
    Mealy,
    /// The system.
    Moore,
}

impl Semantics {
    pub(crate) fn first_mover(self) -> Player {
        match self {
            Semantics::Mealy => Player::Environment,
            Semantics::Moore => Player::System,
        }
    }
}

/// A specification in TLSF, LTL, JSON, HOA or TOML.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Specification {
    pub(crate) input: Input,
    pub(crate) is_formula: bool,
    pub(crate) inputs: Option<Vec<String>>,
    pub(crate) outputs: Option<Vec<String>>,
    pub(crate) parameters: Vec<(String, i64)>,
    pub(crate) semantics: Option<Semantics>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) part_file: Option<Input>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) finite: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) dialect: Option<Dialect>,
    #[serde(default)]
    pub(crate) edition: Edition,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) unobservable_inputs: Vec<String>,
}

/// The rules by which a specification is read. An exported encoding holds the text of its
/// specification, and its variables fit only the formula that was read from that text then.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edition {
    /// That of encodings of version 1. Words like `last` are names, the extension `.ltlf` means
    /// nothing, and each range in finite TLSF is strong.
    #[default]
    First,
    Second,
}

impl Specification {
    /// A specification of any kind.
    pub fn new(input: Input) -> Self {
        Specification {
            input,
            is_formula: false,
            inputs: None,
            outputs: None,
            parameters: Vec::new(),
            semantics: None,
            part_file: None,
            finite: false,
            dialect: None,
            edition: Edition::Second,
            unobservable_inputs: Vec::new(),
        }
    }

    /// An LTL formula. Name its [`inputs`](Self::inputs), its [`outputs`](Self::outputs), or both.
    pub fn formula(text: &str) -> Self {
        Self::formula_file(Input::from_text("formula", text))
    }

    /// The same from a file, which is read as a formula whatever it looks like.
    pub fn formula_file(input: Input) -> Self {
        Specification {
            is_formula: true,
            ..Self::new(input)
        }
    }

    /// Names the inputs of a formula. An entry `/regex/` stands for each signal in whose name the
    /// pattern is found.
    pub fn inputs(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Specification {
            inputs: Some(names.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Names the outputs of a formula, in the same way.
    pub fn outputs(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Specification {
            outputs: Some(names.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Names inputs that the machine cannot read, in a specification of any kind. An entry is a
    /// signal, a bus or a `/regex/`. Those of a formula need not be among its
    /// [`inputs`](Self::inputs).
    ///
    /// ```
    /// use boundsynth::{Options, Specification, Synthesis, Verdict};
    ///
    /// let lamp = Specification::formula("G(flame <-> lamp)").outputs(["lamp"]);
    /// let blind = Synthesis::new(lamp.unobservable_inputs(["flame"]));
    /// assert_eq!(blind.solve(&Options::default())?.verdict(), Verdict::Unrealizable);
    /// # Ok::<(), boundsynth::Error>(())
    /// ```
    pub fn unobservable_inputs(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Specification {
            unobservable_inputs: names.into_iter().map(Into::into).collect(),
            ..self
        }
    }

    /// Takes the inputs and outputs of a formula from a `.part` file, which lists them after
    /// `.inputs` and `.outputs`.
    pub fn part_file(self, file: Input) -> Self {
        Specification {
            part_file: Some(file),
            ..self
        }
    }

    /// Reads the formula over finite words (LTLf). The system ends the play, by the added output
    /// `alive`. A formula from a `.ltlf` file is always read so.
    pub fn finite(self) -> Self {
        Specification {
            finite: true,
            ..self
        }
    }

    /// Reads the formula as this tool does.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Specification {
            dialect: Some(dialect),
            ..self
        }
    }

    /// Overrides a TLSF parameter.
    pub fn parameter(mut self, name: impl Into<String>, value: i64) -> Self {
        self.parameters.push((name.into(), value));
        self
    }

    pub(crate) fn files(&mut self) -> impl Iterator<Item = &mut Input> {
        [&mut self.input].into_iter().chain(&mut self.part_file)
    }

    /// Overrides who moves first.
    pub fn semantics(self, semantics: Semantics) -> Self {
        Specification {
            semantics: Some(semantics),
            ..self
        }
    }
}

/// A specification with bounds, hints and wishes, which all constrain one machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Synthesis {
    /// What every play must satisfy.
    pub specification: Specification,
    /// The most states that the system may have.
    pub sys_states: Option<usize>,
    /// The most states that the environment may have.
    pub env_states: Option<usize>,
    /// Ask for a system for each environment, in place of one for all.
    pub weak: bool,
    /// The second mover writes the label of the state that it reaches.
    pub state_labelled: bool,
    /// Prove that no machine has fewer states.
    pub minimize: bool,
    /// A partial machine to contain.
    pub partial: Option<Input>,
    /// Traces to follow, or a log in CSV or VCD.
    pub examples: Option<Input>,
    /// Further such files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub further_examples: Vec<Input>,
    /// An old machine, from which the new one differs in as few edges as it can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub near: Option<Input>,
    /// A language whose words the outputs must include.
    pub cover: Option<Input>,
    /// Further such languages.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub further_covers: Vec<Input>,
    /// Likewise, each as [`Coverability::words`] takes it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub words: Vec<String>,
    /// Likewise, each as [`Coverability::regex`] takes it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regex: Vec<String>,
    /// A word of these languages counts only on a play that keeps the assumptions.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keep_assumptions: bool,
    /// For each of these formulas, some play keeps the assumptions and satisfies it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub can: Vec<String>,
    /// The same for some continuation, from each point of each play that keeps the assumptions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub always_can: Vec<String>,
    /// Guarantees that may be dropped. An earlier one outweighs all later ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prefer: Vec<String>,
    /// After those come preferences that are drawn from the specification.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub natural: bool,
    /// The system is these machines, each as `NAME: READS -> WRITES`. They run in this order in
    /// each step, and [`sys_states`](Self::sys_states) bounds each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub processes: Vec<String>,
}

impl Synthesis {
    /// The problem without bounds or hints.
    pub fn new(specification: Specification) -> Self {
        Synthesis {
            specification,
            sys_states: None,
            env_states: None,
            weak: false,
            state_labelled: false,
            minimize: false,
            partial: None,
            examples: None,
            further_examples: Vec::new(),
            near: None,
            cover: None,
            further_covers: Vec::new(),
            words: Vec::new(),
            regex: Vec::new(),
            keep_assumptions: false,
            can: Vec::new(),
            always_can: Vec::new(),
            prefer: Vec::new(),
            natural: false,
            processes: Vec::new(),
        }
    }

    pub(crate) fn example_files(&self) -> impl Iterator<Item = &Input> {
        self.examples.iter().chain(&self.further_examples)
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds {
            states: ByPlayer {
                system: self.sys_states,
                environment: self.env_states,
            },
            weak: self.weak,
        }
    }
}

/// Whether one tree produces every word of a language.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coverability {
    pub(crate) language: Input,
    pub(crate) is_regex: bool,
    /// Whether the letters of that expression are whole names.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_names: bool,
    /// The number of directions. Without it or a specification, the least that covers is found.
    pub branching: Option<usize>,
    /// What every branch must meet; its inputs are the directions.
    pub specification: Option<Specification>,
    /// Look only for weight-rankings with at most this many slots.
    pub memory: Option<usize>,
    /// The direction of the root; the first input by default.
    pub root_input: Option<String>,
    /// Show the tree itself down to this depth.
    pub depth: Option<usize>,
}

impl Coverability {
    /// A language in TOML or JSON.
    pub fn new(language: Input) -> Self {
        Coverability {
            language,
            is_regex: false,
            has_names: false,
            branching: None,
            specification: None,
            memory: None,
            root_input: None,
            depth: None,
        }
    }

    /// The prefixes of the words of a regular expression.
    pub fn regex(expression: &str) -> Self {
        Coverability {
            is_regex: true,
            ..Self::new(Input::from_text("regex", expression))
        }
    }

    /// The same for an expression whose letters are whole names or conjunctions in braces, such as
    /// `IDLE (START STOP)*` or `{a & !b}+`.
    pub fn words(expression: &str) -> Self {
        Coverability {
            is_regex: true,
            has_names: true,
            ..Self::new(Input::from_text("words", expression))
        }
    }
}

/// A question that may be one formula for a solver. Exported files hold it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Question {
    /// Is there a machine? It is one formula if [`Synthesis::sys_states`] is set, or with
    /// [`Synthesis::weak`] the other bound.
    Synth(Synthesis),
    /// Is there a tree? It is one formula if the branching is set, or a specification and the
    /// memory.
    Cover(Coverability),
    /// Is this machine right? It is one formula if [`Synthesis::env_states`] is set.
    Check(Synthesis, Input),
}

/// What each reply of a solver proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meaning {
    /// The verdict for which a model holds the witness.
    pub if_satisfiable: Verdict,
    /// Unknown if a refutation proves nothing.
    pub if_unsatisfiable: Verdict,
}

impl Question {
    /// All its texts.
    pub(crate) fn files(&mut self) -> Vec<&mut Input> {
        let (problem, machine) = match self {
            Question::Cover(own) => {
                let of_specification = own.specification.iter_mut().flat_map(Specification::files);
                return of_specification.chain([&mut own.language]).collect();
            }
            Question::Synth(own) => (own, None),
            Question::Check(own, machine) => (own, Some(machine)),
        };
        let hints = [
            &mut problem.partial,
            &mut problem.examples,
            &mut problem.cover,
            &mut problem.near,
        ];
        let files = problem.specification.files();
        files
            .chain(hints.into_iter().flatten())
            .chain(&mut problem.further_covers)
            .chain(&mut problem.further_examples)
            .chain(machine)
            .collect()
    }

    /// What a reply to its formula proves.
    pub fn meaning(&self) -> Meaning {
        let (if_satisfiable, if_unsatisfiable) = match self {
            Question::Synth(own) if own.weak => (Verdict::Unrealizable, Verdict::Realizable),
            Question::Synth(_) => (Verdict::Realizable, Verdict::Unrealizable),
            Question::Cover(own) if own.specification.is_some() => {
                (Verdict::Coverable, Verdict::Unknown)
            }
            Question::Cover(_) => (Verdict::Coverable, Verdict::Uncoverable),
            Question::Check(..) => (Verdict::Violated, Verdict::Holds),
        };
        Meaning {
            if_satisfiable,
            if_unsatisfiable,
        }
    }
}
