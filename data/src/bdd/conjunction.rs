//! A conjunction of BDDs that is never built. Its parts are applied one by one, and each variable
//! is quantified after the last that tests it (Burch, Clarke and Long, *Symbolic model checking
//! with partitioned transition relations*).

use super::guard::Var;
use super::space::{Region, Space};
use crate::tuning;

#[derive(Clone)]
pub struct Conjunction {
    /// There is at least one.
    clusters: Vec<Cluster>,
}

#[derive(Clone)]
struct Cluster {
    region: Region,
    /// The cube of the quantified variables that no later cluster tests.
    finished: Region,
}

impl Conjunction {
    /// For products in which the `quantified` variables go.
    pub fn new(space: &Space, parts: Vec<Region>, quantified: impl Fn(Var) -> bool) -> Conjunction {
        let count = space.order().len();
        let is_kept = Vec::from_iter((0..count as Var).map(|var| !quantified(var)));
        let joined = joined(space, scheduled(parts, &is_kept));
        let mut finished = vec![Vec::new(); joined.len()];
        let mut last_use = vec![0; count];
        for (place, cluster) in joined.iter().enumerate() {
            for var in cluster.support() {
                last_use[var as usize] = place;
            }
        }
        for var in (0..count).filter(|&var| !is_kept[var]) {
            finished[last_use[var]].push(var as Var);
        }
        let cluster = |(region, finished)| Cluster {
            region,
            finished: space.of_vars(finished),
        };
        Conjunction {
            clusters: joined.into_iter().zip(finished).map(cluster).collect(),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Region> {
        self.clusters.iter().map(|cluster| &cluster.region)
    }

    /// The product with a further region, without the quantified variables.
    pub fn and_exists(&self, other: &Region) -> Region {
        let apply = |so_far: Region, cluster: &Cluster| {
            so_far.and_exists(&cluster.region, &cluster.finished)
        };
        self.clusters.iter().fold(other.clone(), apply)
    }

    /// The product with a further region, as one BDD.
    pub fn and(&self, other: &Region) -> Region {
        self.parts().fold(other.clone(), |all, part| all.and(part))
    }
}

/// Takes next the part after which the most variables are finished, less those that it brings in.
fn scheduled(parts: Vec<Region>, is_kept: &[bool]) -> Vec<Region> {
    if parts.len() > tuning::scheduled_parts() {
        return parts;
    }
    let mut waiting = Vec::from_iter(parts.into_iter().map(|part| (part.support(), part)));
    let mut uses = vec![0; is_kept.len()];
    for &var in waiting.iter().flat_map(|(support, _)| support) {
        uses[var as usize] += 1;
    }
    let mut is_present = vec![false; is_kept.len()];
    let mut order = Vec::new();
    loop {
        let cost = |&var: &Var| {
            let var = var as usize;
            i64::from(!is_present[var]) - 2 * i64::from(uses[var] == 1 && !is_kept[var])
        };
        let cheapest = (0..waiting.len()).min_by_key(|&place| {
            let (support, _) = &waiting[place];
            support.iter().map(cost).sum::<i64>()
        });
        let Some(place) = cheapest else { return order };
        let (support, part) = waiting.remove(place);
        for var in support {
            uses[var as usize] -= 1;
            is_present[var as usize] = true;
        }
        order.push(part);
    }
}

/// There is always at least one cluster.
fn joined(space: &Space, parts: Vec<Region>) -> Vec<Region> {
    let mut clusters = Vec::new();
    let (mut open, mut open_size) = (space.constant(true), 0);
    for part in parts {
        let size = part.size();
        let both = (open_size + size <= tuning::cluster_nodes()).then(|| open.and(&part));
        match both.map(|both| (both.size(), both)) {
            Some((both_size, both)) if both_size <= tuning::cluster_nodes() => {
                (open, open_size) = (both, both_size);
            }
            _ => {
                clusters.push(std::mem::replace(&mut open, part));
                open_size = size;
            }
        }
    }
    clusters.push(open);
    clusters
}
