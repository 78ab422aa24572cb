//! Folds the chains of a machine, in which it only waits, into one state each and a counter.
//!
//! Each state of the machine becomes a different pair of a *mode* and a value of the counter, so
//! the behaviour stays whatever the chains are.

use boundsynth_data::{Bdd, Machine, Role};

/// A counter is worth its while if the code is so many times shorter for it.
const LEAST_GAIN: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Tick {
    Set(usize),
    Add(isize),
}

/// What a mode does on some letters.
#[derive(Clone, Copy)]
pub struct Transition {
    pub letters: Bdd,
    pub mode: usize,
    pub tick: Tick,
}

/// The values of the counter up to the `end`, from that of the phase before, in which a mode does
/// the same.
pub struct Phase {
    pub end: usize,
    pub transitions: Vec<Transition>,
}

pub struct Mode {
    /// The machine's states, by the value of the counter. They all write the same.
    pub states: Vec<usize>,
    pub phases: Vec<Phase>,
}

/// A chain goes on as the machine does on the least letter, if it can, since that is most often the
/// one on which nothing happens.
fn chains(machine: &Machine, role: Role) -> Vec<Vec<usize>> {
    let idle = role.reads.pick(Bdd::TRUE);
    let (mut is_taken, mut chains) = (vec![false; machine.states()], Vec::new());
    for first in 0..machine.states() {
        let (mut chain, mut next) = (Vec::new(), Some(first).filter(|&own| !is_taken[own]));
        while let Some(state) = next {
            is_taken[state] = true;
            chain.push(state);
            let edges = machine.edges[state].iter();
            let open = edges.filter(|edge| {
                !is_taken[edge.target] && machine.moves(edge.target) == machine.moves(state)
            });
            next = open
                .min_by_key(|edge| !edge.moves.meets(idle))
                .map(|edge| edge.target);
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

impl Phase {
    /// Takes in the next value of the counter, if its transitions are those of this phase. Each of
    /// them sets the counter.
    fn extend(&mut self, start: usize, transitions: &[Transition]) -> bool {
        let common = |(own, next): (&Transition, &Transition)| {
            let tick = match (own.tick, next.tick) {
                (Tick::Set(first), Tick::Set(then))
                    if self.end == start + 1 && then == first + 1 =>
                {
                    Tick::Add(first as isize - start as isize)
                }
                (Tick::Add(change), Tick::Set(then))
                    if self.end.checked_add_signed(change) == Some(then) =>
                {
                    own.tick
                }
                _ => Some(own.tick).filter(|&tick| tick == next.tick)?,
            };
            ((own.letters, own.mode) == (next.letters, next.mode))
                .then_some(Transition { tick, ..*own })
        };
        let joined = self
            .transitions
            .iter()
            .zip(transitions)
            .map(common)
            .collect::<Option<Vec<_>>>();
        let joined = joined.filter(|_| self.transitions.len() == transitions.len());
        joined
            .map(|own| (self.transitions, self.end) = (own, self.end + 1))
            .is_some()
    }
}

fn modes_of(chains: Vec<Vec<usize>>, machine: &Machine, role: Role) -> Vec<Mode> {
    let mut places = vec![(0, 0); machine.states()];
    for (mode, chain) in chains.iter().enumerate() {
        chain
            .iter()
            .enumerate()
            .for_each(|(count, &state)| places[state] = (mode, count));
    }
    let mode = |states: Vec<usize>| {
        let (mut phases, mut start) = (Vec::<Phase>::new(), 0);
        for (count, &state) in states.iter().enumerate() {
            let mut transitions = Vec::from_iter(machine.edges[state].iter().map(|edge| {
                let (mode, count) = places[edge.target];
                Transition {
                    letters: role.domain(edge.moves),
                    mode,
                    tick: Tick::Set(count),
                }
            }));
            if states.len() > 1 {
                transitions.sort_by_cached_key(|own| role.reads.least_values(own.letters));
                transitions.reverse();
            }
            if !phases
                .last_mut()
                .is_some_and(|last| last.extend(start, &transitions))
            {
                start = count;
                phases.push(Phase {
                    end: count + 1,
                    transitions,
                });
            }
        }
        Mode { states, phases }
    };
    chains.into_iter().map(mode).collect()
}

/// The first mode starts with the initial state. Unless the machine `may_fold`, or if that gains
/// little, each state is a mode.
pub fn modes(machine: &Machine, role: Role, may_fold: bool) -> Vec<Mode> {
    let is_short = |modes: &Vec<Mode>| {
        LEAST_GAIN * modes.iter().map(|mode| mode.phases.len()).sum::<usize>() <= machine.states()
    };
    let folded = may_fold
        .then(|| modes_of(chains(machine, role), machine, role))
        .filter(is_short);
    folded.unwrap_or_else(|| {
        modes_of(
            (0..machine.states()).map(|state| vec![state]).collect(),
            machine,
            role,
        )
    })
}
