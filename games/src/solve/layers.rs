//! Decides a game in layers, one for each set of sticky latches that are set.
//!
//! A play only moves on to larger sets. So the reachable states of the layers are found from the first
//! to the last, and their winners from the last to the first. Within a layer, the edges that set a
//! further latch then have a known winner. The others are the transition relation of the invariants,
//! which no set of edges needs to repeat: it joins them only in the controllable predecessor, as in
//! solvers for GR(1) (Bloem, Jobstmann, Piterman, Pnueli and Sa'ar, *Synthesis of reactive(1) designs*).

use crate::arena::exploration::Explorer;
use crate::arena::symbolic::{Arena, Rules};
use crate::solve::strategy::{Case, Ranking, SymbolicStrategy, Victory, Wanted};
use crate::solve::zielonka::{self, Division, Extent};
use boundsynth_data::bdd::Region;
use boundsynth_data::budget;
use boundsynth_data::certificate::{self, Target, Trap};
use boundsynth_data::{Bdd, ByPlayer, Player, Var, tuning};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Which of the latches that make the layers are set. A larger set comes later in this order.
type Key = Vec<bool>;

/// All its sets are over the other latches.
struct Layer<'a> {
    key: Key,
    /// With the layer's values in place of its latches.
    arena: Arena<'a>,
    staying: Region,
    leaving: Vec<(Key, Region)>,
    /// No staying edge leaves these states, and every play enters the layer in one.
    reachable: Region,
}

/// A layer as a game of its own, whose sets are right only in its reachable states and on its staying
/// edges.
struct LayerGame<'a> {
    arena: Arena<'a>,
    staying: Region,
    /// The leaving edges into states that each player wins, if a strategy is wanted.
    escapes: ByPlayer<Region>,
    /// The states and first moves after which the second mover cannot win by leaving.
    second_must_stay: Region,
    reachable: Region,
}

/// What is known of a layer once all later ones are solved.
enum SolvedLayer<'a> {
    Certain(Player),
    Played(Box<LayerGame<'a>>, Division),
}

/// All layers that a play reaches.
struct SolvedLayers<'a> {
    winner: Player,
    latches: Vec<Var>,
    solved: BTreeMap<Key, SolvedLayer<'a>>,
}

impl<'a> SolvedLayers<'a> {
    fn new(arena: &Arena<'a>, extent: Extent, wanted: Wanted) -> Self {
        let latches = layering_latches(arena);
        let first = vec![false; latches.len()];
        let (mut solved, open_layers) = reachable_layers(arena, &latches);
        for layer in open_layers.into_iter().rev() {
            let key = layer.key.clone();
            let extent = if key == first {
                extent
            } else {
                Extent::AllStates
            };
            let game = layer.into_game(&solved, wanted);
            let division = zielonka::divide(&game.arena, &game, extent, wanted);
            solved.insert(key, SolvedLayer::Played(Box::new(game), division));
        }
        let winner = match &solved[&first] {
            SolvedLayer::Certain(winner) => *winner,
            SolvedLayer::Played(game, division) => division.winner(&**game),
        };
        SolvedLayers {
            winner,
            latches,
            solved,
        }
    }

    /// Each layer with its states in the whole arena. A play only moves on to earlier ones.
    fn last_first(&self, arena: &Arena) -> impl Iterator<Item = (&SolvedLayer<'a>, Region)> {
        self.solved.iter().rev().map(|(key, layer)| {
            // The layers after a certain one were not explored, and have the same winner.
            let is_certain = matches!(layer, SolvedLayer::Certain(_));
            let values = self.latches.iter().copied().zip(key.iter().copied());
            (
                layer,
                arena
                    .space
                    .cube(values.filter(|&(_, is_set)| is_set || !is_certain)),
            )
        })
    }
}

/// The winner from the initial state, and their ranking.
pub fn ranking(arena: &Arena) -> (Player, Ranking) {
    let layers = SolvedLayers::new(arena, Extent::InitialState, Wanted::Ranking);
    let of_layer =
        |(layer, here): (&SolvedLayer, Region)| layer.ranking_for(layers.winner, arena, &here).0;
    (
        layers.winner,
        Ranking(layers.last_first(arena).flat_map(of_layer).collect()),
    )
}

/// The winner from the initial state, and their strategy. It holds only in reachable states, which a state
/// may cease to be by forgetting a latch: so it is for [`Arena::without_sticky_latches`].
pub fn solve(arena: &Arena, extent: Extent, wanted: Wanted) -> Victory {
    let layers = SolvedLayers::new(arena, extent, wanted);
    let winner = layers.winner;
    let cases = layers
        .last_first(arena)
        .filter(|_| wanted == Wanted::Strategy)
        .map(|(layer, here)| layer.case_for(winner, here));
    let cases = Vec::from_iter(cases);
    // States that no play reaches may count as lost.
    let lost = match extent {
        Extent::InitialState => arena.space.constant(false),
        Extent::AllStates => {
            let won = Vec::from_iter(cases.iter().map(|case| case.states.clone()));
            arena.space.any(&won).complement()
        }
    };
    let strategy = Rc::new(SymbolicStrategy::Cases(cases));
    Victory {
        winner,
        strategy,
        lost,
    }
}

