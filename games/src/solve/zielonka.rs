//! Zielonka's recursive algorithm, on BDDs, for colours on edges and any Boolean condition on them
//! (Zielonka, *Infinite games on finitely coloured graphs*; in this symbolic form, Hausmann, Lehaut
//! and Piterman, *Symbolic solution of Emerson-Lei games for reactive synthesis*).
//!
//! The player who wins if all colours of a subgame recur is *favoured*. The opponent can only win
//! by keeping to a smaller set of colours; the largest sets that suit the opponent are the
//! *children* in the Zielonka tree. For each child, the favoured player attracts to the other
//! colours, and the rest is solved recursively. What the opponent wins there is won for good, and
//! is removed. If the opponent wins nothing in any child, the favoured player wins everything by
//! aiming at the children's missing colours in turn.

use crate::arena::symbolic::{Arena, Rules};
use crate::solve::strategy::{Case, Ranking, SymbolicStrategy, Turn, Victory, Wanted};
use boundsynth_data::bdd::Region;
use boundsynth_data::certificate::{Layer, Target, Trap};
use boundsynth_data::{ByPlayer, Player, Var, budget};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
struct Subgame {
    /// The undecided states.
    states: Region,
    /// The edges that end the subgame in each player's favour.
    exits: ByPlayer<Region>,
}

/// What each player wins of a subgame, and how.
pub struct Division {
    pub won: ByPlayer<Region>,
    pub strategies: ByPlayer<Rc<SymbolicStrategy>>,
    pub rankings: ByPlayer<Ranking>,
}

impl Division {
    /// Who wins from the initial state.
    pub fn winner(&self, rules: &dyn Rules) -> Player {
        match rules.has_start(&self.won.system) {
            true => Player::System,
            false => Player::Environment,
        }
    }

    pub fn into_ranking(mut self, player: Player) -> Ranking {
        std::mem::take(&mut self.rankings[player])
    }

    fn into_way(self, player: Player) -> Way {
        Way {
            cases: vec![Case {
                states: self.won[player].clone(),
                strategy: self.strategies[player].clone(),
            }],
            ranking: self.into_ranking(player),
        }
    }
}

/// How a player wins some states. Only the form that is wanted is complete.
#[derive(Default)]
struct Way {
    cases: Vec<Case>,
    ranking: Ranking,
}

impl Way {
    fn append(&mut self, later: Way) {
        self.cases.extend(later.cases);
        self.ranking.0.extend(later.ranking.0);
    }
}

/// How much of a subgame must be decided.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    InitialState,
    AllStates,
}

/// A subgame on its way to a [`Division`].
struct Dividing {
    rest: Subgame,
    extent: Extent,
    won: ByPlayer<Region>,
    ways: ByPlayer<Way>,
}

/// What comes of trying the children of a subgame's colours.
enum Children {
    /// The favoured player wins the whole subgame so.
    AllBeaten(SymbolicStrategy, Vec<Target<Ranking>>),
    /// The opponent wins some states with the colours of this child.
    OpponentWins {
        child: usize,
        states: Region,
        way: Way,
    },
}

struct Solver<'a> {
    arena: &'a Arena<'a>,
    rules: &'a dyn Rules,
    wanted: Wanted,
    /// The Zielonka tree, as far as it was needed.
    children: FxHashMap<Vec<Var>, Rc<[Vec<Var>]>>,
}

/// The winner from the initial state and their strategy, in a game that has the arena's colours and condition, and rules of its own.
pub fn solve_by(arena: &Arena, rules: &dyn Rules, extent: Extent, wanted: Wanted) -> Victory {
    let division = divide(arena, rules, extent, wanted);
    let winner = division.winner(rules);
    Victory {
        winner,
        strategy: division.strategies[winner].clone(),
        lost: division.won[winner.opponent()].clone(),
    }
}

/// What both players win of such a game.
pub fn divide(arena: &Arena, rules: &dyn Rules, extent: Extent, wanted: Wanted) -> Division {
    let whole = Subgame {
        states: rules.states().unwrap_or_else(|| arena.space.constant(true)),
        exits: ByPlayer::new(|_| arena.space.constant(false)),
    };
    let colours: Vec<Var> = (0..arena.colours.len() as Var).collect();
    let mut solver = Solver {
        arena,
        rules,
        wanted,
        children: FxHashMap::default(),
    };
    solver.divide(whole, colours, extent)
}

