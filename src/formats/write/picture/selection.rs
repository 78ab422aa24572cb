//! The part of a large graph that a picture shows.

use crate::model::wording::counted;
use boundsynth_data::graph::Numbering;

/// A picture with more arrows cannot be followed.
const READABLE_ARROWS: usize = 70;
/// Of such a one, the nodes nearest to the first are shown.
const READABLE_NODES: usize = 60;
const LISTED_TARGETS: usize = 4;

/// How much of a large witness is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// If it has too many arrows, only the shortest ways to the nearest nodes.
    Readable,
}

/// The nodes of a graph that are shown, and its edges among them that get an arrow.
pub struct Selection {
    pub nodes: Numbering<usize>,
    /// For each shown node, the one from which it is first reached. `None` if all edges are shown.
    parents: Option<Vec<Option<usize>>>,
    wanted: Vec<[usize; 2]>,
}

impl Selection {
    /// The first `wanted` edges get an arrow however large the graph is.
    pub fn new(targets: &[Vec<usize>], extent: Extent, mut wanted: Vec<[usize; 2]>) -> Selection {
        wanted.truncate(READABLE_NODES / 4);
        let arrows: usize = targets.iter().map(Vec::len).sum();
        if extent == Extent::Whole || arrows <= READABLE_ARROWS {
            return Selection {
                nodes: (0..targets.len()).collect(),
                parents: None,
                wanted,
            };
        }
        let mut nodes = Numbering::starting_with(0);
        nodes.extend(wanted.iter().flatten().copied());
        let mut parents = vec![None; nodes.len()];
        nodes.explore(|node, nodes| {
            for &target in &targets[node] {
                if nodes.len() < READABLE_NODES && nodes.number(target) == parents.len() {
                    parents.push(Some(node));
                }
            }
        });
        Selection {
            nodes,
            parents: Some(parents),
            wanted,
        }
    }

    pub fn is_cut(&self) -> bool {
        self.parents.is_some()
    }

    /// The place of the target, if the edge gets an arrow.
    pub fn arrow(&self, from: usize, to: usize) -> Option<usize> {
        let place = self.nodes.find(&to)?;
        self.parents
            .as_ref()
            .is_none_or(|parents| parents[place] == Some(from) || self.wanted.contains(&[from, to]))
            .then_some(place)
    }

    /// The line that stands for the edges without an arrow.
    pub fn other_targets(
        &self,
        from: usize,
        targets: &[usize],
        name: impl Fn(usize) -> String,
    ) -> Option<String> {
        let others = Vec::from_iter(
            targets
                .iter()
                .copied()
                .filter(|&to| self.arrow(from, to).is_none()),
        );
        match others.len() {
            0 => None,
            1..=LISTED_TARGETS => Some(format!(
                "→ {}",
                Vec::from_iter(others.into_iter().map(name)).join(", ")
            )),
            count => Some(format!("→ {count} more")),
        }
    }

    pub fn legend(&self, all: usize) -> Option<String> {
        self.parents.as_ref()?;
        let shown = if self.nodes.len() < all {
            format!("the first {} of its", self.nodes.len())
        } else {
            "its".into()
        };
        Some(format!(
            "Arrows show a shortest way to each of {shown} {}; → stands for the other edges.",
            counted(all, "state")
        ))
    }
}
