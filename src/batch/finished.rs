//! The runs that a file of results already has. It holds only hashes, so a long file takes little
//! memory.

use super::contender::Contender;
use super::results::Row;
use super::task::Task;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

#[derive(Default)]
pub struct Finished {
    /// By location and backend, the latest row's location and fingerprint.
    by_location: FxHashMap<u64, u64>,
    /// Those values alone, since a backend's name has the paths in its flags as they were spelt.
    latest: FxHashSet<u64>,
    /// By name and backend, the latest fingerprint: for files that were moved, and rows without a location.
    by_name: FxHashMap<u64, u64>,
}

fn pair(first: &str, second: &str) -> u64 {
    xxh3_64(format!("{first}\0{second}").as_bytes())
}

/// The repeats of a run count as runs on different backends.
fn with_seed(text: &str, seed: Option<u32>) -> String {
    seed.map_or(text.into(), |seed| format!("{text}\0{seed}"))
}

impl Finished {
    pub fn add(&mut self, row: &Row) {
        let backend = &with_seed(&row.backend, row.solver_seed);
        self.by_name.insert(
            pair(&row.problem, backend),
            xxh3_64(row.fingerprint.as_bytes()),
        );
        if let Some(location) = &row.location {
            let run = pair(location, &with_seed(&row.fingerprint, row.solver_seed));
            if let Some(replaced) = self.by_location.insert(pair(location, backend), run) {
                self.latest.remove(&replaced);
            }
            self.latest.insert(run);
        }
    }

    /// `first_fingerprint` gives the one that earlier releases would have written.
    pub fn has(
        &self,
        task: &Task,
        contender: &Contender,
        fingerprint: &str,
        first_fingerprint: impl FnOnce() -> Option<String>,
    ) -> bool {
        let backend = &with_seed(&contender.name, contender.seed);
        let run = pair(&task.location, &with_seed(fingerprint, contender.seed));
        if let Some(&latest) = self.by_location.get(&pair(&task.location, backend)) {
            return latest == run;
        }
        let has_named = |&stored: &u64| {
            let is_stored = |fingerprint: &str| xxh3_64(fingerprint.as_bytes()) == stored;
            is_stored(fingerprint) || first_fingerprint().is_some_and(|first| is_stored(&first))
        };
        self.latest.contains(&run)
            || self
                .by_name
                .get(&pair(&task.name, backend))
                .is_some_and(has_named)
    }
}
