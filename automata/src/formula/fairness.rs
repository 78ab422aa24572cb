//! Conditions on the letters that recur, each of which is enough to satisfy a formula.

use super::flat::{FlatFormula, Subformula};
use boundsynth_data::{Bdd, graph};
use rustc_hash::FxHashMap;

/// No subformula gets more conditions. Leaving some out is sound.
const MAX_CONDITIONS: usize = 32;

/// `F G lasting`, and `G F` of each recurring guard.
#[derive(Clone, PartialEq)]
pub struct Fairness {
    pub lasting: Bdd,
    pub recurring: Vec<Bdd>,
}

/// At which steps a subformula must hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Steps {
    All,
    AllButFinitelyMany,
    InfinitelyMany,
}

impl FlatFormula {
    /// Each word that meets one of them satisfies the formula.
    pub fn sufficient_fairness(&self) -> Vec<Fairness> {
        self.conditions(0, Steps::All, &mut FxHashMap::default())
    }

    fn conditions(
        &self,
        place: usize,
        steps: Steps,
        known: &mut FxHashMap<(usize, Steps), Vec<Fairness>>,
    ) -> Vec<Fairness> {
        if let Some(conditions) = known.get(&(place, steps)) {
            return conditions.clone();
        }
        let mut of = |part: usize, steps: Steps| self.conditions(part, steps, known);
        let lasting = |lasting: Bdd, recurring: Vec<Bdd>| vec![Fairness { lasting, recurring }];
        let unbroken = if steps == Steps::All {
            steps
        } else {
            Steps::AllButFinitelyMany
        };
        let mut conditions = match (&self.subformulas[place], steps) {
            (&Subformula::Guard(Bdd::TRUE), _) => lasting(Bdd::TRUE, Vec::new()),
            (Subformula::Guard(_), Steps::All) => Vec::new(),
            (&Subformula::Guard(guard), Steps::AllButFinitelyMany) => lasting(guard, Vec::new()),
            (&Subformula::Guard(guard), Steps::InfinitelyMany) => lasting(Bdd::TRUE, vec![guard]),
            (Subformula::Or(parts), _) => parts.iter().flat_map(|&part| of(part, steps)).collect(),
            (Subformula::And(parts), _) => {
                let all = lasting(Bdd::TRUE, Vec::new());
                parts
                    .iter()
                    .fold(all, |all, &part| both(&all, &of(part, unbroken)))
            }
            (&Subformula::Until(left, goal), _)
                if matches!(self.subformulas[left], Subformula::Guard(Bdd::TRUE)) =>
            {
                of(goal, Steps::InfinitelyMany)
            }
            (&(Subformula::Next(part) | Subformula::Until(_, part)), _) => of(part, steps),
            (&Subformula::Release(_, part), _) => of(part, unbroken),
        };
        conditions.truncate(MAX_CONDITIONS);
        known.entry((place, steps)).or_insert(conditions).clone()
    }
}

fn both(firsts: &[Fairness], seconds: &[Fairness]) -> Vec<Fairness> {
    let joint = graph::pairs(firsts, seconds).map(|(first, second)| Fairness {
        lasting: first.lasting & second.lasting,
        recurring: [&first.recurring[..], &second.recurring].concat(),
    });
    let can_hold = |own: &Fairness| {
        own.recurring.iter().all(|guard| guard.meets(own.lasting)) && !own.lasting.is_false()
    };
    joint.filter(can_hold).take(MAX_CONDITIONS).collect()
}
