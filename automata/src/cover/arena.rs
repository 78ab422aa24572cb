//! A deterministic Büchi automaton as a tree must obey it: its winning states, and a table of the steps among them.

use crate::graph::Numbering;
use crate::parity::Step;
use crate::{Alphabet, Bdd, Parity, Player, budget};

/// A tree has one direction for each input letter, up to this many.
const MAX_DIRECTIONS: usize = 1024;

pub struct Arena {
    pub automaton: Parity,
    pub directions: Vec<Bdd>,
    /// The language's labels, and then the other letters that filler writes.
    pub labels: Vec<Bdd>,
    /// For each winning state and direction, a label that goes on winning.
    pub strategy: Vec<Option<Vec<usize>>>,
    /// The state of the root, if it is winning.
    pub root: Option<usize>,
    accepting_from: u32,
}

impl Arena {
    /// `None` if the automaton has no Büchi condition.
    pub fn new(automaton: &Parity, alphabet: &Alphabet, labels: &[Bdd], root_letter: Bdd) -> Option<Arena> {
        let accepting_from = automaton.buchi_threshold()?;
        budget::within(alphabet.inputs.count(), MAX_DIRECTIONS, "directions");
        let directions: Vec<Bdd> = (0..alphabet.inputs.count()).map(|number| alphabet.inputs.code(number)).collect();
        let mut numbers: Numbering<Bdd> = labels.iter().copied().collect();
        let mut answers = |moves: Bdd| {
            let answer = |&direction: &Bdd| numbers.number(alphabet.outputs.pick(moves & direction));
            directions.iter().map(answer).collect()
        };
        let moves = winning_moves(automaton, alphabet, accepting_from);
        let strategy: Vec<Option<Vec<usize>>> = moves.into_iter().map(|moves| moves.map(&mut answers)).collect();
        let root = Some(automaton.step(automaton.start, root_letter).target).filter(|&state| strategy[state].is_some());
        Some(Arena {
            automaton: automaton.clone(),
            directions,
            labels: numbers.into_items(),
            strategy,
            root,
            accepting_from,
        })
    }

    /// The winning state that follows, and whether the step accepts.
    pub fn step(&self, state: usize, direction: usize, label: usize) -> Option<(usize, bool)> {
        let step = self.automaton.step(state, self.directions[direction] & self.labels[label]);
        self.strategy[step.target].is_some().then_some((step.target, step.priority >= self.accepting_from))
    }
}

/// For each state from which the system wins, moves that bring it nearer to an accepting step.
fn winning_moves(automaton: &Parity, alphabet: &Alphabet, accepting_from: u32) -> Vec<Option<Bdd>> {
    let role = alphabet.role(Player::System);
    let mut winning = vec![true; automaton.states()];
    loop {
        let (mut moves, mut changed) = (vec![None; automaton.states()], true);
        while std::mem::take(&mut changed) {
            budget::checkpoint();
            for state in (0..automaton.states()).rev().filter(|&state| winning[state]) {
                let good = |step: &&Step| {
                    moves[step.target].is_some() || winning[step.target] && step.priority >= accepting_from
                };
                if moves[state].is_none() {
                    let letters = Bdd::any(automaton.steps[state].iter().filter(good).map(|step| step.guard));
                    moves[state] = (role.domain(letters) == Bdd::TRUE).then_some(letters);
                    changed |= moves[state].is_some();
                }
            }
        }
        let still: Vec<bool> = moves.iter().map(Option::is_some).collect();
        if still == winning {
            return moves;
        }
        winning = still;
    }
}
