//! Short texts for the states and edges of a machine.

use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::text_answer::{edge_lines, most_rows};
use crate::formats::write::traces::settings;
use boundsynth_data::typed::{Audience, Signal};
use boundsynth_data::{Bdd, Machine, Role};

/// A guard is written as one line for each product, if it has so few.
const MAX_PRODUCTS: usize = 3;

/// A longer guard may be written as `else`.
const LONG_GUARD: usize = 24;

const NOTHING: &str = "–";

pub struct Labels<'a> {
    machine: &'a Machine,
    printer: &'a GuardPrinter<'a>,
    role: Role<'a>,
    /// The first places of the written signals that never change, and values among which are
    /// theirs.
    constants: Vec<usize>,
    some_answer: Vec<bool>,
    /// What it writes depends only on its state, and is shown there.
    is_moore: bool,
}

/// Some moves of an edge.
pub struct Line {
    pub read: String,
    pub written: Option<String>,
    /// The read letters that it is about.
    pub letters: Bdd,
}

impl std::fmt::Display for Line {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.read)?;
        self.written
            .iter()
            .try_for_each(|written| write!(out, " / {written}"))
    }
}

impl<'a> Labels<'a> {
    /// Signals that never change are said once in the legend, unless the machine
    /// `is_one_of_several` that they may tell apart.
    pub fn new(
        machine: &'a Machine,
        printer: &'a GuardPrinter<'a>,
        is_one_of_several: bool,
    ) -> Self {
        let role = printer.alphabet.role(machine.player);
        let written = Bdd::any(machine.guards().map(|moves| moves.exists(role.read_vars)));
        let is_constant = |signal: &Signal| {
            let vars = &role.writes.vars[signal.places()];
            !written.is_false() && written.implies(written.pick(vars))
        };
        let mut constants = role.writes.signals(Audience::People);
        constants.retain(|own| !role.writes.lettered && !is_one_of_several && is_constant(own));
        let has_one_answer = |state| {
            role.answers(machine.moves(state), 1)
                .is_some_and(|answers| !answers.is_empty())
        };
        Labels {
            machine,
            printer,
            role,
            constants: constants.iter().map(|own| own.places().start).collect(),
            some_answer: role.writes.least_values(written),
            is_moore: (0..machine.states()).all(has_one_answer),
        }
    }

    /// How to read the picture, and what it would otherwise repeat everywhere.
    pub fn legend(&self) -> Vec<String> {
        let Role { player, writes, .. } = self.role;
        let (read, written) = (player.opponent().writes(), player.writes());
        let listed = if writes.lettered {
            written.to_owned()
        } else {
            format!("the {written}s that are set")
        };
        let mut lines = vec![if self.is_moore {
            format!("A state shows {listed}; an edge shows the {read}s.")
        } else {
            format!("An edge shows {read}s / {listed}.")
        }];
        let always = settings(writes, &self.some_answer, |own| self.is_constant(own));
        let is_unset =
            |own: &Signal| matches!(*own, Signal::Boolean(place) if !self.some_answer[place]);
        let signals = writes.signals(Audience::People).into_iter();
        let never = signals.filter(|own| self.is_constant(*own) && is_unset(own));
        let never = Vec::from_iter(never.map(|own| writes.name_of(own).to_owned()));
        for (names, adverb) in [(always, "Always"), (never, "Never")] {
            lines
                .extend((!names.is_empty()).then(|| format!("{adverb} set: {}", names.join(", "))));
        }
        lines
    }

    fn is_constant(&self, signal: Signal) -> bool {
        self.constants.binary_search(&signal.places().start).is_ok()
    }

    fn answer(&self, written: Bdd) -> String {
        let writes = self.role.writes;
        if writes.lettered {
            return self.printer.letters(writes, written);
        }
        match settings(writes, &writes.least_values(written), |own| {
            !self.is_constant(own)
        }) {
            none if none.is_empty() => NOTHING.into(),
            shown => shown.join(", "),
        }
    }

    /// What the state writes, if that is shown in it.
    pub fn of_state(&self, state: usize) -> Option<String> {
        self.is_moore
            .then(|| self.answer(self.role.writes.pick(self.machine.moves(state))))
    }

    /// For each answer of the moves, the letters on which it is given.
    pub fn of_moves(&self, moves: Bdd) -> Vec<Line> {
        let Some(answers) = self.role.answers(moves, most_rows(self.role.writes)) else {
            let as_functions = edge_lines(moves, self.role, self.printer).into_iter();
            return as_functions
                .map(|[read, written]| Line {
                    read,
                    written: Some(written),
                    letters: self.role.domain(moves),
                })
                .collect();
        };
        let line = |written| Line {
            read: self.printer.letters(self.role.reads, moves.given(written)),
            written: (!self.is_moore).then(|| self.answer(written)),
            letters: moves.given(written),
        };
        answers.into_iter().map(line).collect()
    }

    /// Shortens the lines of one state. If it has no hole and all its edges are shown, its longest
    /// guard is what the others leave.
    pub fn shorten(&self, state: usize, has_all_arrows: bool, arrows: &mut [&mut Vec<Line>]) {
        let is_complete =
            has_all_arrows && self.role.domain(self.machine.moves(state)) == Bdd::TRUE;
        let lines = arrows.iter_mut().flat_map(|lines| lines.iter_mut());
        let longest = lines.max_by_key(|line| line.read.len());
        if let Some(line) = longest.filter(|line| is_complete && line.read.len() > LONG_GUARD) {
            line.read = "else".into();
        }
        for lines in arrows {
            **lines = lines.drain(..).flat_map(one_for_each_product).collect();
        }
    }
}

/// `(a & b) | (c & d)` reads better on two lines.
fn one_for_each_product(line: Line) -> Vec<Line> {
    let products = Vec::from_iter(line.read.split(" | ").map(|part| {
        part.strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'))
            .unwrap_or(part)
    }));
    let is_flat_sum = products
        .iter()
        .all(|product| !product.contains(['(', ')', '"']));
    if line.read.len() <= LONG_GUARD || !is_flat_sum || products.len() > MAX_PRODUCTS {
        return vec![line];
    }
    let with_answer = |product: &str| Line {
        read: product.to_owned(),
        written: line.written.clone(),
        letters: line.letters,
    };
    products.into_iter().map(with_answer).collect()
}
