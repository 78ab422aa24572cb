//! Distinct representatives, by augmenting paths (Kuhn).

use boundsynth_data::{Bdd, budget};
use rustc_hash::FxHashMap;

/// One item from each list, all different, and early ones where that is easy. The error has the
/// places of lists that have fewer items together than they are many (Hall's condition).
pub fn distinct_choices(lists: &[Vec<Bdd>]) -> Result<Vec<Bdd>, Vec<usize>> {
    let mut matching = Matching {
        lists,
        owners: FxHashMap::default(),
        visited: Vec::new(),
    };
    for list in 0..lists.len() {
        matching.visited.clear();
        if !matching.augment(list) {
            return Err(matching.visited);
        }
    }
    let mut chosen = vec![Bdd::FALSE; lists.len()];
    for (item, list) in matching.owners {
        chosen[list] = item;
    }
    Ok(chosen)
}

struct Matching<'a> {
    lists: &'a [Vec<Bdd>],
    owners: FxHashMap<Bdd, usize>,
    /// The lists that the present search for a path has met.
    visited: Vec<usize>,
}

impl Matching<'_> {
    /// Gives the list a free item, or one whose owner can move to another.
    fn augment(&mut self, list: usize) -> bool {
        budget::checkpoint();
        self.visited.push(list);
        let items = &self.lists[list];
        let free = items.iter().find(|item| !self.owners.contains_key(item));
        let found = free.or_else(|| {
            items.iter().find(|item| {
                let owner = self.owners[item];
                !self.visited.contains(&owner) && self.augment(owner)
            })
        });
        found.map(|&item| self.owners.insert(item, list)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_earlier_list_gives_way_or_the_crowded_ones_are_named() {
        let [a, b, c] = [0, 1, 2].map(Bdd::var);
        assert_eq!(distinct_choices(&[vec![a, b], vec![a]]), Ok(vec![b, a]));
        assert_eq!(
            distinct_choices(&[vec![a], vec![b, c], vec![a]]),
            Err(vec![2, 0])
        );
    }
}
