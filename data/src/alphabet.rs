//! The two players, and what they read and write.

use crate::graph::Numbering;
use crate::typed::Audience;
use crate::{Bdd, Side, Var, budget};
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Player {
    System,
    Environment,
}

impl Player {
    pub fn opponent(self) -> Player {
        if self == Player::System {
            Player::Environment
        } else {
            Player::System
        }
    }

    pub fn name(self) -> &'static str {
        if self == Player::System {
            "system"
        } else {
            "environment"
        }
    }

    /// The word for what the player writes.
    pub fn writes(self) -> &'static str {
        match self {
            Player::System => "output",
            Player::Environment => "input",
        }
    }
}

/// One value for each player.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByPlayer<T> {
    pub system: T,
    pub environment: T,
}

impl<T> ByPlayer<T> {
    pub fn new(mut value: impl FnMut(Player) -> T) -> Self {
        ByPlayer {
            system: value(Player::System),
            environment: value(Player::Environment),
        }
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> ByPlayer<U> {
        ByPlayer {
            system: change(self.system),
            environment: change(self.environment),
        }
    }
}

impl<T> std::ops::Index<Player> for ByPlayer<T> {
    type Output = T;

    fn index(&self, player: Player) -> &T {
        match player {
            Player::System => &self.system,
            Player::Environment => &self.environment,
        }
    }
}

impl<T> std::ops::IndexMut<Player> for ByPlayer<T> {
    fn index_mut(&mut self, player: Player) -> &mut T {
        match player {
            Player::System => &mut self.system,
            Player::Environment => &mut self.environment,
        }
    }
}

/// The environment writes the inputs, and the system the outputs. A letter of a play is one of
/// each.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alphabet {
    pub inputs: Side,
    pub outputs: Side,
    /// Who moves first in a round, without seeing the other's letter.
    pub first: Player,
    /// The places of the inputs that the system cannot read, in increasing order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hidden: Vec<usize>,
    /// The other inputs. They are listed only when the search starts, as a reader may still change
    /// the variables.
    #[serde(skip)]
    visible: OnceLock<Side>,
}

impl Alphabet {
    pub fn new(inputs: Side, outputs: Side, first: Player) -> Alphabet {
        Alphabet {
            inputs,
            outputs,
            first,
            hidden: Vec::new(),
            visible: OnceLock::new(),
        }
    }

    pub fn of_letters(inputs: Vec<String>, outputs: Vec<String>, first: Player) -> Alphabet {
        let mut next = 0;
        let [inputs, outputs] = [inputs, outputs].map(|names| Side::of_letters(names, &mut next));
        Alphabet::new(inputs, outputs, first)
    }

    /// The variables must be the numbers from zero up, each once.
    pub fn of_signals(
        inputs: Vec<(String, Var)>,
        outputs: Vec<(String, Var)>,
        first: Player,
    ) -> Alphabet {
        let [inputs, outputs] = [inputs, outputs].map(|signals| {
            let (names, vars) = signals.into_iter().unzip();
            Side {
                names,
                vars,
                lettered: false,
                buses: Vec::new(),
                typed: Vec::new(),
            }
        });
        Alphabet::new(inputs, outputs, first)
    }

    /// Inputs `i0`, `i1`, … and then outputs `o0`, `o1`, ….
    pub fn numbered(inputs: Var, outputs: Var, first: Player) -> Alphabet {
        let signals = |prefix, start: Var, count| {
            (0..count)
                .map(|at| (format!("{prefix}{at}"), start + at))
                .collect()
        };
        Alphabet::of_signals(
            signals("i", 0, inputs),
            signals("o", inputs, outputs),
            first,
        )
    }

    /// No signals at all.
    pub fn empty() -> Alphabet {
        Alphabet::numbered(0, 0, Player::Environment)
    }

    pub fn written_by(&self, player: Player) -> &Side {
        if player == Player::System {
            &self.outputs
        } else {
            &self.inputs
        }
    }

    pub fn read_by(&self, player: Player) -> &Side {
        self.written_by(player.opponent())
    }

    /// The number of variables; those from here up are free for other uses.
    pub fn width(&self) -> Var {
        (self.inputs.vars.len() + self.outputs.vars.len()) as Var
    }

    /// Whether the bits of some typed signal can spell a number that is out of its range.
    pub fn has_spare_values(&self) -> bool {
        let mut sides = [&self.inputs, &self.outputs].into_iter();
        sides.any(|side| !side.lettered && side.fields_with_spare_numbers().next().is_some())
    }

    /// For each variable, whether the system writes it.
    pub fn output_mask(&self) -> Vec<bool> {
        let mut is_output = vec![false; self.width() as usize];
        for &var in &self.outputs.vars {
            is_output[var as usize] = true;
        }
        is_output
    }

    /// The least pair of letters in `guard`, as a full valuation.
    pub fn pick(&self, guard: Bdd) -> Bdd {
        self.inputs.pick(guard) & self.outputs.pick(guard)
    }

    /// The same signals, of which the system cannot read the inputs at just these places.
    pub fn hiding(&self, places: impl IntoIterator<Item = usize>) -> Alphabet {
        let mut hidden = Vec::from_iter(places);
        hidden.sort_unstable();
        hidden.dedup();
        Alphabet {
            hidden,
            ..Alphabet::new(self.inputs.clone(), self.outputs.clone(), self.first)
        }
    }

    pub fn hides_inputs(&self) -> bool {
        !self.hidden.is_empty()
    }

    pub fn hidden_places(&self) -> &[usize] {
        &self.hidden
    }

