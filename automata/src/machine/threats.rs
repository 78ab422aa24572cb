//! The product of a winning machine with the automaton of its lost plays, in which edges of the machine can be moved.
//! An automaton state is a threat, and a pair is a machine state with a threat.

use super::Machine;
use super::cycle_search::CycleSearch;
use crate::graph::{self, Numbering};
use crate::{Bdd, Buchi, budget};

const MAX_PAIRS: usize = 5_000_000;

/// An edge of the machine.
struct Entry {
    source: usize,
    /// The number of its moves among the distinct ones.
    guard: usize,
    target: usize,
}

pub struct Threats<'a> {
    machine: &'a Machine,
    violations: &'a Buchi,
    /// The edges, state by state, and last one that leads from nowhere to the initial state.
    entries: Vec<Entry>,
    first_entry: Vec<usize>,
    incoming: Vec<Vec<usize>>,
    /// For each guard and threat, the range in `steps` of the threats that follow, each with whether its edge accepts.
    step_starts: Vec<u32>,
    steps: Vec<(u32, bool)>,
    /// For each threat in a component with an accepting edge, that component.
    cycle: Vec<Option<usize>>,
    is_fatal: Vec<bool>,
    /// For each pair, whether a play from it was lost before any edge moved.
    losing: Vec<bool>,
    /// At least the pairs that plays reach. No play from one is lost.
    met: Vec<bool>,
    search: CycleSearch,
}

impl<'a> Threats<'a> {
    pub fn new(machine: &'a Machine, violations: &'a Buchi) -> Self {
        let (mut guards, mut entries, mut first_entry) = (Numbering::<Bdd>::default(), Vec::new(), vec![0]);
        for (source, edges) in machine.edges.iter().enumerate() {
            entries.extend(edges.iter().map(|edge| Entry {
                source,
                guard: guards.number(edge.moves),
                target: edge.target,
            }));
            first_entry.push(entries.len());
        }
        entries.push(Entry { source: usize::MAX, guard: 0, target: 0 });
        let pairs = machine.states() * violations.states();
        budget::within(pairs.max(guards.len() * violations.states() / 8), MAX_PAIRS, "pairs of states");
        let (mut step_starts, mut steps) = (vec![0], Vec::new());
        for &guard in guards.iter() {
            budget::within(steps.len(), 8 * MAX_PAIRS, "steps of the product");
            for edges in &violations.edges {
                let taken = edges.iter().filter(|edge| edge.guard.meets(guard));
                steps.extend(taken.map(|edge| (edge.target as u32, edge.accepting)));
                step_starts.push(steps.len() as u32);
            }
        }
        let component = violations.components();
        let accepting = graph::marked_sources(&component, |threat| violations.marked_targets(threat));
        let mut this = Threats {
            machine,
            violations,
            entries,
            first_entry,
            incoming: Vec::new(),
            step_starts,
            steps,
            cycle: component.into_iter().map(|own| (accepting[own] > 0).then_some(own)).collect(),
            is_fatal: (0..violations.states()).map(|threat| violations.accepts_everything(threat)).collect(),
            losing: Vec::new(),
            met: vec![false; pairs],
            search: CycleSearch::new(pairs),
        };
        let arcs = |pair: usize| {
            if pair.is_multiple_of(64) {
                budget::checkpoint();
            }
            this.arcs(pair)
        };
        this.losing = graph::reaching_marked_cycles(pairs, arcs).1;
        this.refresh();
        this
    }

    pub fn states(&self) -> usize {
        self.machine.states()
    }

    fn pair(&self, state: usize, threat: usize) -> usize {
        state * self.cycle.len() + threat
    }

    fn steps(&self, entry: &Entry, threat: usize) -> &[(u32, bool)] {
        let at = entry.guard * self.cycle.len() + threat;
        &self.steps[self.step_starts[at] as usize..self.step_starts[at + 1] as usize]
    }

    fn edges(&self, state: usize) -> &[Entry] {
        &self.entries[self.first_entry[state]..self.first_entry[state + 1]]
    }

    fn arcs_where(&self, pair: usize, wanted: impl Fn(usize) -> bool + Copy) -> impl Iterator<Item = (usize, bool)> {
        let (state, threat) = (pair / self.cycle.len(), pair % self.cycle.len());
        self.edges(state).iter().flat_map(move |entry| {
            let steps = self.steps(entry, threat).iter().filter(move |step| wanted(step.0 as usize));
            steps.map(|&(next, accepting)| (self.pair(entry.target, next as usize), accepting))
        })
    }

    fn arcs(&self, pair: usize) -> impl Iterator<Item = (usize, bool)> {
        self.arcs_where(pair, |_| true)
    }

