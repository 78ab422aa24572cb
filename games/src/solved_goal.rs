//! A goal, solved as one game for each of its independent parts.

use crate::extract::circuit::MonitoredCircuit;
use crate::solve::method::Method;
use crate::solve::strategy::Wanted;
use crate::solved_game::SolvedGame;
use boundsynth_automata::{Goal, reduction};
use boundsynth_data::budget::Work;
use boundsynth_data::{Alphabet, Bdd, Machine, Player};

/// What a game engine hands on: the winner, and all that their machine or circuit is made from.
pub struct SolvedGoal<'a> {
    pub winner: Player,
    /// The values of the signals that were taken out of the goal, as a cube.
    pub constants: Bdd,
    alphabet: &'a Alphabet,
    /// The environment wins by winning any one part. The system's parts share no output, so its
    /// strategies run side by side.
    parts: Vec<(Goal, SolvedGame<'a>)>,
}

impl<'a> SolvedGoal<'a> {
    pub fn new(method: Method, goal: &Goal, alphabet: &'a Alphabet, wanted: Wanted) -> Self {
        let turned = goal.looking_back();
        let (goal, constants) = turned
            .as_ref()
            .unwrap_or(goal)
            .without_one_sided_signals(alphabet);
        let (mut winner, mut parts) = (Player::System, Vec::new());
        let split = Some(goal.independent_parts(alphabet)).filter(|parts| !parts.is_empty());
        for part in split.unwrap_or_else(|| vec![goal]) {
            let game = SolvedGame::new(method, (&part).into(), alphabet, wanted);
            winner = game.winner();
            if winner == Player::Environment {
                parts = vec![(part, game)];
                break;
            }
            parts.push((part, game));
        }
        SolvedGoal {
            winner,
            constants,
            alphabet,
            parts,
        }
    }

    pub(crate) fn of_one_game(goal: &Goal, game: SolvedGame<'a>, alphabet: &'a Alphabet) -> Self {
        SolvedGoal {
            winner: game.winner(),
            constants: Bdd::TRUE,
            alphabet,
            parts: vec![(goal.clone(), game)],
        }
    }

    /// An output-deterministic machine of the winner.
    pub fn machine(&self) -> Machine {
        let alphabet = self.alphabet;
        let merged = |game: &SolvedGame| reduction::compacted(&game.machine(), alphabet);
        let on_own_outputs = |(part, game): &(Goal, SolvedGame)| {
            merged(game).forgetting(
                alphabet
                    .outputs
                    .cube()
                    .exists(Bdd::of_vars(&part.signals())),
            )
        };
        let machine = match &self.parts[..] {
            [(_, game)] => merged(game),
            parts => Vec::from_iter(parts.iter().map(on_own_outputs))
                .iter()
                .fold(Machine::anything(Player::System), Machine::beside)
                .determinized(alphabet),
        };
        machine.writing(self.constants.exists(alphabet.read_by(self.winner).cube()))
    }

    /// A circuit of the winner, unless the game was explicit.
    pub fn circuit(&self, effort: Work) -> Option<MonitoredCircuit> {
        let parts = self
            .parts
            .iter()
            .map(|(_, game)| game.circuit(effort / self.parts.len()));
        let MonitoredCircuit {
            circuit,
            mut monitor,
        } = MonitoredCircuit::side_by_side(parts.collect::<Option<_>>()?);
        let constants = self.constants.path(false);
        let written = &self.alphabet.written_by(self.winner).vars;
        monitor
            .pin_unread_outputs(|output| constants.binary_search(&(written[output], true)).is_ok());
        Some(MonitoredCircuit {
            circuit: monitor.with_pins(circuit),
            monitor,
        })
    }
}
