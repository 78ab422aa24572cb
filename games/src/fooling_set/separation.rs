//! Continuations on which no outputs win from two states at once.
//!
//! They are found on two copies of the arena that read the same letters. One game, in which the
//! inputs are constant, gives all pairs that a tail alone separates. An attractor to those gives
//! the stems.

use super::clique::large_clique;
use super::histories::Histories;
use super::lost_alone;
use crate::arena::state::State;
use crate::arena::symbolic::{Arena, Rules};
use crate::knowledge::OpponentKind;
use boundsynth_data::bdd::Region;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph::Numbering;
use boundsynth_data::lower_bound::{Continuation, FoolingSet, History, HistoryStep, Separation};
use boundsynth_data::{Bdd, Labelling, Var, tuning};

/// The price of looking a pair of states up.
const LOOKUP: Work = Work::nanos(200);

/// The pairs of states that are separated with a stem of at most some length.
struct Ring {
    pairs: Region,
    /// With the inputs that start such a continuation.
    first_letters: Region,
}

impl Ring {
    fn new(first_letters: Region, inputs: Bdd, twins: &Arena) -> Ring {
        let first_letters = first_letters.and(&twins.space.import(inputs));
        Ring {
            pairs: first_letters.exists(&twins.signals.environment),
            first_letters,
        }
    }
}

pub struct Separator<'a> {
    twins: Arena<'a>,
    /// The edges after which each copy can still win.
    living_edges: Region,
    inputs: Bdd,
    environments: Option<OpponentKind>,
    /// In a ring, the environment may still choose its letters by the outputs. So not each pair has
    /// a continuation.
    rings: Vec<Ring>,
    /// Each with the pairs that it separates.
    known: Vec<(Continuation, Region)>,
}

impl<'a> Separator<'a> {
    pub fn new(
        arena: &Arena<'a>,
        alive: &Region,
        inputs: Bdd,
        environments: Option<OpponentKind>,
    ) -> Self {
        let (twins, renaming) = twin_arena(arena);
        let lost = lost_alone(&twins, &twins.signals.system, Bdd::TRUE);
        let by_tails = Ring::new(lost, inputs, &twins);
        Separator {
            living_edges: twins.edges_into(&alive.and(&alive.compose(&renaming))),
            inputs,
            environments,
            rings: vec![by_tails],
            known: Vec::new(),
            twins,
        }
    }

    /// From now on, a continuation may have a stem.
    pub fn allow_stems(&mut self) {
        while self
            .environments
            .is_none_or(|kind| self.rings.len() < kind.size)
        {
            let inner = &self.rings[self.rings.len() - 1].pairs;
            let outer = Ring::new(self.forced_into(inner), self.inputs, &self.twins);
            if outer.pairs == *inner {
                break;
            }
            self.rings.push(outer);
        }
    }

    /// The pairs and inputs from which all outputs lead to these pairs.
    fn forced_into(&self, pairs: &Region) -> Region {
        let escaping = self.twins.edges_into(pairs).complement();
        escaping.exists(&self.twins.signals.system).complement()
    }

    /// A set of more than `known_size` of the histories.
    pub fn fooling_set(&mut self, histories: &Histories, known_size: usize) -> Option<FoolingSet> {
        let count = histories.found.len();
        let mut may_separate = vec![vec![false; count]; count];
        for (first, second) in
            (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            let length = histories.found[second].0.len();
            let stem = self
                .environments
                .map_or(Some(usize::MAX), |kind| kind.size.checked_sub(length + 1));
            let ring = stem.map(|stem| &self.rings[stem.min(self.rings.len() - 1)]);
            let may =
                ring.is_some_and(|ring| self.has_all(&ring.pairs, histories, [first, second]));
            (may_separate[first][second], may_separate[second][first]) = (may, may);
        }
        let mut best = None;
        for _ in 0..tuning::clique_rounds() {
            let clique = large_clique(&may_separate);
            let size = best
                .as_ref()
                .map_or(known_size, |best: &FoolingSet| best.histories.len());
            if clique.len() <= size {
                break;
            }
            let set = self.separated_among(histories, &clique, &mut may_separate);
            if set.histories.len() > size {
                best = Some(set);
            }
        }
        best
    }

    /// Takes each history that can be separated from those taken before, and strikes out the pairs
    /// that cannot.
    fn separated_among(
        &mut self,
        histories: &Histories,
        clique: &[usize],
        may_separate: &mut [Vec<bool>],
    ) -> FoolingSet {
        let (mut members, mut pairs) = (Vec::new(), Vec::new());
        for &candidate in clique {
            let mut own = Vec::new();
            for (place, &member) in members.iter().enumerate() {
                let Some(continuation) = self.separating(histories, [member, candidate]) else {
                    (
                        may_separate[member][candidate],
                        may_separate[candidate][member],
                    ) = (false, false);
                    break;
                };
                own.push((continuation, (place, members.len())));
            }
            if own.len() == members.len() {
                members.push(candidate);
                pairs.extend(own);
            }
        }
        pairs.sort_unstable();
        let separation = |run: &[(usize, (usize, usize))]| Separation {
            continuation: self.known[run[0].0].0.clone(),
            pairs: run.iter().map(|&(_, pair)| pair).collect(),
        };
        FoolingSet {
            histories: members
                .iter()
                .map(|&member| histories.found[member].0.clone())
                .collect(),
            separations: pairs
                .chunk_by(|one, next| one.0 == next.0)
                .map(separation)
                .collect(),
        }
    }