    /// The threats that arrive over these edges.
    fn arriving(&self, entries: &[usize]) -> Vec<usize> {
        let mut arrives = vec![false; self.cycle.len()];
        for entry in entries.iter().map(|&entry| &self.entries[entry]) {
            if entry.source == usize::MAX {
                self.violations.initial.iter().for_each(|&threat| arrives[threat] = true);
                continue;
            }
            let present = (0..self.cycle.len()).filter(|&threat| self.met[self.pair(entry.source, threat)]);
            present.flat_map(|threat| self.steps(entry, threat)).for_each(|step| arrives[step.0 as usize] = true);
        }
        (0..arrives.len()).filter(|&threat| arrives[threat]).collect()
    }

    /// Marks what the pairs reach as met, and lists what was not; false as soon as a play is surely lost.
    fn spread(&mut self, starts: &[usize], added: &mut Vec<usize>) -> bool {
        let (mut next, mut done) = (starts.to_vec(), 0);
        loop {
            added.extend(next.drain(..).filter(|&pair| !std::mem::replace(&mut self.met[pair], true)));
            let Some(&pair) = added.get(done) else { return true };
            if self.is_fatal[pair % self.cycle.len()] {
                return false;
            }
            next.extend(self.arcs(pair).map(|arc| arc.0));
            done += 1;
        }
    }

    /// Forgets the pairs and edges that are no longer reached.
    pub fn refresh(&mut self) {
        let start = self.entries.len() - 1;
        let initial = self.entries[start].target;
        let starts: Vec<usize> = self.violations.initial.iter().map(|&threat| self.pair(initial, threat)).collect();
        self.met.fill(false);
        self.spread(&starts, &mut Vec::new());
        self.incoming = vec![Vec::new(); self.states()];
        let mut todo = vec![start];
        while let Some(entry) = todo.pop() {
            let state = self.entries[entry].target;
            if self.incoming[state].is_empty() {
                todo.extend(self.first_entry[state]..self.first_entry[state + 1]);
            }
            self.incoming[state].push(entry);
        }
    }

    pub fn is_reached(&self, state: usize) -> bool {
        !self.incoming[state].is_empty()
    }

    /// The edges that enter the state from another.
    pub fn entries(&self, state: usize) -> Vec<usize> {
        let is_live = |source: usize| source == usize::MAX || source != state && self.is_reached(source);
        self.incoming[state].iter().copied().filter(|&entry| is_live(self.entries[entry].source)).collect()
    }

    /// The other states that could at first cope with what arrives over these edges.
    pub fn stand_ins(&self, state: usize, entries: &[usize]) -> impl Iterator<Item = usize> {
        let threats = self.arriving(entries);
        let copes = move |other: usize| threats.iter().all(|&threat| !self.losing[self.pair(other, threat)]);
        (0..self.states()).filter(move |&other| other != state && self.is_reached(other) && copes(other))
    }

    /// Whether one of the pairs leads, within one component of the automaton, to an accepting cycle.
    fn has_cycle(&mut self, roots: impl Iterator<Item = usize>) -> bool {
        let mut search = std::mem::take(&mut self.search);
        let (this, cycles) = (&*self, &self.cycle);
        let cycle = |pair: usize| cycles[pair % cycles.len()];
        let inner = |pair: usize| {
            let own = cycle(pair);
            this.arcs_where(pair, move |threat| cycles[threat] == own)
        };
        let found = search.finds_cycle(roots.filter(|&pair| cycle(pair).is_some()), inner);
        self.search = search;
        found
    }

    /// Gives all [`Threats::entries`] of the state new targets, unless a play is then lost. A new cycle takes one of
    /// these edges or lies among new pairs, so only those are searched from.
    pub fn try_redirect(&mut self, state: usize, changes: Vec<(usize, usize)>) -> bool {
        let landing =
            |&(entry, target): &(usize, usize)| self.arriving(&[entry]).into_iter().map(move |threat| (target, threat));
        let starts: Vec<usize> =
            changes.iter().flat_map(landing).map(|(target, threat)| self.pair(target, threat)).collect();
        changes.iter().for_each(|&(entry, target)| self.entries[entry].target = target);
        let mut added = Vec::new();
        if !self.spread(&starts, &mut added) || self.has_cycle(starts.iter().chain(&added).copied()) {
            added.into_iter().for_each(|pair| self.met[pair] = false);
            changes.into_iter().for_each(|(entry, _)| self.entries[entry].target = state);
            return false;
        }
        self.incoming[state].clear();
        changes.into_iter().for_each(|(entry, target)| self.incoming[target].push(entry));
        true
    }

    pub fn machine(&self) -> Machine {
        Machine::explore(self.machine.player, [self.entries[self.entries.len() - 1].target], |state| {
            self.machine.edges[state]
                .iter()
                .zip(self.edges(state))
                .map(|(edge, entry)| (edge.moves, entry.target))
                .collect()
        })
    }
}
