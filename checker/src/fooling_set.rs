//! Checks a fooling set, with no game and no solver.
//!
//! After a history, an acceptor of the won plays is in a set of states, over all that the machine
//! may have written. If two histories lead a winning machine to one state, it answers a
//! continuation alike after both. So two runs of the acceptor, one after each history, then accept
//! the same outputs.

use crate::acceptor::{Acceptor, Runs};
use crate::cycles::{MarkedGraph, Transition};
use crate::evidence::{Confirmation, Evidence};
use crate::strategies::Checker;
use crate::whole_plays::over_infinite_words;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::lower_bound::{Continuation, FoolingSet, History, HistoryStep, Separation};
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Bdd, Labelling, Player, Role, budget};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_PAIRS: usize = 10_000_000;

impl Checker<'_> {
    /// No machine with fewer states than there are histories beats all environments of at most so
    /// many states. It is `None` if the certificate does not show that.
    pub fn fooling_set(
        &self,
        set: &FoolingSet,
        environment_states: Option<usize>,
    ) -> Option<Confirmation> {
        let role = self.alphabet.role(Player::System);
        let labelling = self.labelling(Player::Environment);
        let is_small = |history: usize, continuation: &Continuation| {
            let states = states_to_play(&set.histories[history], continuation, labelling);
            environment_states.is_none_or(|bound| states <= bound)
        };
        let are_small = |Separation {
                             continuation,
                             pairs,
                         }: &Separation| {
            let mut members = pairs.iter().flat_map(|&(first, second)| [first, second]);
            members.all(|history| is_small(history, continuation))
        };
        if !is_well_formed(set, role) || !set.separations.iter().all(are_small) {
            return None;
        }
        // A machine keeps to its hints on every play, so they count against bounded environments
        // too.
        let property = over_infinite_words(&self.hinted_property());
        let mut acceptor = Acceptor::new(&property, self.alphabet);
        let ends = ends_of(&mut acceptor, &set.histories)?;
        let are_separated = set
            .separations
            .iter()
            .all(|own| separates(&mut acceptor, &ends, own));
        are_separated.then_some(Confirmation(Evidence::Proof))
    }
}

/// The states after each history, unless a winning play may never come to the end of one.
fn ends_of(acceptor: &mut Acceptor, histories: &[History]) -> Option<Vec<Vec<usize>>> {
    let mut known = FxHashMap::default();
    let end = |history: &History| {
        history.iter().try_fold(vec![0], |states, &step| {
            let after = known.entry((states, step));
            after
                .or_insert_with_key(|(states, _)| acceptor.after(states, step))
                .clone()
        })
    };
    histories.iter().map(end).collect()
}

fn separates(acceptor: &mut Acceptor, ends: &[Vec<usize>], separation: &Separation) -> bool {
    let members = Numbering::from_iter(
        separation
            .pairs
            .iter()
            .flat_map(|&(first, second)| [first, second]),
    );
    let states = Vec::from_iter(
        members
            .iter()
            .flat_map(|&history| ends[history].iter().copied()),
    );
    let Runs { graph, nodes } = acceptor.runs(&states, &separation.continuation, Bdd::TRUE);
    // Most runs have guessed the inputs wrongly, and so need no partner.
    let is_live = graph.live_nodes(&acceptor.acceptance());
    let live_nodes = |states: &Vec<usize>| {
        let own = states.iter().filter_map(|&state| nodes.find(&(state, 0)));
        Vec::from_iter(own.filter(|&node| is_live[node]))
    };
    let starts = Vec::from_iter(ends.iter().map(live_nodes));
    let pairs = separation
        .pairs
        .iter()
        .flat_map(|&(first, second)| graph::pairs(&starts[first], &starts[second]));
    let twins = twin_runs(
        &graph,
        &is_live,
        pairs.map(|(&first, &second)| [first, second]).collect(),
    );
    let of_copy = |copy| {
        acceptor.acceptance().map_atoms(&|atom| match atom {
            Acceptance::Inf(mark) => Acceptance::Inf(2 * mark + copy),
            Acceptance::Fin(mark) => Acceptance::Fin(2 * mark + copy),
            other => other.clone(),
        })
    };
    !twins.has_accepted_cycle(&Acceptance::all([of_copy(0), of_copy(1)]))
}

