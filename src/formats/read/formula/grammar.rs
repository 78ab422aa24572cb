//! How tightly the infix operators bind, in each tool's grammar.

use super::operators::Infix;
use crate::model::Dialect;
use boundsynth_data::ltl::Binary;

/// Whose grammar decides where parentheses are left out. The spellings of all are read in each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grammar {
    /// Spot's, except that `xor` is looser than `|`.
    #[default]
    Own,
    Bosy,
    Of(Dialect),
}

/// How a run of operators of one level is grouped.
#[derive(Clone, Copy, PartialEq)]
pub enum Grouping {
    Left,
    Right,
    /// The tool gives a run a meaning that no parentheses would.
    Neither,
}

/// Operators that bind equally tightly.
type Level = (&'static [Infix], Grouping);

const IFF: Infix = Infix::Binary(Binary::Iff);
const IMPLIES: Infix = Infix::Binary(Binary::Implies);
const UNTIL: Infix = Infix::Binary(Binary::Until);
const RELEASE: Infix = Infix::Binary(Binary::Release);
const XOR: Level = (&[Infix::Binary(Binary::Xor)], Grouping::Left);
const OR: Level = (&[Infix::Or], Grouping::Left);
const AND: Level = (&[Infix::And], Grouping::Left);
const ARROWS: Level = (&[IFF, IMPLIES], Grouping::Right);

impl Grammar {
    /// From loose to tight. The temporal operators that are not listed share a level after these,
    /// whose grouping comes second.
    fn levels(self) -> (&'static [Level], Grouping) {
        use Grouping::{Left, Neither, Right};
        match self {
            Grammar::Own => (&[ARROWS, XOR, OR, AND], Right),
            Grammar::Of(Dialect::Spot | Dialect::Lisa) => (&[ARROWS, OR, XOR, AND], Right),
            Grammar::Bosy => (&[(&[IFF], Left), (&[IMPLIES], Left), XOR, OR, AND], Left),
            Grammar::Of(Dialect::Lydia) => (
                &[
                    (&[IFF], Left),
                    (&[IMPLIES], Right),
                    (&[UNTIL], Left),
                    (&[RELEASE], Left),
                    XOR,
                    OR,
                    AND,
                ],
                Left,
            ),
            Grammar::Of(Dialect::Syft) => (
                &[
                    (&[IFF], Left),
                    (&[IMPLIES], Left),
                    XOR,
                    OR,
                    AND,
                    (&[RELEASE], Left),
                    (&[UNTIL], Left),
                ],
                Left,
            ),
            Grammar::Of(Dialect::Ltlf2dfa) => (
                &[
                    (&[IFF], Neither),
                    (&[IMPLIES], Left),
                    XOR,
                    OR,
                    AND,
                    (&[UNTIL], Right),
                ],
                Right,
            ),
        }
    }

    /// Higher levels bind tighter.
    pub(super) fn level(self, infix: Infix) -> usize {
        let (levels, _) = self.levels();
        let place = levels
            .iter()
            .position(|(operators, _)| operators.contains(&infix));
        place.unwrap_or(levels.len())
    }

    pub(super) fn grouping(self, infix: Infix) -> Grouping {
        let (levels, of_the_rest) = self.levels();
        levels
            .get(self.level(infix))
            .map_or(of_the_rest, |&(_, grouping)| grouping)
    }

    pub(super) fn has_strong_next(self) -> bool {
        matches!(self, Grammar::Of(dialect) if dialect.has_strong_next())
    }
}