    /// The variables of the hidden inputs as a positive cube, to quantify over.
    pub fn hidden_vars(&self) -> Bdd {
        Bdd::cube(
            self.hidden
                .iter()
                .map(|&place| (self.inputs.vars[place], true)),
        )
    }

    /// The name of a hidden input that the guard depends on.
    pub fn hidden_in(&self, guard: Bdd) -> Option<&str> {
        let support = if self.hides_inputs() {
            guard.support()
        } else {
            Vec::new()
        };
        let is_tested = |place: &usize| {
            self.hidden.contains(place) && support.contains(&self.inputs.vars[*place])
        };
        let mut signals = self.inputs.signals(Audience::Programs).into_iter();
        let tested = signals.find(|signal| signal.places().any(|place| is_tested(&place)));
        tested.map(|signal| self.inputs.name_of(signal))
    }

    /// The player's role with only the signals that they can read.
    pub fn informed_role(&self, player: Player) -> Role<'_> {
        let role = self.role(player);
        if player == Player::Environment || !self.hides_inputs() {
            return role;
        }
        let reads = self
            .visible
            .get_or_init(|| self.inputs.part(|place| !self.hidden.contains(&place)));
        Role {
            reads,
            read_vars: reads.cube(),
            ..role
        }
    }

    /// The alphabet from the side of one player, so that one piece of code serves both.
    pub fn role(&self, player: Player) -> Role<'_> {
        let reads = self.read_by(player);
        let writes = self.written_by(player);
        Role {
            player,
            reads,
            writes,
            read_vars: reads.cube(),
            write_vars: writes.cube(),
            first: self.first == player,
        }
    }
}

/// The alphabet as one player sees it.
#[derive(Clone, Copy)]
pub struct Role<'a> {
    pub player: Player,
    pub reads: &'a Side,
    pub writes: &'a Side,
    /// The variables of each side as a positive cube, to quantify over.
    pub read_vars: Bdd,
    pub write_vars: Bdd,
    /// Whether the player moves first in a round: a Moore system, or the environment of a Mealy
    /// system.
    pub first: bool,
}

impl Role<'_> {
    /// The read letters for which `moves` has an answer.
    pub fn domain(&self, moves: Bdd) -> Bdd {
        moves.exists(self.write_vars)
    }

    /// The moves that the player can make knowingly: a first mover's must suit every reply.
    pub fn playable(&self, moves: Bdd) -> Bdd {
        if self.first {
            moves.forall(self.read_vars)
        } else {
            moves
        }
    }

    /// Whether the player can make the round end in `moves`.
    pub fn can_force(&self, moves: Bdd) -> bool {
        self.domain(self.playable(moves)) == Bdd::TRUE
    }

    /// The valuations that `moves` writes, unless there are more than `limit`.
    pub fn answers(&self, moves: Bdd, limit: usize) -> Option<Vec<Bdd>> {
        let answers: Vec<Bdd> = moves
            .exists(self.read_vars)
            .valuations(&self.writes.vars)
            .take(limit + 1)
            .collect();
        (answers.len() <= limit).then_some(answers)
    }

    /// Keeps the least answer to each read letter.
    pub fn least_answers(&self, moves: Bdd) -> Bdd {
        least(moves, &self.writes.vars)
    }

    /// For each written variable, the read letters on which some move sets it.
    pub fn settings(&self, moves: Bdd) -> Vec<Bdd> {
        let mut settings = Vec::new();
        collect_settings(moves, &self.writes.vars, &mut settings);
        settings
    }

    /// The read letters that `guard` treats exactly like the valuation `read`.
    pub fn alike(&self, guard: Bdd, read: Bdd) -> Bdd {
        guard.iff(guard.given(read)).forall(self.write_vars)
    }

    /// The classes of read letters that no guard tells apart, least first, unless there are more
    /// than `limit`.
    pub fn read_classes(
        &self,
        guards: impl IntoIterator<Item = Bdd>,
        limit: usize,
    ) -> Option<Vec<Bdd>> {
        let guards: Numbering<Bdd> = guards.into_iter().collect();
        let mut rest = Bdd::TRUE;
        let mut classes = Vec::new();
        while !rest.is_false() {
            budget::checkpoint();
            if classes.len() == limit {
                return None;
            }
            let read = self.reads.pick(rest);
            let class = guards
                .iter()
                .fold(rest, |class, &guard| class & self.alike(guard, read));
            classes.push(class);
            rest &= !class;
        }
        Some(classes)
    }
}

/// Keeps, for each read letter, the least valuation of `vars` that the moves allow. Halving keeps
/// this near linear in the number of variables, where taking one at a time is quadratic.
fn least(moves: Bdd, vars: &[Var]) -> Bdd {
    let all = Bdd::of_vars(vars);
    let domain = moves.exists(all);
    let all_off = Bdd::cube(vars.iter().map(|&var| (var, false)));
    let off = moves.given(all_off);
    if off == domain || vars.len() == 1 {
        return off.ite(all_off, moves);
    }
    let (first, rest) = vars.split_at(vars.len() / 2);
    let chosen = least(moves.exists(Bdd::of_vars(rest)), first);
    chosen & least(moves.and_exists(chosen, Bdd::of_vars(first)), rest)
}

fn collect_settings(moves: Bdd, vars: &[Var], settings: &mut Vec<Bdd>) {
    if vars.len() <= 1 {
        return settings.extend(vars.iter().map(|&var| moves.given(Bdd::var(var))));
    }
    let (first, rest) = vars.split_at(vars.len() / 2);
    collect_settings(moves.exists(Bdd::of_vars(rest)), first, settings);
    collect_settings(moves.exists(Bdd::of_vars(first)), rest, settings);
}
