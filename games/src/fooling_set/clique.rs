//! A large clique by local search, with moves that add a vertex or swap one (compare Pullan and
//! Hoos, *Dynamic local search for the maximum clique problem*).

use boundsynth_data::budget::{self, Work};
use boundsynth_data::tuning;

/// The price of a move, for each vertex.
const MOVE: Work = Work::nanos(5);

/// The vertices in order. The graph is a symmetric matrix with a false diagonal.
pub fn large_clique(are_adjacent: &[Vec<bool>]) -> Vec<usize> {
    let size = are_adjacent.len();
    let degrees = Vec::from_iter(
        are_adjacent
            .iter()
            .map(|row| row.iter().filter(|&&edge| edge).count()),
    );
    let (mut clique, mut best): (Vec<usize>, _) = (Vec::new(), Vec::new());
    // For each vertex: the members that it is not adjacent to, and the move in which it last left.
    let mut conflicts = vec![0usize; size];
    let mut left_at = vec![0; size];
    let mut is_member = vec![false; size];
    for step in 1..=tuning::clique_moves() * size {
        budget::spend(MOVE * size);
        // A swap takes the vertex that has been out for longest, so that the search does not
        // circle.
        let rank = |&vertex: &usize| {
            let has_just_left = conflicts[vertex] > 0
                && left_at[vertex] > 0
                && left_at[vertex] + size / 8 + 1 >= step;
            (
                has_just_left,
                conflicts[vertex],
                left_at[vertex],
                size - degrees[vertex],
            )
        };
        let Some(entering) = (0..size)
            .filter(|&vertex| !is_member[vertex])
            .min_by_key(rank)
        else {
            break;
        };
        for leaving in clique.extract_if(.., |member| !are_adjacent[entering][*member]) {
            (is_member[leaving], left_at[leaving]) = (false, step);
            for (count, &is_adjacent) in conflicts.iter_mut().zip(&are_adjacent[leaving]) {
                *count -= usize::from(!is_adjacent);
            }
        }
        clique.push(entering);
        is_member[entering] = true;
        for (count, &is_adjacent) in conflicts.iter_mut().zip(&are_adjacent[entering]) {
            *count += usize::from(!is_adjacent);
        }
        if clique.len() > best.len() {
            best.clone_from(&clique);
        }
    }
    best.sort_unstable();
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_planted_clique_is_found_and_is_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut graph = vec![vec![false; 60]; 60];
        for (first, second) in
            (0..60).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            let is_edge = first % 4 == 0 && second % 4 == 0 || random.bool();
            (graph[first][second], graph[second][first]) = (is_edge, is_edge);
        }
        assert_eq!(large_clique(&graph), Vec::from_iter((0..60).step_by(4)));
    }
}
