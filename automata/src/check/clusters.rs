//! A conjunction kept in parts over few signals each. As one BDD, with the signals above the tableau's marks, it can
//! be exponential in the number of obligations.

use crate::graph::Numbering;
use crate::{Bdd, Var};

const MAX_SIGNALS: usize = 10;

/// Each part, with the cube of the signals that no later part tests.
pub struct Clusters(Vec<(Bdd, Bdd)>);

impl Clusters {
    /// Each conjunct comes with its signals, which are all in the cube `signals`.
    pub fn new(mut conjuncts: Vec<(Bdd, &[Var])>, signals: Bdd) -> Clusters {
        // A wide conjunct late in the order would keep all its signals from being quantified early.
        conjuncts.sort_by_key(|(_, own)| own.len() <= MAX_SIGNALS);
        let mut groups = vec![(Vec::new(), Numbering::<Var>::default())];
        for (conjunct, own) in conjuncts {
            let with_own =
                |known: &Numbering<Var>| known.len() + own.iter().filter(|var| known.find(var).is_none()).count();
            let fits = |known: &Numbering<Var>| with_own(known) <= MAX_SIGNALS.max(own.len());
            let place = groups.iter().position(|group| fits(&group.1)).unwrap_or(groups.len());
            groups.resize_with(groups.len().max(place + 1), Default::default);
            groups[place].0.push(conjunct);
            own.iter().for_each(|&var| _ = groups[place].1.number(var));
        }
        let (mut clusters, mut done) = (Vec::new(), signals);
        for (conjuncts, own) in groups.into_iter().rev() {
            clusters.push((Bdd::all(conjuncts), done));
            done = done.exists(Bdd::of_vars(&own));
        }
        clusters.reverse();
        Clusters(clusters)
    }

    /// What the conjunction demands of the other variables on some of these letters.
    pub fn on(&self, letters: Bdd) -> Bdd {
        self.0.iter().fold(letters, |so_far, &(part, done)| so_far.and_exists(part, done))
    }

    pub fn parts(&self) -> impl Iterator<Item = Bdd> {
        self.0.iter().map(|cluster| cluster.0)
    }
}
