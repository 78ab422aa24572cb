//! A local search for a smaller circuit that still wins.
//!
//! Each round takes changes that pass the test bench: those that save something if there are any, and
//! otherwise some that cost nothing or add a needless gate, which may make others needless in turn (as
//! in transduction: Muroga, Kambayashi, Lai and Culliney). Verifying costs far more than simulating, so
//! it comes only now and then. A counterexample joins the bench, and the search goes back to the last
//! circuit that passes it.

use crate::candidates::{Candidate, propose};
use crate::change::{self, Change, Uses};
use crate::falsification::falsify;
use crate::monitor::Monitor;
use crate::simulation::Stimulus;
use crate::test_bench::TestBench;
use crate::verifier::Verifier;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::tuning;
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The changes of one round, and the circuit before and after them.
struct Round {
    before: Circuit,
    changes: Vec<Change>,
    after: Circuit,
}

pub struct Rewirer<'a> {
    bench: TestBench<'a>,
    verifier: Verifier<'a>,
    random: Rng,
    /// The smallest circuit that is known to win.
    best: Circuit,
    /// The latest that is known to win, and the rounds since.
    verified: Circuit,
    rounds: Vec<Round>,
    /// How many changes a round may take. It shrinks when verifying fails.
    batch: usize,
    /// Whether the last round has found nothing to save.
    is_stuck: bool,
    /// A gain is left of a round that has failed, and is verified before more is built on it.
    needs_verdict: bool,
    last_verification: Work,
    since_verification: Work,
    spent: Work,
    since_gain: Work,
}

impl<'a> Rewirer<'a> {
    /// The circuit must win. The stimuli may come from the search on another.
    pub fn new(monitor: &'a Monitor, circuit: &Circuit, stimuli: Vec<Stimulus>, seed: u64) -> Self {
        let circuit = circuit.with_idle_latches(if monitor.allows_latches {
            tuning::idle_latches()
        } else {
            0
        });
        let mut bench = TestBench { monitor, stimuli };
        let mut random = Rng::with_seed(seed);
        for _ in bench.stimuli.len()..(circuit.size() / 6).clamp(6, 100) {
            bench.add_walk(&circuit, &mut random);
        }
        Rewirer {
            bench,
            verifier: Verifier::new(monitor, &circuit),
            random,
            best: circuit.clone(),
            verified: circuit,
            rounds: Vec::new(),
            batch: tuning::changes_per_round() / 4,
            is_stuck: false,
            needs_verdict: false,
            last_verification: Work::NONE,
            since_verification: Work::NONE,
            spent: Work::NONE,
            since_gain: Work::NONE,
        }
    }

    /// For a circuit that is not known to satisfy this very monitor.
    pub fn starts_winning(&self) -> bool {
        self.verifier.counterexample(&self.verified).is_none()
    }

    pub fn best(&self) -> Circuit {
        self.best.with_idle_latches(0)
    }

    pub fn size(&self) -> usize {
        self.best.size()
    }

    pub fn stimuli(&self) -> &[Stimulus] {
        &self.bench.stimuli
    }

    /// Whether it has long found nothing, for its size and for the work that it took to get here.
    pub fn is_exhausted(&self) -> bool {
        let size = self.size();
        let for_size = Work::nanos(100_000) * (size * (size + 10)).min(40_000);
        size == 0 || self.since_gain > for_size.max(self.spent - self.since_gain)
    }

    /// Searches for about this long.
    pub fn run(&mut self, allowance: Work) {
        let end = budget::spent() + allowance;
        while budget::spent() < end && self.size() > 0 {
            let start = budget::spent();
            let needs_verdict = std::mem::take(&mut self.needs_verdict);
            if !needs_verdict {
                self.round();
            }
            self.since_verification = self.since_verification + (budget::spent() - start);
            if needs_verdict || self.is_due() {
                self.verify();
            }
            let work = budget::spent() - start;
            self.spent = self.spent + work;
            self.since_gain = self.since_gain + work;
        }
        log::debug!(
            "rewiring: size {} after {:?}, {} stimuli, verifying takes {:?}",
            self.size(),
            self.spent.time(),
            self.bench.stimuli.len(),
            self.last_verification.time()
        );
    }

    fn present(&self) -> &Circuit {
        self.rounds
            .last()
            .map_or(&self.verified, |round| &round.after)
    }

    fn round(&mut self) {
        let present = self.present().clone();
        let circuit = change::shuffled(&present, &mut self.random);
        let size = circuit.size();
        let room = (self.size() + 2 + self.size() / 12).saturating_sub(size);
        let may_grow = self.is_stuck && room > 0 && self.random.bool();
        let mut candidates = propose(&circuit, &self.bench, &mut self.random);
        candidates.retain(|candidate| candidate.gain >= 0 || may_grow);
        let gains: FxHashMap<Change, isize> = candidates
            .iter()
            .map(|own| (own.change, own.gain))
            .collect();
        let survivors = self
            .bench
            .survivors(&circuit, candidates.iter().map(|own| own.change).collect());
        let mut chosen = Vec::from_iter(survivors.into_iter().map(|change| Candidate {
            change,
            gain: gains[&change],
        }));
        let savings = chosen.partition_point(|candidate| candidate.gain > 0);
        self.is_stuck = savings == 0;
        if self.is_stuck {
            self.random.shuffle(&mut chosen);
            chosen.truncate(self.random.usize(1..=room.max(2)));
        } else {
            chosen.truncate(savings + 2);
        }
        let changes = self.combined(&circuit, apart(&circuit, &chosen, self.batch));
        self.take(circuit, changes);
        self.falsify(tuning::falsification_tries());
    }

