//! Graphs whose edges are a conjunction of BDDs: images and paths in them.

use super::conjunction::Conjunction;
use super::guard::Var;
use super::space::{Region, Space};

/// One bit of the state, before and after an edge.
#[derive(Clone, Copy)]
pub struct StateVariable {
    pub now: Var,
    pub next: Var,
}

/// A set of states is over the `now` variables. All variables but those of the state label the
/// edges.
pub struct Relation {
    space: Space,
    state: Vec<StateVariable>,
    edges: Conjunction,
    /// For each variable, the one that stands for it after an edge.
    renaming: Vec<Region>,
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
        Relation {
            space: space.clone(),
            state,
            edges: Conjunction::new(space, parts, |var| !is_next[var as usize]),
            renaming,
        }
    }

    /// The product with further state variables and parts.
    pub fn extended(&self, state: &[StateVariable], mut parts: Vec<Region>) -> Relation {
        parts.extend(self.edges.parts().cloned());
        Relation::new(&self.space, [&self.state, state].concat(), parts)
    }

    /// The states that these edges lead to. A set of states stands for all edges from them.
    pub fn image(&self, edges: &Region) -> Region {
        self.edges.and_exists(edges).compose(&self.renaming)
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
        let narrow = |so_far: Region, part: &Region| so_far.and(&part.given(&arriving));
        let edge = self
            .edges
            .parts()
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
