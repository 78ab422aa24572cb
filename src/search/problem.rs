//! A synthesis problem with all its texts read.

use crate::error::{Error, Result};
use crate::formats::traces::TraceReader;
use crate::formats::{language, machine, spec};
use crate::{Synthesis, limits};
use boundsynth_automata::cover::Language;
use boundsynth_automata::examples::{PrefixTree, Trace};
use boundsynth_automata::{Alphabet, Bdd, Goal, Labelling, Machine, Parity, Player};

#[derive(Clone)]
pub struct Problem {
    pub alphabet: Alphabet,
    pub goal: Goal,
    pub state_labelled: bool,
    pub traces: Vec<Trace>,
    pub partial: Option<Machine>,
    /// The language, and the outputs that each of its labels stands for.
    pub cover: Option<(Language, Vec<Bdd>)>,
}

pub fn require_bound(flag: &str, bound: Option<usize>) -> Result<()> {
    match bound {
        Some(0) => Err(Error::usage(format!("{flag} must be at least 1"))),
        Some(bound) if bound > limits::BOUND => {
            Err(Error::usage(format!("{flag} passes the limit of {}", limits::BOUND)))
        }
        _ => Ok(()),
    }
}

impl Problem {
    pub fn read(source: &Synthesis) -> Result<Problem> {
        require_bound("--sys-states", source.sys_states)?;
        require_bound("--env-states", source.env_states)?;
        let spec::Spec { alphabet, goal, mut traces } = spec::read(&source.specification)?;
        if let Some(examples) = &source.examples {
            traces.extend(examples.parse(|text| TraceReader::new(&alphabet).file(text))?);
        }
        let partial = source.partial.as_ref().map(|input| machine::read(input, &alphabet)).transpose()?;
        let read_language = |text: &str| {
            let mut written = language::read(text)?;
            written.as_outputs(&alphabet, false).map(|labels| (written.language, labels))
        };
        let cover = source.cover.as_ref().map(|input| input.parse(read_language)).transpose()?;
        let problem = Problem { alphabet, goal, state_labelled: source.state_labelled, traces, partial, cover };
        if source.weak && (source.minimize || problem.has_hints()) {
            return Err(Error::usage(
                "--weak asks for no single machine, so there is none to minimize or to constrain by hints",
            ));
        }
        Ok(problem)
    }

    /// Another goal over the same letters, without hints.
    pub fn with_goal(&self, goal: Goal) -> Problem {
        Problem {
            alphabet: self.alphabet.clone(),
            goal,
            state_labelled: self.state_labelled,
            traces: Vec::new(),
            partial: None,
            cover: None,
        }
    }

    pub fn has_hints(&self) -> bool {
        !self.traces.is_empty() || self.constrains_structure()
    }

    /// Whether a hint is about more than the machine's plays, so that no game captures it.
    pub fn constrains_structure(&self) -> bool {
        self.partial.is_some() || self.cover.is_some()
    }

    pub fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
    }

    pub fn examples(&self) -> Option<Parity> {
        (!self.traces.is_empty()).then(|| PrefixTree::new(&self.traces).automaton())
    }

    /// What the hints demand of every play.
    pub fn hinted_plays(&self) -> Vec<Parity> {
        self.examples()
            .into_iter()
            .chain(self.partial.iter().map(|partial| partial.behaviour(&self.alphabet)))
            .collect()
    }

    /// The goal with [`Problem::hinted_plays`]. A system that cannot meet it cannot solve the problem.
    pub fn hinted_goal(&self) -> Goal {
        self.goal.and(self.hinted_plays())
    }

    /// The decided machine with its states counted as the problem does.
    pub fn counted(&self, machine: Machine) -> Machine {
        if self.labelling(machine.player) == Labelling::Target {
            machine.target_labelled(&self.alphabet)
        } else {
            machine
        }
    }
}
