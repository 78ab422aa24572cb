//! Parity games as lists of vertices.

use boundsynth_data::Player;

/// The system wins a play if the greatest priority that recurs is even.
pub struct Vertex {
    pub owner: Player,
    pub priority: u32,
    /// At least one, each once.
    pub successors: Vec<usize>,
}

/// The winners, with a positional strategy for each.
pub struct Solution {
    /// For each vertex that was decided.
    pub winners: Vec<Option<Player>>,
    /// For each vertex that its owner wins, where to go.
    pub choices: Vec<usize>,
}

/// Plays start in vertex 0.
pub struct ParityGame {
    pub vertices: Vec<Vertex>,
    pub predecessors: Vec<Vec<usize>>,
}

impl ParityGame {
    pub fn new(vertices: Vec<Vertex>) -> ParityGame {
        let mut predecessors = vec![Vec::new(); vertices.len()];
        for (source, vertex) in vertices.iter().enumerate() {
            for &target in &vertex.successors {
                predecessors[target].push(source);
            }
        }
        ParityGame {
            vertices,
            predecessors,
        }
    }
}

pub fn favoured_by(priority: u32) -> Player {
    if priority.is_multiple_of(2) {
        Player::System
    } else {
        Player::Environment
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::explicit::tangle_learning;
    use crate::solve::zielonka::Extent;
    use boundsynth_data::graph;

    /// A positional strategy wins exactly if no cycle that it allows has a greatest priority of the
    /// opponent.
    fn is_winning(vertices: &[Vertex], solution: &Solution, start: usize) -> bool {
        let winner = solution.winners[start].expect("it was decided");
        let moves = |vertex: usize| match &vertices[vertex] {
            Vertex { owner, .. } if *owner == winner => vec![solution.choices[vertex]],
            Vertex { successors, .. } => successors.clone(),
        };
        let mut reached = graph::Numbering::starting_with(start);
        reached.explore(|vertex, reached| reached.extend(moves(vertex)));
        reached.iter().all(|&top| {
            let priority = vertices[top].priority;
            let lower = |vertex| {
                moves(vertex)
                    .into_iter()
                    .filter(|&next| vertices[next].priority <= priority)
            };
            let cycle = graph::shortest_path(
                top,
                |vertex| lower(vertex).map(|next| ((), next)),
                |(), next| next == top,
            );
            let is_legal = moves(top)
                .iter()
                .all(|next| vertices[top].successors.contains(next));
            is_legal && (favoured_by(priority) == winner || cycle.is_none())
        })
    }

    #[test]
    fn the_winner_of_a_random_game_has_a_winning_strategy() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut system_wins = 0;
        for size in (1..60).cycle().take(6000) {
            let priorities = random.u32(1..=size as u32);
            let vertex = |_| {
                let successors: graph::Numbering<usize> = (0..random.usize(1..4))
                    .map(|_| random.usize(..size))
                    .collect();
                let owner = if random.bool() {
                    Player::System
                } else {
                    Player::Environment
                };
                Vertex {
                    owner,
                    priority: random.u32(..=priorities),
                    successors: successors.into_items(),
                }
            };
            let vertices: Vec<Vertex> = (0..size).map(vertex).collect();
            let game = ParityGame::new(vertices);
            let solution = tangle_learning::solve(&game, Extent::InitialState);
            assert!(is_winning(&game.vertices, &solution, 0));
            system_wins += usize::from(solution.winners[0] == Some(Player::System));
            let solution = tangle_learning::solve(&game, Extent::AllStates);
            assert!(solution.winners.iter().all(Option::is_some));
            assert!(is_winning(&game.vertices, &solution, random.usize(..size)));
        }
        assert!((2000..4000).contains(&system_wins));
    }
}
