//! Judges machines and circuits by a problem as it was written.

use crate::automata::{following, respecting};
use crate::bounded_opponent::lost_bounded_play;
use crate::circuits::{Behaviour, lost_circuit_play};
use crate::evidence::Confirmation;
use crate::hints::{
    BrokenTrace, MissingEdge, broken_trace, missing_edge, missing_word, word_missing_under,
};
use crate::plays::lost_play;
use crate::shape::{FlawedState, flawed_state};
use crate::small_plays::{SmallMachines, straying_play};
use boundsynth_data::{
    Alphabet, Bdd, Controller, Hints, Labelling, Lasso, Machine, Player, Property,
};

/// A synthesis problem, but for its bounds. Each check takes those that matter to it.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub alphabet: &'a Alphabet,
    pub property: &'a Property,
    pub hints: &'a Hints,
    pub state_labelled: bool,
}

/// What is wrong with a machine.
pub enum Defect {
    Shape(FlawedState),
    /// An edge of this state depends on an input that the system cannot read.
    ReadsHidden {
        state: usize,
        input: String,
    },
    /// The machine of a process is not over the signals of that process.
    ForeignSignal,
    /// It has more states than this bound.
    Size(usize),
    /// It has a play that no machine within its bound has.
    StrayingPlay,
    LostPlay(Lasso),
    BrokenTrace(BrokenTrace),
    MissingEdge(MissingEdge),
    MissingWord(Vec<usize>),
    /// After the prefix, no play keeps the assumptions and satisfies the formula of this
    /// possibility.
    Impossible {
        possibility: usize,
        prefix: Vec<Bdd>,
    },
}

/// A defect that the checker has found itself, and so confirms.
pub struct Refusal {
    pub defect: Defect,
    pub confirmation: Confirmation,
}

/// Refuses the machine if there is a defect.
fn unless(machine: &Machine, defect: Option<Defect>) -> Result<(), Refusal> {
    let confirmation = Confirmation::of_strategy(machine.player);
    defect.map_or(Ok(()), |defect| {
        Err(Refusal {
            defect,
            confirmation,
        })
    })
}

fn hidden_reading(machine: &Machine, alphabet: &Alphabet) -> Option<Defect> {
    let states = if machine.player == Player::System && alphabet.hides_inputs() {
        machine.states()
    } else {
        0
    };
    (0..states).find_map(|state| {
        let mut edges = machine.edges[state].iter();
        let input = edges
            .find_map(|edge| alphabet.hidden_in(edge.moves))?
            .into();
        Some(Defect::ReadsHidden { state, input })
    })
}

impl Checker<'_> {
    pub(crate) fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
    }

    /// The property, for plays that keep to the traces and the partial machine.
    pub fn hinted_property(&self) -> Property {
        let Hints {
            traces, partial, ..
        } = self.hints;
        let examples = (!traces.is_empty()).then(|| respecting(traces));
        let partial = partial
            .iter()
            .map(|partial| following(partial, self.alphabet));
        self.property.and(examples.into_iter().chain(partial))
    }

    /// What the plays of a player's machine are judged by. The system's hints are checked apart,
    /// and the environment also wins by making the system break one.
    pub fn property_for(&self, player: Player) -> Property {
        match player {
            Player::System => self.property.clone(),
            Player::Environment => self.hinted_property(),
        }
    }

    /// The whole check of a winning machine of at most so many `states`, against all opponents of
    /// at most `opponent_states`.
    pub fn machine(
        &self,
        machine: &Machine,
        states: Option<usize>,
        opponent_states: Option<usize>,
    ) -> Result<Confirmation, Refusal> {
        self.shape(machine)?;
        self.size(machine, states)?;
        self.hints(machine)?;
        self.plays(machine, opponent_states)
    }

    /// The edges must make a machine with its player's labelling, and test only what they can read.
    pub fn shape(&self, machine: &Machine) -> Result<(), Refusal> {
        let flawed = flawed_state(machine, self.alphabet, self.labelling(machine.player));
        unless(
            machine,
            flawed
                .map(Defect::Shape)
                .or_else(|| hidden_reading(machine, self.alphabet)),
        )
    }

    pub fn size(&self, machine: &Machine, states: Option<usize>) -> Result<(), Refusal> {
        let passed = states.filter(|&states| machine.states() > states);
        unless(machine, passed.map(Defect::Size))
    }

    /// Each play must be that of a machine with so few states, unless it breaks a hint.
    pub fn small_plays(&self, machine: &Machine, states: usize) -> Result<(), Refusal> {
        let property = &Property::anything();
        let hinted = Checker { property, ..*self }.hinted_property();
        let labelling = self.labelling(machine.player);
        let small = SmallMachines { states, labelling };
        let play = straying_play(machine, small, &hinted.automata, self.alphabet);
        unless(machine, play.map(|_| Defect::StrayingPlay))
    }

    /// A machine of the system must follow the traces, contain the partial machine, cover the
    /// language, and have the possibilities.
    pub fn hints(&self, machine: &Machine) -> Result<(), Refusal> {
        let Hints {
            traces,
            partial,
            cover,
            ..
        } = self.hints;
        if machine.player == Player::Environment {
            return Ok(());
        }
        let edge =
            || missing_edge(machine, partial.as_ref()?, self.alphabet).map(Defect::MissingEdge);
        let word = || match self.hints.assumed_for_cover() {
            Some(assumed) => word_missing_under(
                machine,
                cover.as_ref()?,
                &self.property.alike(assumed),
                self.alphabet,
            ),
            None => missing_word(machine, cover.as_ref()?),
        };
        let trace = broken_trace(machine, traces).map(Defect::BrokenTrace);
        unless(
            machine,
            trace
                .or_else(edge)
                .or_else(|| word().map(Defect::MissingWord)),
        )?;
        self.possibilities(Behaviour::Machine(machine))
    }

    /// The machine must win each play with an opponent of at most so many states.
    pub fn plays(
        &self,
        machine: &Machine,
        opponent_states: Option<usize>,
    ) -> Result<Confirmation, Refusal> {
        let property = self.property_for(machine.player);
        let labelling = self.labelling(machine.player.opponent());
        let lost = match opponent_states {
            Some(states) => lost_bounded_play(machine, &property, self.alphabet, states, labelling),
            None => lost_play(machine, &property, self.alphabet),
        };
        unless(machine, lost.map(Defect::LostPlay))?;
        Ok(Confirmation::of_strategy(machine.player))
    }

    /// The circuit must win each play, and follow the traces. This works on BDDs, or with
    /// `listed_edges` on its states, which is faster for a small circuit against a large formula.
    /// The error is a lost play.
    pub fn circuit(
        &self,
        controller: &Controller,
        listed_edges: Option<usize>,
    ) -> Result<Confirmation, Lasso> {
        let (property, alphabet) = (&self.hinted_property(), self.alphabet);
        let lost = match listed_edges {
            Some(edges) => lost_play(&controller.machine(alphabet, edges), property, alphabet),
            None => lost_circuit_play(controller, property, alphabet),
        };
        lost.map_or(Ok(Confirmation::of_strategy(controller.player)), Err)
    }
}
