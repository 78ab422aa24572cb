//! Random coverability problems, and brute force for them down to a depth.

use crate::automaton::{Automaton, Edge};
use crate::case::Case;
use crate::fault::{Fault, require};
use crate::language::Language;
use crate::setups::{Setups, Witness};
use boundsynth::{Answer, Coverability, Input, Specification, Verdict};
use fastrand::Rng;

/// Brute force under a specification tries all trees down to this depth.
const TREE_DEPTH: usize = 3;

/// Without a specification, nodes are counted down to this depth.
const COUNTING_DEPTH: usize = 7;

#[derive(Clone)]
pub struct CoverCase {
    language: Language,
    branching: usize,
    /// Over the input `i` and the output `o`, which is the label.
    spec: Option<Automaton>,
}

impl CoverCase {
    fn question(&self) -> Coverability {
        let mut files = self
            .files()
            .into_iter()
            .map(|(name, text)| Input::from_text(name, &text));
        let mut question = Coverability::new(files.next().expect("there is a language"));
        question.specification = files.next().map(Specification::new);
        if self.spec.is_some() {
            question.memory = Some(2);
        } else {
            question.branching = Some(self.branching);
        }
        question
    }

    fn has_word_below(&self, states: &[usize], depth: usize) -> bool {
        let mut successors = self.language.successors(states).into_values();
        successors.any(|next| depth == 0 || self.has_word_below(&next, depth - 1))
    }

    /// "No" if the short words have no tree, and "yes" if they have one and are all the words.
    fn by_brute_force(&self) -> Option<bool> {
        let (has_tree, depth) = match &self.spec {
            None => (self.needed_nodes(&[0], COUNTING_DEPTH) == 1, COUNTING_DEPTH),
            Some(spec) => (Trees::new(&self.language, spec).exist(), TREE_DEPTH),
        };
        (!has_tree || !self.has_word_below(&[0], depth)).then_some(has_tree)
    }

    fn needed_nodes(&self, states: &[usize], depth: usize) -> usize {
        let successors = self
            .language
            .successors(states)
            .into_values()
            .filter(|_| depth > 0);
        let children: usize = successors
            .map(|next| self.needed_nodes(&next, depth - 1))
            .sum();
        children.div_ceil(self.branching).max(1)
    }
}

/// The trees with two directions and two labels whose branches a Büchi automaton accepts.
struct Trees<'a> {
    language: &'a Language,
    spec: &'a Automaton,
    is_winning: Vec<bool>,
}

impl<'a> Trees<'a> {
    /// Solves the Büchi game by its nested fixpoint.
    fn new(language: &'a Language, spec: &'a Automaton) -> Self {
        let mut is_winning = vec![true; spec.states];
        for _ in 0..=spec.states {
            let mut is_near = vec![false; spec.states];
            for _ in 0..=spec.states {
                let helps =
                    |edge: &Edge| is_near[edge.to] || edge.marks & 1 == 1 && is_winning[edge.to];
                let answers = |state, direction| {
                    spec.edges.iter().any(|edge| {
                        edge.from == state && edge.letter & 1 == direction && helps(edge)
                    })
                };
                is_near = (0..spec.states)
                    .map(|state| answers(state, 0) && answers(state, 1))
                    .collect();
            }
            is_winning = is_near;
        }
        Trees {
            language,
            spec,
            is_winning,
        }
    }

    fn step(&self, state: usize, direction: usize, label: usize) -> Option<usize> {
        let mut edges = self.spec.edges.iter();
        let edge =
            edges.find(|edge| edge.from == state && edge.letter == direction | label << 1)?;
        self.is_winning[edge.to].then_some(edge.to)
    }

    fn exist(&self) -> bool {
        let root = self.step(0, 0, self.language.labels[0]);
        root.is_some_and(|root| self.cover(&[0], &[root], TREE_DEPTH))
    }

    /// Whether nodes in these automaton states can cover all that follows the language's states.
    fn cover(&self, states: &[usize], nodes: &[usize], depth: usize) -> bool {
        if nodes.is_empty() || depth == 0 {
            return !nodes.is_empty();
        }
        let successors = self.language.successors(states);
        // A child that cannot have the label that is tried for it is filler.
        (0..1 << (2 * nodes.len())).any(|labelling: usize| {
            successors.iter().all(|(&label, next)| {
                let labelled = (0..2 * nodes.len()).filter(|child| labelling >> child & 1 == label);
                let children =
                    labelled.filter_map(|child| self.step(nodes[child / 2], child % 2, label));
                self.cover(next, &Vec::from_iter(children), depth - 1)
            })
        })
    }
}

impl Case for CoverCase {
    fn random(random: &mut Rng) -> Self {
        let spec = random
            .bool()
            .then(|| Automaton::deterministic_buchi(random, 2));
        let (language, branching) = match spec {
            Some(_) => (Language::random(random, 2, 4), 2),
            None => (Language::random(random, 4, 7), random.usize(1..4)),
        };
        CoverCase {
            language,
            branching,
            spec,
        }
    }

    fn examine(&self, setups: &Setups) -> Result<(), Fault> {
        let answers = setups.agreeing(Witness::Tree, |options| self.question().solve(options))?;
        let Some(verdict) = answers.first().map(Answer::verdict) else {
            return Ok(());
        };
        let is_coverable = verdict == Verdict::Coverable;
        require(self.by_brute_force() != Some(!is_coverable), || {
            format!("{verdict}, but not by brute force")
        })?;
        if !is_coverable {
            return Ok(());
        }
        let wider = CoverCase {
            branching: self.branching + 1,
            spec: None,
            ..self.clone()
        };
        let fewer_words = self.language.simpler().take(2).map(|language| CoverCase {
            language,
            ..self.clone()
        });
        for easier in fewer_words.chain([wider]) {
            let truth = setups.truth(|options| easier.question().solve(options))?;
            require(truth != Some(false), || {
                format!("an easier problem is uncoverable: {:?}", easier.files())
            })?;
        }
        Ok(())
    }

    fn simpler(&self) -> Vec<Self> {
        let languages = self.language.simpler().map(|language| CoverCase {
            language,
            ..self.clone()
        });
        let specs = self.spec.iter().flat_map(Automaton::simpler);
        languages
            .chain(specs.map(|spec| CoverCase {
                spec: Some(spec),
                ..self.clone()
            }))
            .collect()
    }

    fn files(&self) -> Vec<(&'static str, String)> {
        let Some(spec) = &self.spec else {
            return vec![(
                "language.toml",
                self.language.toml(|label| format!("l{label}")),
            )];
        };
        vec![
            (
                "language.toml",
                self.language.toml(|label| ["!o", "o"][label].into()),
            ),
            ("spec.hoa", spec.hoa(&["i".into(), "o".into()], 1)),
        ]
    }

    fn command(&self) -> String {
        match self.spec {
            Some(_) => "boundsynth cover language.toml --spec spec.hoa --memory 2".into(),
            None => format!(
                "boundsynth cover language.toml --branching {}",
                self.branching
            ),
        }
    }
}
