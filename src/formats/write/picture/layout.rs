//! Places a graph in rows (Sugiyama, Tagawa and Toda, *Methods for visual understanding of
//! hierarchical system structures*).
//!
//! Nodes stand in the even rows, and labels in the odd ones. An
//! arrow has a slot in each row that it passes, and bends only between rows. So no arrow or label can
//! cross a label or a node.

use boundsynth_data::budget::{self, Work};
use std::collections::VecDeque;

const GAP_IN_ROW: f64 = 14.0;
const LEAST_GAP_BETWEEN_ROWS: f64 = 30.0;
/// Rows move apart so that arrows between them rise by about this share of their way.
const LEAST_SLOPE: f64 = 0.13;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// A place in a row. Its arrows meet it in the middle, and `beside` is kept free to its right.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub size: Size,
    pub beside: Size,
    pub row: usize,
    /// Of its centre.
    pub x: f64,
    pub y: f64,
}

/// Between two different nodes.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

/// The slots that an arrow passes, with those of its two nodes.
pub struct Route {
    pub slots: Vec<usize>,
    pub label: usize,
}

pub struct Layout {
    /// The nodes come first.
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    pub row_heights: Vec<f64>,
    pub size: Size,
}

struct Rows {
    slots: Vec<Slot>,
    /// The slots that share a piece of an arrow with each.
    neighbours: Vec<Vec<usize>>,
    /// From left to right.
    rows: Vec<Vec<usize>>,
}

/// Takes the layering with the fewer crossings.
pub fn layout(nodes: Vec<Slot>, arrows: &[Arrow]) -> Layout {
    let distances = distances(nodes.len(), arrows);
    let stretched = without_level_arrows(&distances, arrows);
    let [compact, tall] = [distances, stretched].map(|levels| ordered(&nodes, arrows, levels));
    let (mut rows, routes, _) = std::cmp::min_by_key(compact, tall, |&(_, _, crossings)| crossings);
    let width = rows.place_across();
    let (row_heights, height) = rows.place_down();
    Layout {
        slots: rows.slots,
        routes,
        row_heights,
        size: Size { width, height },
    }
}

/// The rows for nodes on these levels, with the routes and the number of their crossings.
fn ordered(nodes: &[Slot], arrows: &[Arrow], levels: Vec<usize>) -> (Rows, Vec<Route>, usize) {
    let mut slots = nodes.to_vec();
    for (node, level) in slots.iter_mut().zip(levels) {
        node.row = 2 * level;
    }
    let routes = Vec::from_iter(arrows.iter().map(|arrow| route(arrow, &mut slots)));
    let mut rows = Rows::new(slots, &routes);
    let crossings = rows.reduce_crossings();
    (rows, routes, crossings)
}

/// Longest-path layering: in the order of their distances, each node goes below all its neighbours so far.
fn without_level_arrows(distances: &[usize], arrows: &[Arrow]) -> Vec<usize> {
    let place = |node: usize| (distances[node], node);
    let mut downwards = Vec::from_iter(arrows.iter().map(|&Arrow { from, to, .. }| {
        if place(from) < place(to) {
            (from, to)
        } else {
            (to, from)
        }
    }));
    downwards.sort_by_key(|&(upper, _)| place(upper));
    let mut levels = vec![0; distances.len()];
    for (upper, lower) in downwards {
        levels[lower] = levels[lower].max(levels[upper] + 1);
    }
    levels
}

/// From the first node; what that does not reach starts anew.
fn distances(nodes: usize, arrows: &[Arrow]) -> Vec<usize> {
    let mut targets = vec![Vec::new(); nodes];
    for arrow in arrows {
        targets[arrow.from].push(arrow.to);
    }
    let mut distances = vec![None; nodes];
    for root in 0..nodes {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            if distances[node].is_none() {
                distances[node] = Some(distance);
                queue.extend(targets[node].iter().map(|&target| (target, distance + 1)));
            }
        }
    }
    distances.into_iter().flatten().collect()
}

