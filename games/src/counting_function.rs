//! The safety game in which no run of a co-Büchi automaton may take more than k rejecting edges
//! (Filiot, Jin and Raskin, *Antichains and compositional algorithms for LTL synthesis*).
//!
//! A position is a counting function: for each state that some run is in, the most rejecting edges
//! that such a run has taken. Smaller functions are easier, so the game is explored forward and
//! remembers two antichains.

use boundsynth_automata::Buchi;
use boundsynth_data::budget::Work;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Role, budget};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::rc::Rc;

const MAX_POSITIONS: usize = 500_000;

/// The price of comparing two functions.
const COMPARISON: Work = Work::nanos(40);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Counter {
    state: u32,
    count: u32,
}

/// A counting function, sorted by state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    counters: Vec<Counter>,
}

impl Counts {
    /// Keeps the greatest count of each state.
    fn new(mut counters: Vec<Counter>) -> Counts {
        counters.sort_unstable_by_key(|counter| (counter.state, Reverse(counter.count)));
        counters.dedup_by_key(|counter| counter.state);
        Counts { counters }
    }

    /// The least function above both.
    pub fn join(&self, other: &Counts) -> Counts {
        Counts::new([&self.counters[..], &other.counters].concat())
    }

    pub fn is_below(&self, other: &Counts) -> bool {
        budget::count(COMPARISON);
        let mut others = other.counters.iter();
        self.counters.iter().all(|own| {
            let next = others.find(|other| other.state >= own.state);
            next.is_some_and(|other| other.state == own.state && other.count >= own.count)
        })
    }

    /// A number that grows strictly with the order, so the least is a minimal function.
    pub fn weight(&self) -> u64 {
        self.counters
            .iter()
            .map(|counter| u64::from(counter.count) + 1)
            .sum()
    }
}

/// The function that follows on some letters.
pub struct Successor {
    pub letters: Bdd,
    pub counts: Counts,
}

/// Where the runs go in one step.
struct Moves {
    /// Each with the letters on which some run gets there.
    counters: Vec<(Counter, Bdd)>,
    /// The letters on which a run passes the bound.
    overflow: Bdd,
}

/// A position that counts as won until it is shown to be lost.
struct Candidate {
    counts: Counts,
    is_refuted: bool,
    /// The candidates that rely on this one.
    dependents: Vec<usize>,
}

impl Candidate {
    fn new(counts: Counts) -> Candidate {
        Candidate {
            counts,
            is_refuted: false,
            dependents: Vec::new(),
        }
    }
}

/// The game for one bound k. It is explored as questions are asked, and keeps what it has learned.
pub struct CountingGame<'a> {
    automaton: &'a Buchi,
    component: Vec<usize>,
    /// For each component, how many of its states have a rejecting edge inside it.
    rejecting_states: Vec<usize>,
    role: Role<'a>,
    bound: u32,
    successors: FxHashMap<Counts, Rc<[Successor]>>,
    /// The greatest functions that are known to be won, and the least that are known to be lost.
    won: Vec<Counts>,
    lost: Vec<Counts>,
}

impl<'a> CountingGame<'a> {
    /// The accepting edges of the automaton, which is one for violations, are the rejecting ones.
    pub fn new(automaton: &'a Buchi, role: Role<'a>, bound: u32) -> Self {
        let component = automaton.components();
        CountingGame {
            automaton,
            rejecting_states: graph::marked_sources(&component, |state| {
                automaton.marked_targets(state)
            }),
            component,
            role,
            bound,
            successors: FxHashMap::default(),
            won: Vec::new(),
            lost: Vec::new(),
        }
    }

    pub fn start(&self) -> Counts {
        Counts::new(
            self.automaton
                .initial
                .iter()
                .map(|&state| Counter {
                    state: state as u32,
                    count: 0,
                })
                .collect(),
        )
    }

    /// The obligations that wait to be met: the states, in order, from which a run could go on
    /// rejecting in its component.
    pub fn pending(&self, counts: &Counts) -> Vec<u32> {
        let states = counts.counters.iter().map(|counter| counter.state);
        states
            .filter(|&state| self.rejecting_states[self.component[state as usize]] > 0)
            .collect()
    }

    /// A count starts anew in each component, since a run changes its component only finitely
    /// often.
    fn moves(&self, counts: &Counts) -> Moves {
        let mut counters = Vec::new();
        let mut overflow = Bdd::FALSE;
        for &Counter { state, count } in &counts.counters {
            for edge in &self.automaton.edges[state as usize] {
                let stays = self.component[edge.target] == self.component[state as usize];
                let count = if stays {
                    count + u32::from(edge.accepting)
                } else {
                    0
                };
                if count > self.bound || self.automaton.accepts_everything(edge.target) {
                    overflow |= edge.guard;
                } else {
                    counters.push((
                        Counter {
                            state: edge.target as u32,
                            count,
                        },
                        edge.guard,
                    ));
                }
            }
        }
        Moves {
            counters: graph::join_guards(counters),
            overflow,
        }
    }

