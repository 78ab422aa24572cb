//! Graphs whose edges are a conjunction of BDDs: images and paths in them.
//!
//! The conjunction is never built. Its parts are applied one by one, and each variable is quantified
//! after the last that tests it (Burch, Clarke and Long, *Symbolic model checking with partitioned
//! transition relations*).

use super::guard::Var;
use super::space::{Region, Space};
use crate::tuning;

/// One bit of the state, before and after an edge.
#[derive(Clone, Copy)]
pub struct StateVariable {
    pub now: Var,
    pub next: Var,
}

/// A set of states is over the `now` variables. All variables but those of the state label the edges.
pub struct Relation {
    space: Space,
    state: Vec<StateVariable>,
    clusters: Vec<Cluster>,
    /// For each variable, the one that stands for it after an edge.
    renaming: Vec<Region>,
}

struct Cluster {
    edges: Region,
    /// The cube of the variables that no later cluster tests, but for the `next` ones.
    finished: Region,
}

/// Each edge as the values of all variables.
pub struct Path {
    pub edges: Vec<Vec<bool>>,
    /// The last edge leads to the source of this one, if the path is a lasso.
    pub loop_start: Option<usize>,
}

/// A path from one state, which is given as its cube.
struct Segment {
    start: Region,
    edges: Vec<Vec<bool>>,
}

impl Relation {
    pub fn new(space: &Space, state: Vec<StateVariable>, parts: Vec<Region>) -> Relation {
        let count = space.order().len();
        let mut renaming = Vec::from_iter((0..count as Var).map(|var| space.literal(var, true)));
        let mut is_next = vec![false; count];
        for &StateVariable { now, next } in &state {
            renaming[next as usize] = space.literal(now, true);
            is_next[next as usize] = true;
        }
        let joined = joined(space, scheduled(parts, &is_next));
        let mut finished = vec![Vec::new(); joined.len()];
        let mut last_use = vec![0; count];
        for (place, cluster) in joined.iter().enumerate() {
            for var in cluster.support() {
                last_use[var as usize] = place;
            }
        }
        for var in (0..count).filter(|&var| !is_next[var]) {
            finished[last_use[var]].push(var as Var);
        }
        let cluster = |(edges, finished)| Cluster {
            edges,
            finished: space.of_vars(finished),
        };
        Relation {
            space: space.clone(),
            state,
            clusters: joined.into_iter().zip(finished).map(cluster).collect(),
            renaming,
        }
    }

    /// The product with further state variables and parts.
    pub fn extended(&self, state: &[StateVariable], mut parts: Vec<Region>) -> Relation {
        parts.extend(self.clusters.iter().map(|cluster| cluster.edges.clone()));
        Relation::new(&self.space, [&self.state, state].concat(), parts)
    }

    /// The states that these edges lead to. A set of states stands for all edges from them.
    pub fn image(&self, edges: &Region) -> Region {
        let apply = |so_far: Region, cluster: &Cluster| {
            so_far.and_exists(&cluster.edges, &cluster.finished)
        };
        self.clusters
            .iter()
            .fold(edges.clone(), apply)
            .compose(&self.renaming)
    }

    /// The states by their distance from `start`, on the `allowed` edges and within the given
    /// states. The rings end with the first that meets `goal`.
    pub fn rings(
        &self,
        start: &Region,
        allowed: &Region,
        within: &Region,
        goal: &Region,
    ) -> Vec<Region> {
        let mut rings = Vec::new();
        let mut ring = start.and(within);
        let mut unseen = within.clone();
        while !ring.is_empty() {
            rings.push(ring.clone());
            if ring.meets(goal) {
                break;
            }
            unseen = unseen.without(&ring);
            ring = self.image(&ring.and(allowed)).and(&unseen);
        }
        rings
    }

    /// All states that the allowed edges lead to from `start`, within the given states.
    pub fn reachable(&self, start: &Region, allowed: &Region, within: &Region) -> Region {
        let mut reached = start.and(within);
        let mut frontier = reached.clone();
        while !frontier.is_empty() && reached != *within {
            frontier = self
                .image(&frontier.and(allowed))
                .and(within)
                .without(&reached);
            reached = reached.or(&frontier);
        }
        reached
    }