/// The label is next to the source. An arrow within one row dips into the row below.
fn route(arrow: &Arrow, slots: &mut Vec<Slot>) -> Route {
    let (from, to) = (slots[arrow.from].row, slots[arrow.to].row);
    let passed: Vec<usize> = match from.cmp(&to) {
        std::cmp::Ordering::Less => (from + 1..to).collect(),
        std::cmp::Ordering::Equal => vec![from + 1],
        std::cmp::Ordering::Greater => (to + 1..from).rev().collect(),
    };
    let label = slots.len();
    slots.extend(passed.into_iter().map(|row| Slot {
        row,
        ..Slot::default()
    }));
    slots[label].size = arrow.label;
    Route {
        slots: [arrow.from]
            .into_iter()
            .chain(label..slots.len())
            .chain([arrow.to])
            .collect(),
        label,
    }
}

impl Rows {
    fn new(slots: Vec<Slot>, routes: &[Route]) -> Rows {
        let mut neighbours = vec![Vec::new(); slots.len()];
        for pair in routes.iter().flat_map(|route| route.slots.windows(2)) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
        let mut rows = vec![Vec::new(); slots.iter().map(|slot| slot.row + 1).max().unwrap_or(0)];
        for (number, slot) in slots.iter().enumerate() {
            rows[slot.row].push(number);
        }
        Rows {
            slots,
            neighbours,
            rows,
        }
    }

    /// The mean place of the slot's neighbours in these rows, or else its own.
    fn pull(&self, slot: usize, counts: impl Fn(usize) -> bool) -> f64 {
        budget::spend(Work::nanos(20) * (1 + self.neighbours[slot].len()));
        let others = self.neighbours[slot]
            .iter()
            .map(|&other| &self.slots[other]);
        let places = Vec::from_iter(
            others
                .filter(|other| counts(other.row))
                .map(|other| other.x),
        );
        if places.is_empty() {
            self.slots[slot].x
        } else {
            places.iter().sum::<f64>() / places.len() as f64
        }
    }

    /// Spreads the row over the places from 0 to 1.
    fn number(&mut self, row: usize) {
        for (place, &slot) in self.rows[row].iter().enumerate() {
            self.slots[slot].x = (place as f64 + 0.5) / self.rows[row].len() as f64;
        }
    }

    /// Sorts each row by the barycentres of its neighbours in the row before, down and up in turn, and
    /// keeps the best order. Returns its crossings.
    fn reduce_crossings(&mut self) -> usize {
        let count = self.rows.len();
        (0..count).for_each(|row| self.number(row));
        let mut best = (usize::MAX, self.rows.clone());
        for sweep in 0..=SWEEPS {
            for step in 1..count {
                let (row, before) = if sweep % 2 == 0 {
                    (step, step - 1)
                } else {
                    (count - 1 - step, count - step)
                };
                let mut pulled = Vec::from_iter(
                    self.rows[row]
                        .iter()
                        .map(|&slot| (self.pull(slot, |other| other == before), slot)),
                );
                pulled.sort_by(|(first, _), (second, _)| first.total_cmp(second));
                self.rows[row] = pulled.into_iter().map(|(_, slot)| slot).collect();
                self.number(row);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
            if crossings == 0 {
                break;
            }
        }
        let crossings;
        (crossings, self.rows) = best;
        crossings
    }

    /// Each pair of pieces between two rows whose ends come in opposite orders.
    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for (row, slots) in self.rows.iter().enumerate() {
            let mut earlier_ends: Vec<f64> = Vec::new();
            for &slot in slots {
                let below = self.neighbours[slot]
                    .iter()
                    .map(|&other| &self.slots[other])
                    .filter(|other| other.row > row);
                let mut ends = Vec::from_iter(below.map(|other| other.x));
                ends.sort_by(f64::total_cmp);
                for end in ends {
                    let place = earlier_ends.partition_point(|&earlier| earlier <= end);
                    crossings += earlier_ends.len() - place;
                    earlier_ends.insert(place, end);
                }
            }
        }
        crossings
    }

    /// Draws each slot towards its neighbours, and returns the width.
    fn place_across(&mut self) -> f64 {
        let count = self.rows.len();
        for row in 0..count {
            self.place_near(row, &vec![0.0; self.rows[row].len()]);
        }
        for sweep in 0..4 * SWEEPS {
            for step in 0..count {
                let row = if sweep % 2 == 0 {
                    step
                } else {
                    count - 1 - step
                };
                let wishes =
                    Vec::from_iter(self.rows[row].iter().map(|&slot| self.pull(slot, |_| true)));
                self.place_near(row, &wishes);
            }
        }
        let left = self
            .slots
            .iter()
            .map(|slot| slot.x - slot.size.width / 2.0)
            .fold(f64::MAX, f64::min);
        self.slots.iter_mut().for_each(|slot| slot.x -= left);
        let right_ends = self
            .slots
            .iter()
            .map(|slot| slot.x + slot.size.width / 2.0 + slot.beside.width);
        right_ends.fold(0.0, f64::max)
    }

