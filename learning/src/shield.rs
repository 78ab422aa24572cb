//! What the system may do after a history without losing or leaving the examples. A controller that keeps to
//! these moves is safe whatever it has guessed (Bloem, Könighofer, Könighofer and Wang, *Shield synthesis*).

use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Bdd, Role, budget};
use boundsynth_games::{State, Steps, WinningRegion};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Where a history leads, in the arena and in the prefix tree.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    pub state: State,
    pub nodes: Vec<usize>,
}

/// What the specification says in one state of its arena.
pub struct Choices<'a> {
    pub steps: Steps<'a>,
    pub winning: Bdd,
    pub colours: Rc<[Bdd]>,
    /// The inputs that break the assumptions. Every play that goes on with one of them is won.
    pub impossible: Bdd,
    /// The moves after which every play is won, though with other inputs it would not be.
    breaking: Bdd,
}

pub struct Shield<'a> {
    pub region: &'a WinningRegion<'a>,
    pub tree: &'a PrefixTree,
    pub role: Role<'a>,
    /// Otherwise a play that is won for good has only met all guarantees, and no input is impossible.
    has_assumptions: bool,
    choices: FxHashMap<State, Rc<Choices<'a>>>,
    wins: FxHashMap<Position, bool>,
}

impl<'a> Shield<'a> {
    pub fn new(region: &'a WinningRegion<'a>, tree: &'a PrefixTree, has_assumptions: bool) -> Self {
        Shield {
            region,
            tree,
            role: region.role(),
            has_assumptions,
            choices: FxHashMap::default(),
            wins: FxHashMap::default(),
        }
    }

    pub fn start(&self) -> Position {
        Position {
            state: self.region.start(),
            nodes: vec![0],
        }
    }

    pub fn choices(&mut self, state: &State) -> Rc<Choices<'a>> {
        let (region, role) = (self.region, self.role);
        let of_state = |state: &State| {
            let settling = match self.has_assumptions {
                true => region.settling_moves(state),
                false => Bdd::FALSE,
            };
            let impossible = settling.forall(role.write_vars);
            Rc::new(Choices {
                steps: region.steps_from(state),
                colours: region.colours(state),
                winning: region.winning_moves(state),
                impossible: if impossible == Bdd::TRUE {
                    Bdd::FALSE
                } else {
                    impossible
                },
                breaking: settling & !settling.forall(role.read_vars),
            })
        };
        self.choices
            .entry(state.clone())
            .or_insert_with_key(of_state)
            .clone()
    }

    /// Those of the moves that keep the assumptions, for the inputs that have such a move, and all for the rest.
    pub fn keeping_assumptions(&mut self, state: &State, moves: Bdd) -> Bdd {
        if self.role.first {
            return moves;
        }
        let keeping = moves & !self.choices(state).breaking;
        keeping | moves & !self.role.domain(keeping)
    }

    /// The inputs that break the assumptions, and of which no example speaks.
    pub fn irrelevant_inputs(&mut self, position: &Position) -> Bdd {
        let mentioned = self.tree.joined(&position.nodes, |node| {
            let onward = Bdd::any(node.children.iter().map(|&(guard, _)| guard));
            node.shown | node.forbidden | onward
        });
        self.choices(&position.state).impossible & !self.role.domain(mentioned)
    }

    /// Splits moves that break no example by where they lead.
    pub fn successors(&mut self, position: &Position, moves: Bdd) -> Vec<(Bdd, Position)> {
        let choices = self.choices(&position.state);
        let mut successors = Vec::new();
        for (letters, nodes) in self.tree.successors(&position.nodes, moves) {
            for (letters, state) in choices.steps.successors(letters) {
                let nodes = nodes.clone();
                successors.push((letters, Position { state, nodes }));
            }
        }
        successors
    }

    /// The moves after which the system can still win and follow the examples.
    pub fn safe_moves(&mut self, position: &Position) -> Bdd {
        let parts = self.safe_parts(position, Bdd::TRUE);
        self.role.playable(Bdd::any(parts))
    }

    /// Such moves on these inputs. Those that lead on in the tree come in parts with one successor each.
    pub fn safe_parts(&mut self, position: &Position, inputs: Bdd) -> Vec<Bdd> {
        budget::checkpoint();
        let choices = self.choices(&position.state);
        let mut parts = Vec::new();
        for (letters, nodes) in self
            .tree
            .successors(&position.nodes, choices.winning & inputs)
        {
            if nodes.is_empty() {
                parts.push(letters);
                continue;
            }
            for (letters, state) in choices.steps.successors(letters) {
                let nodes = nodes.clone();
                if self.wins(Position { state, nodes }) {
                    parts.push(letters);
                }
            }
        }
        parts
    }

    /// The tree is finite, so the recursion ends in the game without examples.
    pub fn wins(&mut self, position: Position) -> bool {
        if let Some(&known) = self.wins.get(&position) {
            return known;
        }
        let wins = self.can_complete(&position, Bdd::FALSE);
        self.wins.insert(position, wins);
        wins
    }

    /// Whether safe moves can be added to those that are `given`, for all other inputs.
    pub fn can_complete(&mut self, position: &Position, given: Bdd) -> bool {
        let role = self.role;
        role.can_force(given | Bdd::any(self.safe_parts(position, !role.domain(given))))
    }
}
