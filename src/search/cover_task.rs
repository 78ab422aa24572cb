//! What an engine for coverability is asked to do, and what it hands on.

use crate::model::{Argument, BranchSpec, CoverProblem};
use crate::runtime::PortfolioResult;
use boundsynth_automata::Goal;
use boundsynth_covers::{LeastWeights, TreeArena, least_weights};
use boundsynth_data::cover::{Group, Language};
use boundsynth_data::{portable, shareable};
use num_bigint::BigUint;
use std::sync::OnceLock;

pub struct CoverTask<'a> {
    pub language: &'a Language,
    pub branching: usize,
    /// The most slots of a weight-ranking.
    pub memory: Option<usize>,
    pub branches: Option<&'a Branches<'a>>,
    /// A ranking that iteration has found. The solver then looks only for one with fewer slots.
    pub known_ranking: OnceLock<Vec<Group>>,
    /// What [`CoverTask::least_weights`] has found.
    pub iterated: OnceLock<LeastWeights>,
}

shareable!(CoverTask<'_> { branches; language, branching, memory, known_ranking, iterated });

/// The specification of every branch, and the game on that.
pub struct Branches<'a> {
    pub spec: &'a BranchSpec,
    pub arena: TreeArena,
}

shareable!(Branches<'_> { spec, arena });

impl<'a> Branches<'a> {
    pub fn of(problem: &'a CoverProblem) -> Option<Self> {
        let spec = problem.spec.as_ref()?;
        let goal = Goal::new(&spec.property, &spec.alphabet);
        let root_letter = spec.root_letter(&problem.language);
        let arena = TreeArena::new(&goal, &spec.alphabet, &spec.labels, root_letter);
        Some(Branches { spec, arena })
    }
}

impl CoverTask<'_> {
    /// The result of raising weights, which ignores the specification.
    pub fn least_weights(&self) -> &LeastWeights {
        self.iterated
            .get_or_init(|| least_weights(self.language, self.branching))
    }

    /// Whether there is a specification, and the system can still meet it after the root's letter.
    pub fn has_winning_root(&self) -> bool {
        self.branches
            .is_some_and(|branches| branches.arena.root.is_some())
    }
}

/// A certificate that is not yet checked, or why there is no tree.
#[derive(Clone)]
pub enum Coverage {
    Distribution(Vec<BigUint>),
    Ranking(Vec<Group>),
    NoTree(Argument),
}

portable!(enum Coverage { Distribution(; weights), Ranking(; groups), NoTree(; argument) });

impl PortfolioResult for Coverage {
    fn is_yes(&self) -> bool {
        !matches!(self, Coverage::NoTree(_))
    }
}
