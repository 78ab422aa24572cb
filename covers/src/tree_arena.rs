//! A deterministic parity automaton as a tree must obey it: its winning states, and the steps among
//! them.

use boundsynth_automata::Goal;
use boundsynth_automata::Parity;
use boundsynth_automata::parity::Step;
use boundsynth_data::cover::TreeStep;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Bdd, Player, Role, budget};
use boundsynth_games::{WinningRegion, positional_moves};

/// A tree has one direction for each input letter, up to this many.
const MAX_DIRECTIONS: usize = 1024;

/// Directions and labels go by their numbers here.
pub struct TreeArena {
    automaton: Parity,
    /// The least priority that accepts, if the condition is Büchi's.
    accepting_from: Option<u32>,
    /// The input letter of each direction.
    pub directions: Vec<Bdd>,
    /// The language's labels, and then the other letters that filler writes.
    pub labels: Vec<Bdd>,
    /// For each winning state and direction, a label that goes on winning.
    strategy: Vec<Option<Vec<usize>>>,
    /// The state after the root's letter, if it is winning.
    pub root: Option<usize>,
}

boundsynth_data::shareable!(TreeArena { automaton, directions, labels; accepting_from, strategy, root });

impl TreeArena {
    /// The labels of a node may depend on its direction, so the environment must move first.
    pub fn new(goal: &Goal, alphabet: &Alphabet, labels: &[Bdd], root_letter: Bdd) -> TreeArena {
        budget::within(alphabet.inputs.count(), MAX_DIRECTIONS, "directions");
        let automaton = goal.as_one_automaton().unwrap_or_else(|| {
            let region = WinningRegion::new(&goal.starting_with(root_letter, alphabet), alphabet);
            region.map_or_else(|| Parity::safety([Vec::new()]), |region| region.automaton())
        });
        let accepting_from = automaton.buchi_threshold();
        let directions: Vec<Bdd> = (0..alphabet.inputs.count())
            .map(|number| alphabet.inputs.code(number))
            .collect();
        let mut labels: Numbering<Bdd> = labels.iter().copied().collect();
        let mut answers = |moves: Bdd| {
            let answer = |&direction: &Bdd| labels.number(alphabet.outputs.pick(moves & direction));
            directions.iter().map(answer).collect()
        };
        let moves = match accepting_from {
            Some(least) => winning_moves(&automaton, alphabet.role(Player::System), least),
            None => positional_moves(&automaton, alphabet),
        };
        let strategy: Vec<Option<Vec<usize>>> = moves
            .into_iter()
            .map(|moves| moves.map(&mut answers))
            .collect();
        let after_root = automaton.step(automaton.start, root_letter).target;
        let root = strategy[after_root].is_some().then_some(after_root);
        TreeArena {
            automaton,
            accepting_from,
            directions,
            labels: labels.into_items(),
            strategy,
            root,
        }
    }

    pub fn states(&self) -> usize {
        self.automaton.states()
    }

    /// `None` if the step leaves the winning states.
    pub fn step(&self, state: usize, direction: usize, label: usize) -> Option<TreeStep> {
        let Step {
            target, priority, ..
        } = self
            .automaton
            .step(state, self.directions[direction] & self.labels[label]);
        let priority = self
            .accepting_from
            .map_or(priority, |least| 1 + u32::from(priority >= least));
        self.strategy[target]
            .is_some()
            .then_some(TreeStep { target, priority })
    }

    /// What a winning strategy writes.
    pub fn winning_label(&self, state: usize, direction: usize) -> Option<usize> {
        Some(self.strategy[state].as_ref()?[direction])
    }
}

/// Solves the Büchi game: the greatest set of states from which the system can force an accepting
/// step into that set. Each of them gets moves that bring such a step nearer.
fn winning_moves(automaton: &Parity, system: Role, accepting_from: u32) -> Vec<Option<Bdd>> {
    let mut candidates = vec![true; automaton.states()];
    loop {
        let is_goal = |step: &Step| candidates[step.target] && step.priority >= accepting_from;
        let moves = attractor(automaton, system, &candidates, is_goal);
        let attracted: Vec<bool> = moves.iter().map(Option::is_some).collect();
        if attracted == candidates {
            return moves;
        }
        candidates = attracted;
    }
}

/// For each candidate from which the system can force a goal, the moves to one or to a state that
/// was attracted earlier.
fn attractor(
    automaton: &Parity,
    system: Role,
    candidates: &[bool],
    is_goal: impl Fn(&Step) -> bool,
) -> Vec<Option<Bdd>> {
    let mut moves = vec![None; automaton.states()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        budget::checkpoint();
        for state in (0..automaton.states()).rev() {
            if !candidates[state] || moves[state].is_some() {
                continue;
            }
            let progress = automaton.steps[state]
                .iter()
                .filter(|step| moves[step.target].is_some() || is_goal(step));
            let letters = Bdd::any(progress.map(|step| step.guard));
            if system.domain(letters) == Bdd::TRUE {
                moves[state] = Some(letters);
                has_grown = true;
            }
        }
    }
    moves
}