/// The sticky latches with the largest conditions, which are best kept out of all sets of edges.
fn layering_latches(arena: &Arena) -> Vec<Var> {
    let width = arena.alphabet.width();
    let relevant = arena
        .without_sticky_latches()
        .relevant_latches(&arena.initial);
    let sticky = arena
        .sticky_latches
        .iter()
        .filter(|latch| relevant.contains(latch));
    let mut latches = Vec::from_iter(sticky.map(|&latch| width + latch as Var));
    latches.sort_by_cached_key(|&var| Reverse(arena.next[var as usize].size()));
    latches.truncate(tuning::layering_latches());
    // Each open layer is a game, so a latch is taken only while those stay few.
    let (mut taken, mut open) = (Vec::new(), vec![Key::new()]);
    for latch in latches {
        let with_it = [&taken[..], &[latch]].concat();
        let keys = open
            .iter()
            .flat_map(|key| [false, true].map(|is_set| [&key[..], &[is_set]].concat()));
        let keys =
            Vec::from_iter(keys.filter(|key| certain_winner(arena, &with_it, key).is_none()));
        if keys.len() <= tuning::open_layers() {
            (taken, open) = (with_it, keys);
        }
    }
    taken
}

/// Those whose winner is certain, and the others from first to last.
fn reachable_layers<'a>(
    arena: &Arena<'a>,
    latches: &[Var],
) -> (BTreeMap<Key, SolvedLayer<'a>>, Vec<Layer<'a>>) {
    let (mut certain, mut open) = (BTreeMap::new(), Vec::new());
    let start = arena
        .space
        .cube((arena.alphabet.width()..).zip(arena.initial.iter().copied()));
    let mut entries = BTreeMap::from([(vec![false; latches.len()], start)]);
    while let Some((key, entry)) = entries.pop_first() {
        if let Some(winner) = certain_winner(arena, latches, &key) {
            certain.insert(key, SolvedLayer::Certain(winner));
            continue;
        }
        let mut layer = Layer::new(arena, latches, key);
        let is_open = |later: &Key| certain_winner(arena, latches, later).is_none();
        for (later, states) in layer.explore(&entry, is_open) {
            let known = entries.entry(later).or_insert_with(|| states.clone());
            *known = known.or(&states);
        }
        open.push(layer);
    }
    (certain, open)
}

impl SolvedLayer<'_> {
    /// It is right only in the layer's reachable states.
    fn won_by_system(&self, arena: &Arena) -> Region {
        match self {
            SolvedLayer::Certain(winner) => arena.space.constant(*winner == Player::System),
            SolvedLayer::Played(game, division) => division.won.system.given(&game.reachable),
        }
    }

    /// The ranking of the player's states among those `here` in the whole arena. Where the winner is
    /// certain, the colours that every edge has are enough.
    fn ranking_for(&self, player: Player, arena: &Arena, here: &Region) -> Ranking {
        match self {
            SolvedLayer::Certain(winner) if *winner == player => {
                let colours = (0..).zip(&arena.colours);
                let present = colours.clone().filter(|(_, edges)| edges.meets(here));
                let certain = colours.filter(|(_, edges)| !edges.complement().meets(here));
                let target = |(colour, _)| Target {
                    colours: vec![colour],
                    ranking: Ranking::of_one_step(here.clone()),
                };
                let trap = Some(Trap {
                    colours: present.map(|(colour, _)| colour).collect(),
                    targets: certain.map(target).collect(),
                });
                Ranking(vec![certificate::Layer {
                    states: here.clone(),
                    trap,
                }])
            }
            SolvedLayer::Certain(_) => Ranking::default(),
            SolvedLayer::Played(_, division) => division.rankings[player].within(here),
        }
    }

    /// How the player wins in the states `here` of the whole arena, which are this layer.
    fn case_for(&self, player: Player, here: Region) -> Case {
        match self {
            SolvedLayer::Certain(winner) if *winner == player => Case::moving(here.clone(), here),
            SolvedLayer::Certain(_) => Case::moving(here.without(&here), here),
            SolvedLayer::Played(game, division) => {
                let or_escape = |moves: &Region| game.staying.and(moves).or(&game.escapes[player]);
                Case {
                    states: here.and(&division.won[player]),
                    strategy: Rc::new(division.strategies[player].with_moves(&or_escape)),
                }
            }
        }
    }
}

/// Who wins every play once these latches are set.
fn certain_winner(arena: &Arena, latches: &[Var], key: &Key) -> Option<Player> {
    let set = latches.iter().zip(key).filter(|&(_, &is_set)| is_set);
    let are_set = arena.space.of_vars(set.map(|(&latch, _)| latch));
    let colours = Vec::from_iter(arena.colours.iter().map(|colour| colour.given(&are_set)));
    let acceptance = arena
        .acceptance
        .compose(|colour| match &colours[colour as usize] {
            never if never.is_empty() => Bdd::FALSE,
            always if always.complement().is_empty() => Bdd::TRUE,
            _ => Bdd::var(colour),
        });
    match acceptance {
        Bdd::TRUE => Some(Player::System),
        Bdd::FALSE => Some(Player::Environment),
        _ => None,
    }
}

