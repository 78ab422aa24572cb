//! Zielonka's recursive algorithm for explicit parity games. It is the fastest on most, but
//! exponential on some, so it works on an allowance.

use super::parity_game::{ParityGame, Solution, favoured_by};
use boundsynth_data::{Player, budget};
use std::cmp::Reverse;

/// The winner of each vertex, and where they go from it if it is their own.
pub struct Division {
    pub winners: Vec<Player>,
    pub choices: Vec<usize>,
}

impl From<Division> for Solution {
    fn from(Division { winners, choices }: Division) -> Solution {
        let winner = winners[0];
        Solution { winner, choices }
    }
}

/// `None` if it would have to attract more than `allowance` vertices.
pub fn divide(game: &ParityGame, allowance: usize) -> Option<Division> {
    let size = game.vertices.len();
    let mut vertices = Vec::from_iter(0..size);
    vertices.sort_by_key(|&vertex| Reverse(game.vertices[vertex].priority));
    let mut solver = Solver {
        game,
        in_subgame: vec![true; size],
        ways_out: vec![WaysOut::default(); size],
        attractions: 0,
        winners: vec![Player::System; size],
        choices: vec![0; size],
        allowance,
    };
    solver.solve_subgame(vertices)?;
    Some(Division {
        winners: solver.winners,
        choices: solver.choices,
    })
}

/// How many more of its successors must be attracted before a vertex is, in the attraction with
/// this number.
#[derive(Clone, Copy, Default)]
struct WaysOut {
    attraction: usize,
    count: usize,
}

struct Solver<'a> {
    game: &'a ParityGame,
    in_subgame: Vec<bool>,
    ways_out: Vec<WaysOut>,
    attractions: usize,
    /// These two hold for each vertex the result of the last subgame that had it.
    winners: Vec<Player>,
    choices: Vec<usize>,
    allowance: usize,
}

impl Solver<'_> {
    /// Gives the player these vertices and all that they attract in the subgame, and takes them out
    /// of it.
    fn remove_attractor(&mut self, player: Player, mut members: Vec<usize>) -> Option<Vec<usize>> {
        budget::checkpoint();
        self.attractions += 1;
        let attraction = self.attractions;
        for &vertex in &members {
            self.ways_out[vertex] = WaysOut {
                attraction,
                count: 0,
            }
        }
        let mut done = 0;
        while let Some(&target) = members.get(done) {
            done += 1;
            for &source in self.game.predecessors[target]
                .iter()
                .filter(|&&source| self.in_subgame[source])
            {
                let vertex = &self.game.vertices[source];
                let ways_out = &mut self.ways_out[source];
                if ways_out.attraction != attraction {
                    let all = || {
                        vertex
                            .successors
                            .iter()
                            .filter(|&&next| self.in_subgame[next])
                            .count()
                    };
                    *ways_out = WaysOut {
                        attraction,
                        count: if vertex.owner == player { 1 } else { all() },
                    };
                }
                if ways_out.count == 1 {
                    self.choices[source] = target;
                    members.push(source);
                }
                ways_out.count = ways_out.count.saturating_sub(1);
            }
        }
        for &vertex in &members {
            self.in_subgame[vertex] = false;
            self.winners[vertex] = player;
        }
        self.allowance = self.allowance.checked_sub(members.len())?;
        Some(members)
    }

    /// The vertices come by falling priority.
    fn solve_subgame(&mut self, mut vertices: Vec<usize>) -> Option<()> {
        let mut lost = Vec::new();
        while let Some(&top) = vertices.first() {
            let player = favoured_by(self.game.vertices[top].priority);
            let heads = vertices
                .iter()
                .take_while(|&&vertex| favoured_by(self.game.vertices[vertex].priority) == player);
            let heads: Vec<usize> = heads.copied().collect();
            let attractor = self.remove_attractor(player, heads.clone())?;
            self.solve_subgame(
                vertices
                    .iter()
                    .copied()
                    .filter(|&vertex| self.in_subgame[vertex])
                    .collect(),
            )?;
            for vertex in attractor {
                self.in_subgame[vertex] = true;
            }

            // The player cannot leave the smaller subgame, so what the opponent wins there stays
            // won. If that attracts nothing more, the rest is the player's, who need only stay in
            // it after a head.
            let opponents: Vec<usize> = vertices
                .iter()
                .copied()
                .filter(|&vertex| self.winners[vertex] != player)
                .collect();
            let before = opponents.len();
            let removed = self.remove_attractor(player.opponent(), opponents)?;
            let has_grown = removed.len() > before;
            lost.extend(removed);
            if !has_grown {
                for head in heads {
                    self.stay_in_subgame(head);
                }
                break;
            }
            vertices.retain(|&vertex| self.in_subgame[vertex]);
        }
        for vertex in lost {
            self.in_subgame[vertex] = true;
        }
        Some(())
    }

    fn stay_in_subgame(&mut self, vertex: usize) {
        let inside = self.game.vertices[vertex]
            .successors
            .iter()
            .find(|&&next| self.in_subgame[next]);
        self.choices[vertex] = *inside.expect("a subgame has no dead end");
    }
}