    /// The places nearest to the wishes, in least squares, that keep the slots in order and apart. Less
    /// the room that each needs to its left, that is an isotonic regression: pool adjacent violators.
    fn place_near(&mut self, row: usize, wishes: &[f64]) {
        struct Pool {
            sum: f64,
            count: usize,
        }
        let mean = |pool: &Pool| pool.sum / pool.count as f64;
        let (mut offsets, mut pools, mut taken) = (Vec::new(), Vec::<Pool>::new(), 0.0);
        for (&slot, wish) in self.rows[row].iter().zip(wishes) {
            let Slot { size, beside, .. } = self.slots[slot];
            let offset = taken + size.width / 2.0;
            offsets.push(offset);
            taken += size.width + beside.width + GAP_IN_ROW;
            let mut pool = Pool {
                sum: wish - offset,
                count: 1,
            };
            while let Some(earlier) = pools.pop_if(|earlier| mean(earlier) > mean(&pool)) {
                pool.sum += earlier.sum;
                pool.count += earlier.count;
            }
            pools.push(pool);
        }
        let shifts = pools
            .iter()
            .flat_map(|pool| std::iter::repeat_n(mean(pool), pool.count));
        for ((&slot, offset), shift) in self.rows[row].iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }

    /// The height of each row, and of all.
    fn place_down(&mut self) -> (Vec<f64>, f64) {
        let (mut heights, mut bottom) = (Vec::new(), 0.0);
        for (row, slots) in self.rows.iter().enumerate() {
            let (mut height, mut widest_way) = (0.0f64, 0.0f64);
            for &slot in slots {
                let own = self.slots[slot];
                height = height.max(own.size.height).max(own.beside.height);
                for other in self.neighbours[slot]
                    .iter()
                    .map(|&other| self.slots[other])
                    .filter(|other| other.row < row)
                {
                    widest_way = widest_way.max((other.x - own.x).abs());
                }
            }
            if row > 0 {
                bottom += LEAST_GAP_BETWEEN_ROWS.max(LEAST_SLOPE * widest_way);
            }
            slots
                .iter()
                .for_each(|&slot| self.slots[slot].y = bottom + height / 2.0);
            bottom += height;
            heights.push(height);
        }
        (heights, bottom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_slots_overlap_and_each_arrow_passes_its_rows_in_turn() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in (2..14).cycle().take(200) {
            let mut size = || Size {
                width: f64::from(random.u8(10..)),
                height: f64::from(random.u8(10..60)),
            };
            let nodes = Vec::from_iter((0..count).map(|_| Slot {
                size: size(),
                beside: size(),
                ..Slot::default()
            }));
            let labels = Vec::from_iter((0..3 * count).map(|_| size()));
            let arrows = Vec::from_iter(labels.into_iter().map(|label| {
                let from = random.usize(..count);
                Arrow {
                    from,
                    to: (from + random.usize(1..count)) % count,
                    label,
                }
            }));
            let Layout {
                slots,
                routes,
                size,
                ..
            } = layout(nodes, &arrows);
            let left = |slot: &Slot| slot.x - slot.size.width / 2.0;
            let right = |slot: &Slot| slot.x + slot.size.width / 2.0 + slot.beside.width;
            for (place, slot) in slots.iter().enumerate() {
                assert!(left(slot) > -0.01 && right(slot) < size.width + 0.01);
                for other in &slots[..place] {
                    let is_above_or_below =
                        2.0 * (slot.y - other.y).abs() > slot.size.height + other.size.height;
                    assert!(
                        is_above_or_below || right(slot) < left(other) || right(other) < left(slot)
                    );
                }
            }
            for pair in routes.iter().flat_map(|route| route.slots.windows(2)) {
                assert_eq!(slots[pair[0]].row.abs_diff(slots[pair[1]].row), 1);
            }
        }
    }
}