impl<'a> Layer<'a> {
    fn new(whole: &Arena<'a>, latches: &[Var], key: Key) -> Self {
        let here = whole
            .space
            .cube(latches.iter().copied().zip(key.iter().copied()));
        let mut arena = whole.clone();
        for region in arena.next.iter_mut().chain(&mut arena.colours) {
            *region = region.given(&here);
        }
        let mut leaving = vec![(Key::new(), arena.space.constant(true))];
        for &latch in latches {
            let sets = &arena.next[latch as usize];
            let split = |(key, edges): (Key, Region)| {
                [(false, edges.without(sets)), (true, edges.and(sets))]
                    .map(|(is_set, edges)| ([&key[..], &[is_set]].concat(), edges))
            };
            leaving = leaving
                .into_iter()
                .flat_map(split)
                .filter(|(_, edges)| !edges.is_empty())
                .collect();
        }
        let staying = leaving.extract_if(.., |(later, _)| *later == key).next();
        Layer {
            staying: staying.map_or_else(|| arena.space.constant(false), |(_, edges)| edges),
            reachable: arena.space.constant(true),
            key,
            arena,
            leaving,
        }
    }

    /// Finds its reachable states, and returns those in which plays enter later layers. That
    /// matters only for the open ones, whose winner is not certain.
    fn explore(&mut self, entry: &Region, is_open: impl Fn(&Key) -> bool) -> Vec<(Key, Region)> {
        let explore = || {
            let explorer = Explorer::new(&self.arena, &self.staying);
            let reachable = explorer.reachable(entry);
            let entries = self.leaving.iter().map(|(later, edges)| {
                let states = if is_open(later) {
                    explorer.image(&edges.and(&reachable))
                } else {
                    self.arena.space.constant(true)
                };
                (later.clone(), states)
            });
            (Vec::from_iter(entries), reachable)
        };
        let everything = self.arena.space.constant(true);
        let unexplored = || {
            let entries = self
                .leaving
                .iter()
                .map(|(later, _)| (later.clone(), everything.clone()));
            (entries.collect(), everything.clone())
        };
        let explored = (*entry != everything)
            .then(|| budget::attempt(tuning::exploring_layer(), explore).ok());
        let (mut entries, reachable) = explored.flatten().unwrap_or_else(unexplored);
        log::debug!("a layer's reachable states take {} nodes", reachable.size());
        self.reachable = reachable;
        entries.retain(|(_, states)| !states.is_empty());
        entries
    }

    /// `solved` has all later layers that a play reaches.
    fn into_game(self, solved: &BTreeMap<Key, SolvedLayer>, wanted: Wanted) -> LayerGame<'a> {
        let Layer {
            mut arena,
            staying,
            leaving,
            reachable,
            ..
        } = self;
        let second = arena.alphabet.first.opponent();
        let mut second_can_leave = arena.space.constant(false);
        let mut escapes = ByPlayer::new(|_| arena.space.constant(false));
        for (later, edges) in &leaving {
            let Some(layer) = solved.get(later) else {
                continue;
            };
            let for_system = arena.edges_into(&layer.won_by_system(&arena));
            let into_won = ByPlayer::new(|player| match player {
                Player::System => for_system.clone(),
                Player::Environment => for_system.complement(),
            });
            second_can_leave =
                second_can_leave.or(&edges.and_exists(&into_won[second], &arena.signals[second]));
            if wanted == Wanted::Strategy {
                escapes = ByPlayer::new(|player| escapes[player].or(&edges.and(&into_won[player])));
            }
        }
        for region in arena.next.iter_mut().chain(&mut arena.colours) {
            *region = region.given(&reachable);
        }
        LayerGame {
            staying: staying.given(&reachable),
            escapes,
            second_must_stay: second_can_leave.complement().given(&reachable),
            arena,
            reachable,
        }
    }
}

impl Rules for LayerGame<'_> {
    fn has_start(&self, states: &Region) -> bool {
        self.arena.has_start(states)
    }

    fn states(&self) -> Option<Region> {
        Some(self.reachable.clone())
    }

    fn edges_into(&self, states: &Region) -> Region {
        self.arena.edges_into(&states.given(&self.reachable))
    }

    fn forcing(&self, player: Player, edges: &Region) -> Region {
        let Arena {
            alphabet, signals, ..
        } = &self.arena;
        let first = alphabet.first;
        let first_avoids = |wanted_by_second: &Region| {
            let second_can_answer = self
                .staying
                .and_exists(wanted_by_second, &signals[first.opponent()]);
            self.second_must_stay
                .and_exists(&second_can_answer.complement(), &signals[first])
        };
        if player == first {
            first_avoids(&edges.complement())
        } else {
            first_avoids(edges).complement()
        }
    }
}
