//! Hands the children of a group's nodes to its successors, where a successor may take only some
//! directions. This is a transportation problem, solved by augmenting paths (Ford and Fulkerson).

use boundsynth_data::budget::{self, Work};
use num_bigint::BigUint;
use num_traits::Zero;
use std::collections::VecDeque;

/// The price of looking at one direction of one demand.
const LOOK: Work = Work::nanos(20);

/// A successor needs so many children, in these directions.
pub struct Demand<'a> {
    pub amount: &'a BigUint,
    pub directions: &'a [usize],
}

/// The children that each demand gets in each direction.
pub type Amounts = Vec<Vec<BigUint>>;

/// Each direction has `supply` children. If they do not suffice, the error lists demands that
/// together need more than their directions have; by Hall's theorem there are such.
pub fn transport(
    demands: &[Demand],
    directions: usize,
    supply: &BigUint,
) -> Result<Amounts, Vec<usize>> {
    let mut network = Network {
        demands,
        amounts: vec![vec![BigUint::ZERO; directions]; demands.len()],
        spare: vec![supply.clone(); directions],
    };
    for (place, demand) in demands.iter().enumerate() {
        let mut lacking = demand.amount.clone();
        while !lacking.is_zero() {
            let path = network.augmenting_path(place)?;
            lacking -= network.augment(&path, &lacking);
        }
    }
    Ok(network.amounts)
}

struct Network<'a> {
    demands: &'a [Demand<'a>],
    amounts: Amounts,
    /// The children of each direction that nobody has.
    spare: Vec<BigUint>,
}

/// A demand takes more of a direction. The next hop of a path gives as much of that up.
#[derive(Clone, Copy)]
struct Hop {
    demand: usize,
    direction: usize,
}

impl Network<'_> {
    /// A shortest path to a direction with spare children. Otherwise the demands that the search
    /// has met: they alone use up all their directions.
    fn augmenting_path(&self, start: usize) -> Result<Vec<Hop>, Vec<usize>> {
        let mut hop_before: Vec<Option<Hop>> = vec![None; self.demands.len()];
        let mut is_tried = vec![false; self.spare.len()];
        let mut met = vec![start];
        let mut queue = VecDeque::from([start]);
        while let Some(demand) = queue.pop_front() {
            for &direction in self.demands[demand].directions {
                budget::spend(LOOK);
                let hop = Hop { demand, direction };
                if !self.spare[direction].is_zero() {
                    let backwards = std::iter::successors(Some(hop), |hop| hop_before[hop.demand]);
                    let mut path = Vec::from_iter(backwards);
                    path.reverse();
                    return Ok(path);
                }
                if std::mem::replace(&mut is_tried[direction], true) {
                    continue;
                }
                budget::spend(LOOK * self.demands.len());
                for (holder, held) in self.amounts.iter().enumerate() {
                    if holder != start && hop_before[holder].is_none() && !held[direction].is_zero()
                    {
                        hop_before[holder] = Some(hop);
                        met.push(holder);
                        queue.push_back(holder);
                    }
                }
            }
        }
        Err(met)
    }

    /// Moves as many children along the path as it allows, and returns how many.
    fn augment(&mut self, path: &[Hop], wanted: &BigUint) -> BigUint {
        let last = path[path.len() - 1].direction;
        let held = path
            .windows(2)
            .map(|pair| &self.amounts[pair[1].demand][pair[0].direction]);
        let moved = held.fold(wanted.min(&self.spare[last]), Ord::min).clone();
        self.spare[last] -= &moved;
        for hop in path {
            self.amounts[hop.demand][hop.direction] += &moved;
        }
        for pair in path.windows(2) {
            self.amounts[pair[1].demand][pair[0].direction] -= &moved;
        }
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn it_meets_all_demands_or_names_some_that_break_halls_condition() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut met = 0;
        for _ in 0..2000 {
            let supply = BigUint::from(random.u8(1..9));
            let drawn = Vec::from_iter((0..5).map(|_| {
                let directions = Vec::from_iter((0..4).filter(|_| random.u8(..5) < 3));
                (BigUint::from(random.u8(1..6)), directions)
            }));
            let demands = Vec::from_iter(
                drawn
                    .iter()
                    .map(|(amount, directions)| Demand { amount, directions }),
            );
            match transport(&demands, 4, &supply) {
                Ok(amounts) => {
                    for (demand, got) in demands.iter().zip(&amounts) {
                        let usable = demand.directions.iter().map(|&direction| &got[direction]);
                        assert_eq!(usable.sum::<BigUint>(), *demand.amount);
                    }
                    for direction in 0..4 {
                        assert!(
                            amounts.iter().map(|got| &got[direction]).sum::<BigUint>() <= supply
                        );
                    }
                    met += 1;
                }
                Err(crowded) => {
                    let crowd = || crowded.iter().map(|&place| &demands[place]);
                    let directions = BTreeSet::from_iter(crowd().flat_map(|own| own.directions));
                    let needed: BigUint = crowd().map(|own| own.amount).sum();
                    assert!(needed > &supply * directions.len());
                }
            }
        }
        assert!((500..1500).contains(&met), "{met}");
    }
}
