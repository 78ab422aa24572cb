//! The questions with all their texts read.

use super::bounds::Bounds;
use super::clauses::Clauses;
use boundsynth_checker::Checker;
use boundsynth_data::cover::Language;
use boundsynth_data::{Alphabet, Bdd, Hints, Labelling, Player, Property, Trace};

/// A specification, whatever its format was.
pub struct Spec {
    pub alphabet: Alphabet,
    pub property: Property,
    pub clauses: Clauses,
    /// The examples that the file itself gives, if it is one that can.
    pub traces: Option<Vec<Trace>>,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

/// A synthesis problem. The checker judges a witness by this alone.
pub struct Problem {
    pub alphabet: Alphabet,
    pub property: Property,
    pub bounds: Bounds,
    pub state_labelled: bool,
    pub minimize: bool,
    pub hints: Hints,
    /// Whether any file was meant to give traces, even if it has none.
    pub has_examples: bool,
    /// What the user should know about how the files were read.
    pub notes: Vec<String>,
    /// These three lead back to the text, for explanations. The first of the traces may stand in the
    /// specification's file.
    pub clauses: Clauses,
    pub given_edges: Vec<GivenEdge>,
    pub traces_in_specification: usize,
}

boundsynth_data::shareable!(Problem {
    property, hints, given_edges;
    alphabet, bounds, state_labelled, minimize, has_examples, notes, clauses, traces_in_specification
});

/// An edge of a machine as its file lists it.
#[derive(Clone)]
pub struct GivenEdge {
    pub from: usize,
    pub moves: Bdd,
    pub target: usize,
    pub span: std::ops::Range<usize>,
}

boundsynth_data::shareable!(GivenEdge { moves; from, target, span });

impl Problem {
    /// Without bounds, hints or text.
    pub fn plain(alphabet: Alphabet, property: Property) -> Problem {
        Problem {
            alphabet,
            property,
            bounds: Bounds::default(),
            state_labelled: false,
            minimize: false,
            hints: Hints::default(),
            has_examples: false,
            notes: Vec::new(),
            clauses: Clauses::default(),
            given_edges: Vec::new(),
            traces_in_specification: 0,
        }
    }

    /// Whether only the plays of a strategy matter, and not its states.
    pub fn is_about_plays(&self) -> bool {
        !self.bounds.any_is_finite()
            && !self.hints.constrain_structure()
            && !self.minimize
            && !self.state_labelled
    }

    /// The judge of all witnesses for it.
    pub fn checker(&self) -> Checker<'_> {
        Checker {
            alphabet: &self.alphabet,
            property: &self.property,
            hints: &self.hints,
            state_labelled: self.state_labelled,
        }
    }

    pub fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
    }
}

/// A coverability problem.
pub struct CoverProblem {
    /// Determinized.
    pub language: Language,
    pub spec: Option<BranchSpec>,
    pub branching: Option<usize>,
    /// The most slots of a weight-ranking.
    pub memory: Option<usize>,
    /// How much of the tree to show.
    pub depth: Option<usize>,
}

/// A specification that every branch of a tree must meet. Its inputs are the directions.
pub struct BranchSpec {
    /// The environment moves first, since the label of a node may depend on its direction.
    pub alphabet: Alphabet,
    pub property: Property,
    /// The output letter of each of the language's labels.
    pub labels: Vec<Bdd>,
    pub root_input: Bdd,
}

boundsynth_data::shareable!(BranchSpec { property, labels, root_input; alphabet });

impl BranchSpec {
    /// What each branch must be like, as a problem of its own.
    pub fn as_problem(&self) -> Problem {
        Problem::plain(self.alphabet.clone(), self.property.clone())
    }

    /// The first letter of every branch.
    pub fn root_letter(&self, language: &Language) -> Bdd {
        self.root_input & self.labels[language.label[0]]
    }
}
