//! The walk that fills a table of bounds.

use super::verdict::Verdict;

/// The bounds on the system and on the environment, both from 1.
pub type Cell = (usize, usize);

/// The cells that are solved, in their order, and last the one that is due unless the table is
/// full. A larger system and a smaller environment only help. So a "yes" settles the rest of its
/// column, and a "no" the rest of its row.
pub fn border(verdicts: &[Vec<Verdict>]) -> impl Iterator<Item = Cell> {
    let verdict = |(n, m): Cell| verdicts.get(n - 1)?.get(m - 1);
    let next = move |&(n, m): &Cell| {
        Some(if verdict((n, m))?.truth()? {
            (n, m + 1)
        } else {
            (n + 1, m)
        })
    };
    std::iter::successors(Some((1, 1)), next).filter(move |&cell| verdict(cell).is_some())
}

/// The cells whose verdict comes from a search of their own. All others that are known are
/// inferred.
pub fn solved_cells(verdicts: &[Vec<Verdict>]) -> Vec<Cell> {
    border(verdicts)
        .filter(|&(n, m)| verdicts[n - 1][m - 1] != Verdict::Unknown)
        .collect()
}