    fn take(&mut self, before: Circuit, changes: Vec<Change>) {
        let after = change::apply(&before, &changes).filter(|_| !changes.is_empty());
        // Changes that are each allowed may together wire an input to a blind output.
        let after = after.filter(|after| self.bench.monitor.blindness.is_kept_by(after));
        self.rounds.extend(after.map(|after| Round {
            before,
            changes,
            after,
        }));
    }

    /// Goes on until so many tries in a row find nothing.
    fn falsify(&mut self, tries: usize) {
        while let Some(round) = self.rounds.last()
            && let Some(stimulus) = falsify(
                &round.after,
                self.bench.monitor,
                &self.bench.stimuli,
                tries,
                &mut self.random,
            )
        {
            self.learn(stimulus);
        }
    }

    /// Undoes the rounds since the last circuit that passes the counterexample, but takes again those
    /// changes of the first that are not to blame.
    fn learn(&mut self, counterexample: Stimulus) {
        self.bench.add(counterexample);
        let Some(mut failed) = self.rounds.pop() else {
            return;
        };
        while let Some(earlier) = self
            .rounds
            .pop_if(|round| self.bench.fails_newest(&round.after))
        {
            failed = earlier;
        }
        let mut blameless = self
            .bench
            .survivors_of_newest(&failed.before, &failed.changes);
        if blameless.len() == failed.changes.len() {
            blameless.truncate(blameless.len() / 2);
        }
        self.take(failed.before, blameless);
        if self
            .rounds
            .last()
            .is_some_and(|round| self.bench.fails_newest(&round.after))
        {
            self.rounds.pop();
        }
    }

    /// As many of the changes as pass the bench together, sorted. Each passes alone.
    fn combined(&self, circuit: &Circuit, changes: Vec<Change>) -> Vec<Change> {
        let mut accepted = Vec::from_iter(changes.first().copied());
        let mut waiting = &changes[accepted.len()..];
        for _ in 0..tuning::combining_simulations().min(1 + changes.len() / 8) {
            if waiting.is_empty() {
                break;
            }
            let compatible = self.bench.compatible_prefix(circuit, &accepted, waiting);
            accepted.extend(&waiting[..compatible]);
            waiting = waiting.get(compatible + 1..).unwrap_or_default();
        }
        accepted.sort_unstable();
        accepted
    }

    /// Verifying gets about as much of the work as searching.
    fn is_due(&self) -> bool {
        let is_earned = self.since_verification >= self.last_verification;
        if self.present().size() < self.size() {
            is_earned || self.is_stuck
        } else {
            self.rounds.len() >= tuning::unverified_rounds()
                && self.since_verification >= self.last_verification * 3
        }
    }

    fn verify(&mut self) {
        // The dearer verifying is, the more it pays to look for a counterexample first.
        let end = budget::spent() + self.last_verification / 2;
        while budget::spent() < end && !self.rounds.is_empty() && tuning::falsification_tries() > 0
        {
            self.falsify(tuning::falsification_tries());
        }
        if self.rounds.is_empty() {
            return;
        }
        let start = budget::spent();
        let allowance = Work::millis(400) + self.last_verification * 4;
        let result = budget::attempt(allowance, || self.verifier.counterexample(self.present()));
        self.last_verification = budget::spent() - start;
        self.since_verification = Work::NONE;
        match result {
            Ok(None) => {
                self.verified = self.present().clone();
                self.rounds.clear();
                self.batch = tuning::changes_per_round().min(2 * self.batch);
                if self.verified.size() < self.size() {
                    self.best = self.verified.clone();
                    self.since_gain = Work::NONE;
                }
            }
            Ok(Some(counterexample)) => {
                self.batch = (self.batch * 3 / 4).max(8);
                self.learn(counterexample);
                self.needs_verdict = self.present().size() < self.size();
            }
            Err(_) => self.rounds.clear(),
        }
    }
}

/// At most so many of the candidates, none of which reads or changes what an earlier one removes.
fn apart(circuit: &Circuit, candidates: &[Candidate], limit: usize) -> Vec<Change> {
    let mut uses = Uses::of(circuit);
    let mut is_gone = vec![false; circuit.nodes() + circuit.sinks().count()];
    let mut changes = Vec::new();
    for &Candidate { change, .. } in candidates {
        let mut touched = change
            .by
            .operands()
            .iter()
            .map(|wire| wire.node())
            .chain([change.site]);
        if changes.len() < limit && !touched.any(|site| is_gone[site]) {
            for site in uses.freed_by(change).into_iter().chain([change.site]) {
                is_gone[site] = true;
            }
            changes.push(change);
        }
    }
    changes
}