    /// The greatest counts after any of these letters, unless one passes the bound.
    pub fn after(&self, counts: &Counts, letters: Bdd) -> Option<Counts> {
        let Moves { counters, overflow } = self.moves(counts);
        let taken = counters
            .into_iter()
            .filter(|(_, guard)| guard.meets(letters));
        (!overflow.meets(letters)).then(|| Counts::new(taken.map(|(counter, _)| counter).collect()))
    }

    /// The functions that follow within the bound, lightest first.
    pub fn successors(&mut self, counts: &Counts) -> Rc<[Successor]> {
        if let Some(known) = self.successors.get(counts) {
            return known.clone();
        }
        budget::within(self.successors.len(), MAX_POSITIONS, "counting functions");
        let moves = self.moves(counts);
        let (counters, guards): (Vec<Counter>, Vec<Bdd>) = moves.counters.into_iter().unzip();
        let mut functions = Numbering::default();
        let mut classes = Vec::new();
        for (letters, taken) in graph::overlaps(self.role.playable(!moves.overflow), &guards) {
            let function = Counts::new(taken.into_iter().map(|place| counters[place]).collect());
            classes.push((functions.number(function), letters));
        }
        let successor = |(number, letters): (usize, Bdd)| Successor {
            letters,
            counts: functions[number].clone(),
        };
        let mut successors: Vec<Successor> = graph::join_guards(classes)
            .into_iter()
            .map(successor)
            .collect();
        successors.sort_by_key(|successor| successor.counts.weight());
        self.successors
            .entry(counts.clone())
            .or_insert(successors.into())
            .clone()
    }

    fn is_lost(&self, counts: &Counts) -> bool {
        self.lost.iter().any(|lost| lost.is_below(counts))
    }

    fn is_won(&self, counts: &Counts) -> bool {
        self.won.iter().any(|won| counts.is_below(won))
    }

    fn record_lost(&mut self, counts: Counts) {
        self.lost.retain(|lost| !counts.is_below(lost));
        self.lost.push(counts);
    }

    fn record_won(&mut self, counts: Counts) {
        if !self.is_won(&counts) {
            self.won.retain(|won| !won.is_below(&counts));
            self.won.push(counts);
        }
    }

    /// A local greatest fixpoint (Liu and Smolka): when a candidate is refuted, those that relied
    /// on it are looked at again. If the first survives, the survivors answer every letter among
    /// themselves, and so are all won.
    pub fn is_winning(&mut self, counts: &Counts) -> bool {
        if self.is_won(counts) || self.is_lost(counts) {
            return self.is_won(counts);
        }
        let mut candidates = vec![Candidate::new(counts.clone())];
        let mut todo = vec![0];
        while let Some(at) = todo.pop() {
            budget::checkpoint();
            if candidates[at].is_refuted {
                continue;
            }
            let own = candidates[at].counts.clone();
            let Some(needed) = self.needed_successors(&own) else {
                self.record_lost(own);
                if at == 0 {
                    return false;
                }
                candidates[at].is_refuted = true;
                todo.append(&mut candidates[at].dependents);
                continue;
            };
            for next in needed {
                let above = candidates
                    .iter()
                    .position(|other| !other.is_refuted && next.is_below(&other.counts));
                let above = above.unwrap_or_else(|| {
                    todo.push(candidates.len());
                    candidates.push(Candidate::new(next));
                    candidates.len() - 1
                });
                candidates[above].dependents.push(at);
            }
        }
        for survivor in candidates
            .into_iter()
            .filter(|candidate| !candidate.is_refuted)
        {
            self.record_won(survivor.counts);
        }
        true
    }

    /// The undecided successors that answer every letter together with won ones; `None` if the
    /// position is lost even with all that are not known to be lost.
    fn needed_successors(&mut self, counts: &Counts) -> Option<Vec<Counts>> {
        if self.is_lost(counts) {
            return None;
        }
        let successors = self.successors(counts);
        let possible: Vec<&Successor> = successors
            .iter()
            .filter(|next| !self.is_lost(&next.counts))
            .collect();
        let playable = self
            .role
            .playable(Bdd::any(possible.iter().map(|next| next.letters)));
        if self.role.domain(playable) != Bdd::TRUE {
            return None;
        }
        let mut unanswered = if self.role.first {
            self.role.writes.pick(playable)
        } else {
            Bdd::TRUE
        };
        let (won, undecided): (Vec<&Successor>, Vec<_>) = possible
            .into_iter()
            .partition(|next| self.is_won(&next.counts));
        for next in won {
            unanswered &= !self.role.domain(next.letters & unanswered);
        }
        let mut needed = Vec::new();
        for next in undecided {
            if next.letters.meets(unanswered) {
                unanswered &= !self.role.domain(next.letters & unanswered);
                needed.push(next.counts.clone());
            }
        }
        Some(needed)
    }
}
