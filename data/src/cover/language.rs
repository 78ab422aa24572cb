//! Prefix-closed regular languages to cover.

use crate::graph::{self, Numbering};
use crate::{Bdd, budget};

/// Determinization stops when its subsets have this many members in all.
pub const MAX_DETERMINIZED: usize = 5_000_000;

/// The label sequences of the paths from state 0.
#[derive(Clone, Debug, Default)]
pub struct Language {
    /// The name of each label.
    pub labels: Vec<String>,
    /// For each state, its name, the number of its label, and its successors.
    pub names: Vec<String>,
    pub label: Vec<usize>,
    pub next: Vec<Vec<usize>>,
}

impl Language {
    pub fn states(&self) -> usize {
        self.label.len()
    }

    /// The same words, with all states reachable, in breadth-first order, and no two successors of
    /// one label. `None` stands for more than [`MAX_DETERMINIZED`].
    pub fn determinized(&self) -> Option<Language> {
        let mut subsets = Numbering::starting_with(vec![0]);
        let mut size = 0;
        let next = subsets.explore(|subset: Vec<usize>, subsets| {
            size += subset.len();
            if size > MAX_DETERMINIZED {
                return Vec::new();
            }
            let successors = self.successors_by_label(&subset);
            successors
                .into_iter()
                .map(|successor| subsets.number(successor))
                .collect()
        });
        let name = |subset: &Vec<usize>| {
            let members: Vec<&str> = subset
                .iter()
                .map(|&state| self.names[state].as_str())
                .collect();
            members.join("+")
        };
        (size <= MAX_DETERMINIZED).then(|| Language {
            labels: self.labels.clone(),
            names: subsets.iter().map(name).collect(),
            label: subsets.iter().map(|subset| self.label[subset[0]]).collect(),
            next,
        })
    }

    fn successors_by_label(&self, states: &[usize]) -> Vec<Vec<usize>> {
        let mut successors: Vec<usize> = states
            .iter()
            .flat_map(|&state| &self.next[state])
            .copied()
            .collect();
        successors.sort_unstable_by_key(|&state| (self.label[state], state));
        successors.dedup();
        let same_label = |&first: &usize, &second: &usize| self.label[first] == self.label[second];
        successors
            .chunk_by(same_label)
            .map(<[usize]>::to_vec)
            .collect()
    }

    /// The language with one more letter in front, whose label means nothing.
    pub fn below_new_root(&self) -> Language {
        let mut lowered = self.clone();
        for state in lowered.next.iter_mut().flatten() {
            *state += 1;
        }
        lowered.names.insert(0, "root".into());
        lowered.label.insert(0, 0);
        lowered.next.insert(0, vec![1]);
        lowered
    }

    /// The language without its first letter. State 1 must be the only successor of state 0, to
    /// which nothing leads.
    pub fn without_root(mut self) -> Language {
        self.names.remove(0);
        self.label.remove(0);
        self.next.remove(0);
        for state in self.next.iter_mut().flatten() {
            *state -= 1;
        }
        self
    }

    /// The length of the shortest path to each state of a determinized language.
    pub fn distances(&self) -> Vec<usize> {
        let mut distance = vec![usize::MAX; self.states()];
        distance[0] = 0;
        for state in 0..self.states() {
            for &next in &self.next[state] {
                distance[next] = distance[next].min(distance[state] + 1);
            }
        }
        distance
    }

    /// The labels along a shortest path to the state.
    pub fn word_to(&self, state: usize) -> Vec<usize> {
        let path = graph::shortest_path(
            0,
            |at| self.next[at].iter().map(|&next| ((), next)),
            |(), at| at == state,
        );
        let states = path
            .filter(|_| state != 0)
            .into_iter()
            .flatten()
            .map(|((), state)| state);
        [0].into_iter()
            .chain(states)
            .map(|state| self.label[state])
            .collect()
    }

    /// The words of at most `depth` + 1 letters, each with a state of its own.
    pub fn unrolled(&self, depth: usize, limit: usize) -> Language {
        let mut tree = Language {
            labels: self.labels.clone(),
            ..Language::default()
        };
        let mut nodes = vec![(0, 0)];
        while let Some(&(state, level)) = nodes.get(tree.states()) {
            budget::within(nodes.len(), limit, "words to unroll the language");
            let first = nodes.len();
            nodes.extend(
                self.next[state]
                    .iter()
                    .filter(|_| level < depth)
                    .map(|&next| (next, level + 1)),
            );
            tree.names.push(self.names[state].clone());
            tree.label.push(self.label[state]);
            tree.next.push((first..nodes.len()).collect());
        }
        tree
    }

    pub fn spell(&self, word: &[usize]) -> Vec<String> {
        word.iter()
            .map(|&label| self.labels[label].clone())
            .collect()
    }
}

/// A language over the outputs of a specification.
#[derive(Clone, Debug)]
pub struct OutputLanguage {
    /// Its state 0 stands before the first letter, since words may start with different ones.
    pub language: Language,
    /// The outputs that each label stands for.
    pub outputs: Vec<Bdd>,
}

crate::shareable!(OutputLanguage { outputs; language });

impl OutputLanguage {
    /// For a language whose words all start with the label of its state 0.
    pub fn from_root(language: &Language, outputs: Vec<Bdd>) -> OutputLanguage {
        OutputLanguage {
            language: language.below_new_root(),
            outputs,
        }
    }

    /// The language in which any outputs follow each word that had no continuation.
    pub fn endless(&self) -> OutputLanguage {
        let OutputLanguage {
            mut language,
            mut outputs,
        } = self.clone();
        let rest = language.states();
        language.names.push("rest".into());
        language.label.push(outputs.len());
        language.next.push(Vec::new());
        language.labels.push("*".into());
        outputs.push(Bdd::TRUE);
        for next in language.next.iter_mut().filter(|next| next.is_empty()) {
            next.push(rest);
        }
        OutputLanguage { language, outputs }
    }

    /// The states of the first letters.
    pub fn firsts(&self) -> &[usize] {
        &self.language.next[0]
    }
}