/// Two runs at once, which write the same outputs. Mark or eventuality k becomes 2k in the first
/// and 2k + 1 in the second.
fn twin_runs(
    single: &MarkedGraph,
    is_live: &[bool],
    mut nodes: Numbering<[usize; 2]>,
) -> MarkedGraph {
    let (mut marks, mut postponed) = (Numbering::default(), Numbering::default());
    let transitions = nodes.explore(|[first, second], nodes| {
        budget::within(
            nodes.len(),
            MAX_PAIRS,
            "pairs of states to check a fooling set",
        );
        let mut transitions = Vec::new();
        for (one, other) in graph::pairs(&single.transitions[first], &single.transitions[second]) {
            let targets = [one.target as usize, other.target as usize];
            if targets.iter().all(|&target| is_live[target]) && one.letters.meets(other.letters) {
                transitions.push(Transition {
                    letters: one.letters & other.letters,
                    target: nodes.number(targets) as u32,
                    marks: marks.number([one.marks, other.marks]) as u32,
                    postponed: postponed.number([one.postponed, other.postponed]) as u32,
                });
            }
        }
        transitions
    });
    let united = |sets: &[Vec<u32>], numbers: &[u32; 2]| {
        let of_copy = |copy: u32| {
            sets[numbers[copy as usize] as usize]
                .iter()
                .map(move |member| 2 * member + copy)
        };
        let mut members = Vec::from_iter(of_copy(0).chain(of_copy(1)));
        members.sort_unstable();
        members
    };
    MarkedGraph {
        transitions,
        mark_sets: marks
            .iter()
            .map(|own| united(&single.mark_sets, own))
            .collect(),
        postponements: postponed
            .iter()
            .map(|own| united(&single.postponements, own))
            .collect(),
    }
}

/// Each letter is one valuation, each wait is for a written letter, and each pair has a separation.
fn is_well_formed(set: &FoolingSet, role: Role) -> bool {
    let count = set.histories.len();
    let steps = || set.histories.iter().flatten();
    let continuations = set.separations.iter().map(|own| &own.continuation);
    let continued = continuations.flat_map(|own| own.stem.iter().chain([&own.tail]));
    let mut letters = steps().map(|step| &step.letter).chain(continued);
    let pairs = FxHashSet::from_iter(set.separations.iter().flat_map(|own| &own.pairs));
    letters.all(|&letter| !letter.is_false() && role.reads.pick(letter) == letter)
        && steps().all(|step| step.until.exists(role.read_vars) == step.until)
        && pairs
            .iter()
            .all(|&&(first, second)| first < second && second < count)
        && 2 * pairs.len() == count * count.saturating_sub(1)
}

/// So many states are enough for an environment that plays the history and then the continuation.
/// It needs one for each step until it writes only the tail.
fn states_to_play(
    history: &[HistoryStep],
    continuation: &Continuation,
    labelling: Labelling,
) -> usize {
    let stem = continuation
        .stem
        .iter()
        .map(|&letter| HistoryStep::once(letter));
    let mut steps = Vec::from_iter(history.iter().copied().chain(stem));
    while steps
        .pop_if(|step| step.letter == continuation.tail)
        .is_some()
    {}
    match labelling {
        // The first state has no label of its own, and a wait is entered both while it lasts and
        // when it is over.
        Labelling::Target if !steps.is_empty() => {
            2 + steps.len() + steps.iter().filter(|step| step.may_wait()).count()
        }
        _ => 1 + steps.len(),
    }
}