    fn state_in(&self, valuation: &[bool]) -> Region {
        self.space.cube(
            self.state
                .iter()
                .map(|bit| (bit.now, valuation[bit.now as usize])),
        )
    }

    /// Puts one of these edges in front of the segment.
    fn prepend(&self, segment: &mut Segment, edges: &Region) {
        let target = segment.start.member();
        let arriving = self.space.cube(
            self.state
                .iter()
                .map(|bit| (bit.next, target[bit.now as usize])),
        );
        let narrow =
            |so_far: Region, cluster: &Cluster| so_far.and(&cluster.edges.given(&arriving));
        let edge = self
            .clusters
            .iter()
            .fold(edges.given(&arriving), narrow)
            .and(&arriving)
            .member();
        segment.start = self.state_in(&edge);
        segment.edges.insert(0, edge);
    }

    /// A path through the rings to a state of the goal, if they reach one.
    fn through(&self, rings: &[Region], allowed: &Region, goal: &Region) -> Option<Segment> {
        let distance = rings.iter().position(|ring| ring.meets(goal))?;
        let mut segment = Segment {
            start: self.state_in(&rings[distance].and(goal).member()),
            edges: Vec::new(),
        };
        for ring in rings[..distance].iter().rev() {
            self.prepend(&mut segment, &ring.and(allowed));
        }
        Some(segment)
    }

    /// A shortest path to the goal, which the rings must meet. They must be those of all edges.
    pub fn path_to(&self, rings: &[Region], goal: &Region) -> Path {
        let segment = self.through(rings, &self.space.constant(true), goal);
        Path {
            edges: segment.expect("the rings meet the goal").edges,
            loop_start: None,
        }
    }

    /// A path from the first ring into a cycle of allowed edges, with one of each recurring set.
    ///
    /// Within `hull`, each state must be reachable from each such set. So the cycle is built
    /// backwards from any state. If it does not close, it has come to an earlier component, and
    /// starts again there.
    pub fn lasso(
        &self,
        rings: &[Region],
        hull: &Region,
        allowed: &Region,
        recurring: &[Region],
    ) -> Path {
        let between = |from: &Region, to: &Region| {
            self.through(&self.rings(from, allowed, hull, to), allowed, to)
        };
        let nearest = rings
            .iter()
            .map(|ring| ring.and(hull))
            .find(|states| !states.is_empty());
        let mut end = self.state_in(&nearest.expect("the hull is reachable").member());
        loop {
            let mut cycle = Segment {
                start: end.clone(),
                edges: Vec::new(),
            };
            for edges in recurring {
                let wanted = hull.and(allowed).and(edges);
                let mut longer =
                    between(&self.image(&wanted), &cycle.start).expect("the hull is closed");
                self.prepend(&mut longer, &wanted);
                longer.edges.append(&mut cycle.edges);
                cycle = longer;
            }
            if let Some(closing) = between(&end, &cycle.start) {
                let stem = self.path_to(rings, &end).edges;
                return Path {
                    loop_start: Some(stem.len()),
                    edges: [stem, closing.edges, cycle.edges].concat(),
                };
            }
            end = cycle.start;
        }
    }
}

/// Takes next the part after which the most variables are finished, less those that it brings in.
fn scheduled(parts: Vec<Region>, is_next: &[bool]) -> Vec<Region> {
    if parts.len() > tuning::scheduled_parts() {
        return parts;
    }
    let mut waiting = Vec::from_iter(parts.into_iter().map(|part| (part.support(), part)));
    let mut uses = vec![0; is_next.len()];
    for &var in waiting.iter().flat_map(|(support, _)| support) {
        uses[var as usize] += 1;
    }
    let mut is_present = vec![false; is_next.len()];
    let mut order = Vec::new();
    loop {
        let cost = |&var: &Var| {
            let var = var as usize;
            i64::from(!is_present[var]) - 2 * i64::from(uses[var] == 1 && !is_next[var])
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
