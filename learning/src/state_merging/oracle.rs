//! Whether the system can win from a counting function while it follows the examples below some
//! nodes of the tree.

use boundsynth_automata::Buchi;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Bdd, Role, budget, tuning};
use boundsynth_games::counting_function::{CountingGame, Counts};
use rustc_hash::FxHashMap;

/// One way to go on from a position.
pub struct Continuation {
    pub letters: Bdd,
    pub counts: Counts,
    /// Of the prefix tree.
    pub nodes: Vec<usize>,
}

/// A position is a counting function with the nodes of the prefix tree that a play has reached.
pub struct CountingOracle<'a> {
    pub game: CountingGame<'a>,
    pub tree: &'a PrefixTree,
    pub role: Role<'a>,
    known: FxHashMap<(Counts, Vec<usize>), bool>,
    remembered: usize,
}

impl<'a> CountingOracle<'a> {
    pub fn new(violations: &'a Buchi, tree: &'a PrefixTree, role: Role<'a>, bound: u32) -> Self {
        CountingOracle {
            game: CountingGame::new(violations, role, bound),
            tree,
            role,
            known: FxHashMap::default(),
            remembered: 0,
        }
    }

    pub fn can_start(&mut self) -> bool {
        self.wins(&self.game.start(), vec![0])
    }

    /// The tree is finite, so the recursion ends in the game without examples.
    pub fn wins(&mut self, counts: &Counts, nodes: Vec<usize>) -> bool {
        if nodes.is_empty() || !self.game.is_winning(counts) {
            return self.game.is_winning(counts);
        }
        let key = (counts.clone(), nodes);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let (_, nodes) = &key;
        let wins = self.can_complete(counts, nodes, Bdd::FALSE);
        self.remembered += nodes.len() + 8;
        if self.remembered > tuning::remembered_nodes() {
            self.known = FxHashMap::default();
            self.remembered = 0;
        }
        self.known.insert(key, wins);
        wins
    }

    /// The ways to go on from a position on these letters that no example forbids and no counter
    /// overflows on.
    pub fn continuations(
        &mut self,
        counts: &Counts,
        nodes: &[usize],
        letters: Bdd,
    ) -> Vec<Continuation> {
        let successors = self.game.successors(counts);
        let mut continuations = Vec::new();
        for (letters, nodes) in self.tree.successors(nodes, letters) {
            for next in successors.iter().filter(|next| next.letters.meets(letters)) {
                continuations.push(Continuation {
                    letters: next.letters & letters,
                    counts: next.counts.clone(),
                    nodes: nodes.clone(),
                });
            }
        }
        continuations
    }

    /// Whether winning moves can be added to those that are `given`, for all other inputs.
    pub fn can_complete(&mut self, counts: &Counts, nodes: &[usize], given: Bdd) -> bool {
        budget::checkpoint();
        let (role, mut moves) = (self.role, given);
        for Continuation {
            letters,
            counts,
            nodes,
        } in self.continuations(counts, nodes, !role.domain(given))
        {
            let needed = role.first || letters.meets(!role.domain(moves));
            if needed && self.wins(&counts, nodes) {
                moves |= letters;
            }
        }
        role.can_force(moves)
    }
}
