//! The game on a parity automaton that is given state by state.
//!
//! In a state, the first mover chooses a class of its letters, and the second one of the steps that
//! this class leaves.

use super::parity_game::{ParityGame, Solution, Vertex};
use super::tangle_learning;
use crate::solve::zielonka::Extent;
use boundsynth_automata::Parity;
use boundsynth_automata::parity::Step;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Alphabet, Bdd, Machine, Player, budget, tuning};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Position {
    /// The first mover's turn.
    State(usize),
    /// The second mover's turn, among these arrivals.
    Choice(Vec<usize>),
    /// A step is taken; only these positions have a priority.
    Arrival { target: usize, priority: u32 },
}

/// Letters of the first mover that leave the same steps to the second.
struct Class {
    letters: Bdd,
    /// The number of their [`Position::Choice`].
    choice: usize,
}

/// A solved game, with what it takes to turn the winner's choices back into letters.
pub struct ExplicitGame<'a> {
    automaton: Parity,
    alphabet: &'a Alphabet,
    positions: Numbering<Position>,
    /// For each state that a play can reach.
    classes: Vec<Vec<Class>>,
    solution: Solution,
}

fn arrival(step: &Step) -> Position {
    Position::Arrival {
        target: step.target,
        priority: step.priority,
    }
}

impl<'a> ExplicitGame<'a> {
    /// Gives up if the game is too large to list.
    pub fn solve(automaton: Parity, alphabet: &'a Alphabet) -> Self {
        Self::solved_for(Extent::InitialState, automaton, alphabet)
    }

    fn solved_for(extent: Extent, automaton: Parity, alphabet: &'a Alphabet) -> Self {
        let first = alphabet.role(alphabet.first);
        let mut classes = Vec::from_iter((0..automaton.states()).map(|_| Vec::new()));
        let mut positions = Numbering::starting_with(Position::State(automaton.start));
        let mut edges = 0;
        let vertices = positions.explore(|position, positions| {
            let vertex = match position {
                Position::State(state) => {
                    classes[state] =
                        split_letters(&automaton.steps[state], first.read_vars, positions);
                    let choices: Numbering<usize> =
                        classes[state].iter().map(|class| class.choice).collect();
                    Vertex {
                        owner: first.player,
                        priority: 0,
                        successors: choices.into_items(),
                    }
                }
                Position::Choice(successors) => Vertex {
                    owner: first.player.opponent(),
                    priority: 0,
                    successors,
                },
                Position::Arrival { target, priority } => {
                    let successors = vec![positions.number(Position::State(target))];
                    Vertex {
                        owner: first.player,
                        priority,
                        successors,
                    }
                }
            };
            edges += vertex.successors.len();
            budget::within(edges, tuning::explicit_edges(), "edges in an explicit game");
            vertex
        });
        log::debug!(
            "explicit game of {} vertices and {edges} edges",
            vertices.len()
        );
        let solution = tangle_learning::solve(&ParityGame::new(vertices), extent);
        ExplicitGame {
            automaton,
            alphabet,
            positions,
            classes,
            solution,
        }
    }

    pub fn winner(&self) -> Player {
        self.solution.winners[0].expect("the start is always decided")
    }

    /// A permissive machine for the winner, on the automaton's states.
    pub fn strategy(&self) -> Machine {
        let role = self.alphabet.role(self.winner());
        Machine::explore(role.player, [self.automaton.start], |state| {
            let steps = self.automaton.steps[state].iter();
            if role.first {
                let letter = role.writes.pick(self.chosen_class(state).letters);
                steps
                    .map(|step| (step.guard & letter, step.target))
                    .collect()
            } else {
                steps
                    .map(|step| {
                        (
                            step.guard & self.letters_answered_by(state, step),
                            step.target,
                        )
                    })
                    .collect()
            }
        })
    }

    fn chosen_class(&self, state: usize) -> &Class {
        let position = self.positions.find(&Position::State(state));
        let choice = position.map(|position| self.solution.choices[position]);
        let class = self.classes[state]
            .iter()
            .find(|class| Some(class.choice) == choice);
        class.expect("the winner has a choice in each state that it reaches")
    }

    fn letters_answered_by(&self, state: usize, step: &Step) -> Bdd {
        let arrival = self.positions.find(&arrival(step));
        let answered = self.classes[state]
            .iter()
            .filter(|class| Some(self.solution.choices[class.choice]) == arrival);
        Bdd::any(answered.map(|class| class.letters))
    }
}

/// For each reachable state that the system wins as the second mover, the moves of one strategy that
/// needs no memory.
pub fn positional_moves(automaton: &Parity, alphabet: &Alphabet) -> Vec<Option<Bdd>> {
    let game = ExplicitGame::solved_for(Extent::AllStates, automaton.clone(), alphabet);
    let moves = |state: usize| {
        let position = game.positions.find(&Position::State(state))?;
        let chosen = automaton.steps[state]
            .iter()
            .map(|step| step.guard & game.letters_answered_by(state, step));
        (game.solution.winners[position] == Some(Player::System)).then(|| Bdd::any(chosen))
    };
    (0..automaton.states()).map(moves).collect()
}

fn split_letters(
    steps: &[Step],
    second_movers_vars: Bdd,
    positions: &mut Numbering<Position>,
) -> Vec<Class> {
    let offered = steps.iter().map(|step| {
        (
            positions.number(arrival(step)),
            step.guard.exists(second_movers_vars),
        )
    });
    let (arrivals, guards): (Vec<usize>, Vec<Bdd>) =
        graph::join_guards(offered).into_iter().unzip();
    let class = |(letters, places): (Bdd, Vec<usize>)| {
        let choice = Position::Choice(places.into_iter().map(|place| arrivals[place]).collect());
        Class {
            letters,
            choice: positions.number(choice),
        }
    };
    graph::overlaps_within(Bdd::TRUE, &guards, tuning::explicit_classes())
        .into_iter()
        .map(class)
        .collect()
}
