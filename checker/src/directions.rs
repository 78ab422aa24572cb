//! An alphabet in which the system also names inputs: the *directions* in which witness paths go on.

use boundsynth_data::ltl::Unary;
use boundsynth_data::{Alphabet, Bdd, ByPlayer, Ltl, Player, Var};

/// Each side starts with the old signals, in their order. The outputs go on with one copy of the inputs for each
/// path. The further signals come last.
pub struct Directions {
    pub alphabet: Alphabet,
    /// By old variable. An input's directions are the variables right after its own, which keeps guards small.
    renamed: Vec<Var>,
    pub further: ByPlayer<Vec<Var>>,
    /// No direction is ever a spare number of a lettered side, which is no input of its own.
    pub are_proper: Ltl,
}

impl Directions {
    pub fn new(old: &Alphabet, paths: usize, further: ByPlayer<usize>) -> Directions {
        let mut count = 0;
        let mut take = |vars: usize| {
            count += vars as Var;
            count - vars as Var
        };
        let further = further.map(|vars| Vec::from_iter((take(vars)..).take(vars)));
        let widths = old
            .output_mask()
            .into_iter()
            .map(|is_output| if is_output { 1 } else { 1 + paths });
        let renamed = Vec::from_iter(widths.map(take));
        let side = |player: Player| {
            let mut vars = Vec::from_iter(
                old.written_by(player)
                    .vars
                    .iter()
                    .map(|&var| renamed[var as usize]),
            );
            for path in (0..paths as Var).filter(|_| player == Player::System) {
                vars.extend(
                    old.inputs
                        .vars
                        .iter()
                        .map(|&input| renamed[input as usize] + 1 + path),
                );
            }
            vars.extend(&further[player]);
            vars.into_iter()
                .map(|var| (format!("s{var}"), var))
                .collect()
        };
        let is_proper = |path: usize| {
            old.inputs
                .proper()
                .compose(|input| Bdd::var(renamed[input as usize] + 1 + path as Var))
        };
        let are_proper =
            Some(Bdd::all((0..paths).map(is_proper))).filter(|&guard| guard != Bdd::TRUE);
        Directions {
            are_proper: Ltl::all(
                are_proper.map(|guard| Ltl::from_guard(guard).unary(Unary::Always)),
            ),
            alphabet: Alphabet::of_signals(
                side(Player::Environment),
                side(Player::System),
                old.first,
            ),
            renamed,
            further,
        }
    }

    /// The variable that an old one has here.
    pub fn renamed(&self, var: Var) -> Var {
        self.renamed[var as usize]
    }

    /// The output that names the value of an old input on a path.
    pub fn direction(&self, path: usize, input: Var) -> Var {
        self.renamed(input) + 1 + path as Var
    }
}
