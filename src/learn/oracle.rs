//! Whether the system can win from a counting function while it follows the examples below some nodes of the tree.

use boundsynth_automata::counting_function::{CountingGame, Counts};
use boundsynth_automata::examples::PrefixTree;
use boundsynth_automata::{Bdd, Buchi, Role, budget};
use rustc_hash::FxHashMap;

/// The memory of earlier questions is cleared when it holds this many nodes.
const MAX_REMEMBERED: usize = 8_000_000;

pub struct Oracle<'a> {
    pub game: CountingGame<'a>,
    pub tree: &'a PrefixTree,
    pub role: Role<'a>,
    known: FxHashMap<(Counts, Vec<usize>), bool>,
    remembered: usize,
}

impl<'a> Oracle<'a> {
    pub fn new(violations: &'a Buchi, tree: &'a PrefixTree, role: Role<'a>, bound: u32) -> Self {
        Oracle {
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

    pub fn wins(&mut self, counts: &Counts, nodes: Vec<usize>) -> bool {
        if nodes.is_empty() || !self.game.is_winning(counts) {
            return self.game.is_winning(counts);
        }
        let key = (counts.clone(), nodes);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let wins = self.can_complete(counts, &key.1, Bdd::FALSE);
        self.remembered += key.1.len() + 8;
        if self.remembered > MAX_REMEMBERED {
            (self.known, self.remembered) = Default::default();
        }
        self.known.insert(key, wins);
        wins
    }

    /// The ways to go on from a position on these letters that no example forbids and no counter overflows on.
    pub fn options(&mut self, counts: &Counts, nodes: &[usize], letters: Bdd) -> Vec<(Bdd, Counts, Vec<usize>)> {
        let (successors, mut options) = (self.game.successors(counts), Vec::new());
        for (letters, nodes) in self.tree.successors(nodes, letters) {
            let possible = successors.iter().filter(|successor| successor.0.meets(letters));
            options.extend(possible.map(|(guard, counts)| (*guard & letters, counts.clone(), nodes.clone())));
        }
        options
    }

    /// Whether winning moves can be added to those that are `given`, for all other inputs.
    pub fn can_complete(&mut self, counts: &Counts, nodes: &[usize], given: Bdd) -> bool {
        budget::checkpoint();
        let (role, mut moves) = (self.role, given);
        for (letters, counts, nodes) in self.options(counts, nodes, !role.domain(given)) {
            let needed = role.first || letters.meets(!role.domain(moves));
            if needed && self.wins(&counts, nodes) {
                moves |= letters;
            }
        }
        role.can_force(moves)
    }
}