    /// Whether the region has each pair of states that the two histories may lead to.
    fn has_all(&self, region: &Region, histories: &Histories, pair: [usize; 2]) -> bool {
        states_after(histories, pair).all(|[first, second]| {
            budget::spend(LOOKUP);
            let (width, latches) = (self.twins.alphabet.width() as usize, first.0.len());
            region.contains(|var| match var as usize - width {
                latch if latch < latches => first.0[latch],
                latch => second.0[latch - latches],
            })
        })
    }

    /// The number of a continuation. A known one is taken if it can be, since the checker's work is
    /// for each.
    fn separating(&mut self, histories: &Histories, pair: [usize; 2]) -> Option<usize> {
        let own = pair.map(|history| &histories.found[history].0);
        let fits = |continuation: &Continuation| {
            let is_small = |kind| {
                own.iter()
                    .all(|history| is_played_by(kind, history, continuation))
            };
            self.environments.is_none_or(is_small)
        };
        let suits = |(continuation, pairs): &(Continuation, Region)| {
            self.has_all(pairs, histories, pair) && fits(continuation)
        };
        if let Some(known) = self.known.iter().position(suits) {
            return Some(known);
        }
        let joined =
            |[first, second]: [&State; 2]| State([&first.0[..], &second.0].concat().into());
        let last_letters = own
            .iter()
            .filter_map(|history| Some(history.last()?.letter));
        let continuation = self.continuation(
            states_after(histories, pair).map(joined).collect(),
            Bdd::any(last_letters),
        );
        let continuation = continuation.filter(fits)?;
        let given = |region: Region, letter: Bdd| region.given(&self.twins.space.import(letter));
        let at_tail = given(self.rings[0].first_letters.clone(), continuation.tail);
        let earlier = |pairs: Region, &letter: &Bdd| given(self.forced_into(&pairs), letter);
        let pairs = continuation.stem.iter().rev().fold(at_tail, earlier);
        self.known.push((continuation, pairs));
        Some(self.known.len() - 1)
    }

    /// One that separates all these pairs. Each letter takes them all one ring further in. A tail
    /// that goes on as a history has ended takes fewer states to play.
    fn continuation(&self, mut pairs: Numbering<State>, familiar: Bdd) -> Option<Continuation> {
        let (twins, reads) = (&self.twins, &self.twins.alphabet.inputs);
        let mut stem = Vec::new();
        let mut rings = &self.rings[..];
        loop {
            let suiting = |ring: &Ring| {
                Bdd::all(
                    pairs
                        .iter()
                        .map(|pair| twins.letters_of(&ring.first_letters, &pair.0)),
                ) & self.inputs
            };
            let (depth, letters) = rings
                .iter()
                .map(suiting)
                .enumerate()
                .find(|(_, letters)| !letters.is_false())?;
            let letter = reads.lightest(if letters.meets(familiar) {
                letters & familiar
            } else {
                letters
            });
            if depth == 0 {
                return Some(Continuation { stem, tail: letter });
            }
            stem.push(letter);
            rings = &rings[..depth];
            let successors = |pair: &State| {
                let moves = letter & twins.letters_of(&self.living_edges, &pair.0);
                twins
                    .steps_from(pair)
                    .successors(moves)
                    .into_iter()
                    .map(|(_, target)| target)
            };
            pairs = pairs.iter().flat_map(successors).collect();
        }
    }
}

fn states_after<'h>(
    histories: &'h Histories,
    pair: [usize; 2],
) -> impl Iterator<Item = [&'h State; 2]> {
    let [firsts, seconds] = pair.map(|history| &histories.found[history].1);
    let with = move |&first: &usize| {
        seconds
            .iter()
            .map(move |&second| [first, second].map(|state| &histories.states[state]))
    };
    firsts.iter().flat_map(with)
}

/// Such an environment takes a state for each step up to the last that differs from the tail, and
/// one for the tail. If targets carry its labels, it takes one more to start in, and one more for
/// each wait.
fn is_played_by(
    environments: OpponentKind,
    history: &History,
    Continuation { stem, tail }: &Continuation,
) -> bool {
    let steps = Vec::from_iter(
        history
            .iter()
            .copied()
            .chain(stem.iter().copied().map(HistoryStep::once)),
    );
    let Some(last) = steps.iter().rposition(|step| step.letter != *tail) else {
        return true;
    };
    let further = match environments.labelling {
        Labelling::Target => 1 + steps[..=last].iter().filter(|step| step.may_wait()).count(),
        _ => 0,
    };
    last + 2 + further <= environments.size
}

/// Two copies of the latches, which read the same signals. The system must win in both. With the
/// arena come the variables of the second copy, in the place of those of the first.
fn twin_arena<'a>(arena: &Arena<'a>) -> (Arena<'a>, Vec<Region>) {
    let (space, width) = (&arena.space, arena.alphabet.width());
    let latches = Vec::from_iter((width..arena.next.len() as Var).map(Some));
    let twins = space.add_variables(&latches);
    let renaming = Vec::from_iter((0..width).chain(twins).map(|var| space.literal(var, true)));
    let with_twins = |originals: &[Region], from: usize| {
        let twins = originals[from..]
            .iter()
            .map(|region| region.compose(&renaming));
        originals.iter().cloned().chain(twins).collect()
    };
    let colours = arena.colours.len() as Var;
    let twins = Arena {
        alphabet: arena.alphabet,
        space: space.clone(),
        next: with_twins(&arena.next, width as usize),
        initial: arena.initial.repeat(2),
        sticky_latches: Vec::new(),
        colours: with_twins(&arena.colours, 0),
        acceptance: arena.acceptance
            & arena
                .acceptance
                .compose(|colour| Bdd::var(colour + colours)),
        signals: arena.signals.clone(),
        cones: Default::default(),
    };
    (twins, renaming)
}