impl Solver<'_> {
    fn divide(&mut self, game: Subgame, mut colours: Vec<Var>, extent: Extent) -> Division {
        let mut so_far = Dividing {
            rest: game,
            extent,
            won: ByPlayer::new(|_| self.arena.space.constant(false)),
            ways: ByPlayer::new(|_| Way::default()),
        };
        let mut first_child = 0;
        while self.is_open(&so_far.rest, so_far.extent) {
            budget::checkpoint();
            self.keep_present_colours(&so_far.rest, &mut colours);
            let favoured = self.favoured_by(&colours);
            let opponent = favoured.opponent();
            if self.remove_attractor(&mut so_far, opponent, None) {
                continue;
            }
            match self.try_children(&so_far.rest, &colours, first_child) {
                Children::OpponentWins { child, states, way } => {
                    so_far.ways[opponent].append(way);
                    self.remove_attractor(&mut so_far, opponent, Some(&states));
                    // Starting after the child that last took states away settles in fewer rounds.
                    first_child = child + 1;
                }
                Children::AllBeaten(strategy, targets) => {
                    let (states, trap) = (so_far.rest.states, Some(Trap { colours, targets }));
                    so_far.won[favoured] = so_far.won[favoured].or(&states);
                    so_far.ways[favoured].append(Way {
                        cases: vec![Case {
                            states: states.clone(),
                            strategy: Rc::new(strategy),
                        }],
                        ranking: Ranking(vec![Layer { states, trap }]),
                    });
                    break;
                }
            }
        }
        let Dividing { won, mut ways, .. } = so_far;
        let mut cases = |player| match self.wanted {
            Wanted::Strategy => std::mem::take(&mut ways[player].cases),
            _ => Vec::new(),
        };
        Division {
            won,
            strategies: ByPlayer::new(|player| Rc::new(SymbolicStrategy::Cases(cases(player)))),
            rankings: ways.map(|way| match self.wanted {
                Wanted::Ranking => way.ranking,
                _ => Ranking::default(),
            }),
        }
    }

    fn is_open(&self, game: &Subgame, extent: Extent) -> bool {
        match extent {
            Extent::InitialState => self.rules.has_start(&game.states),
            Extent::AllStates => !game.states.is_empty(),
        }
    }

    /// Drops the colours that are on no edge inside the subgame.
    fn keep_present_colours(&self, game: &Subgame, colours: &mut Vec<Var>) {
        let inner_edges = game
            .states
            .without(&game.exits[Player::System])
            .without(&game.exits[Player::Environment]);
        colours.retain(|&colour| self.arena.colours[colour as usize].meets(&inner_edges));
    }

    fn favoured_by(&self, colours: &[Var]) -> Player {
        if self
            .arena
            .acceptance
            .holds(|colour| colours.contains(&colour))
        {
            Player::System
        } else {
            Player::Environment
        }
    }

    /// The largest subsets of the colours with which the opponent of the favoured player wins.
    fn children_of(&mut self, colours: &[Var]) -> Rc<[Vec<Var>]> {
        if let Some(known) = self.children.get(colours) {
            return known.clone();
        }
        let opponent_wins = match self.favoured_by(colours) {
            Player::System => !self.arena.acceptance,
            Player::Environment => self.arena.acceptance,
        };
        let children: Rc<[Vec<Var>]> = opponent_wins.maximal_models(colours).into();
        self.children.insert(colours.to_vec(), children.clone());
        children
    }

    fn try_children(&mut self, game: &Subgame, colours: &[Var], first_child: usize) -> Children {
        let favoured = self.favoured_by(colours);
        let opponent = favoured.opponent();
        let children = self.children_of(colours);
        if children.is_empty() {
            // No colours suit the opponent, so it is enough to stay.
            let staying = SymbolicStrategy::Moves(game.exits[opponent].complement());
            return Children::AllBeaten(staying, Vec::new());
        }
        let (mut turns, mut targets) = (BTreeMap::new(), Vec::new());
        for child in (0..children.len()).map(|place| (place + first_child) % children.len()) {
            let kept = &children[child];
            let missing = Vec::from_iter(colours.iter().copied().filter(|own| !kept.contains(own)));
            let ending_edges = self.arena.edges_with(missing.iter().copied());
            let (mut rest, mut way) = (game.clone(), Way::default());
            self.add_exits(&mut rest, favoured, &ending_edges);
            self.attract(&mut rest, favoured, &mut way, Extent::AllStates);
            if !rest.states.is_empty() {
                let division = self.divide(rest, kept.clone(), Extent::AllStates);
                if !division.won[opponent].is_empty() {
                    return Children::OpponentWins {
                        child,
                        states: division.won[opponent].clone(),
                        way: division.into_way(opponent),
                    };
                }
                way.append(division.into_way(favoured));
            }
            let strategy = SymbolicStrategy::Cases(way.cases);
            turns.insert(
                child,
                Turn {
                    ending_edges,
                    strategy,
                },
            );
            targets.push(Target {
                colours: missing,
                ranking: way.ranking,
            });
        }
        Children::AllBeaten(
            SymbolicStrategy::Turns(turns.into_values().collect()),
            targets,
        )
    }

    /// Gives the player the states of `won`, and all that their exits then attract. It says whether
    /// there were any.
    fn remove_attractor(
        &self,
        so_far: &mut Dividing,
        player: Player,
        won: Option<&Region>,
    ) -> bool {
        let before = so_far.rest.states.clone();
        if let Some(states) = won {
            self.award(&mut so_far.rest, player, states);
        }
        self.attract(
            &mut so_far.rest,
            player,
            &mut so_far.ways[player],
            so_far.extent,
        );
        so_far.won[player] = so_far.won[player].or(&before.without(&so_far.rest.states));
        before != so_far.rest.states
    }

    /// Takes out, layer by layer, the states from which the player can force an exit. Each layer is
    /// a case of their strategy.
    fn attract(&self, game: &mut Subgame, player: Player, way: &mut Way, extent: Extent) {
        while self.is_open(game, extent) {
            let layer = self
                .rules
                .forcing(player, &game.exits[player])
                .and(&game.states);
            if layer.is_empty() {
                break;
            }
            let states = layer.clone();
            match self.wanted {
                Wanted::Winner => {}
                Wanted::Strategy => way
                    .cases
                    .push(Case::moving(states, game.exits[player].clone())),
                Wanted::Ranking => way.ranking.0.push(Layer { states, trap: None }),
            }
            self.award(game, player, &layer);
        }
    }

    /// Takes the states out of the subgame; the edges into them become the player's exits.
    fn award(&self, game: &mut Subgame, player: Player, states: &Region) {
        game.states = game.states.without(states);
        if !game.states.is_empty() {
            self.add_exits(game, player, &self.rules.edges_into(states));
        }
    }

    /// An edge that is already the opponent's exit stays so.
    fn add_exits(&self, game: &mut Subgame, player: Player, edges: &Region) {
        let open = edges.without(&game.exits[player.opponent()]);
        game.exits[player] = game.exits[player].or(&open);
    }
}
