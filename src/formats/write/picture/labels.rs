//! Short texts for the states and edges of a machine.

use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::text_answer::edge_lines;
use boundsynth_data::{Bdd, Machine, Role};

/// An edge with more answers shows each output as a function of the inputs.
const MAX_ANSWERS: usize = 8;

/// A guard is written as one line for each product, if it has so few.
const MAX_PRODUCTS: usize = 3;

/// A longer guard may be written as `else`.
const LONG_GUARD: usize = 24;

const NOTHING: &str = "–";

pub struct Labels<'a> {
    machine: &'a Machine,
    printer: &'a GuardPrinter<'a>,
    role: Role<'a>,
    /// The written signals that never change, as a cube of their values.
    constants: Bdd,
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
    /// Signals that never change are said once in the legend, unless the machine `is_one_of_several` that they may tell apart.
    pub fn new(
        machine: &'a Machine,
        printer: &'a GuardPrinter<'a>,
        is_one_of_several: bool,
    ) -> Self {
        let role = printer.alphabet.role(machine.player);
        let written = Bdd::any(machine.guards().map(|moves| moves.exists(role.read_vars)));
        let signals = if role.writes.lettered || is_one_of_several {
            &[][..]
        } else {
            &role.writes.vars
        };
        let literals = signals.iter().flat_map(|&var| [(var, false), (var, true)]);
        let constants = Vec::from_iter(
            literals.filter(|&(var, value)| written.implies(Bdd::literal(var, value))),
        );
        let has_one_answer = |state| {
            role.answers(machine.moves(state), 1)
                .is_some_and(|answers| !answers.is_empty())
        };
        Labels {
            machine,
            printer,
            role,
            constants: Bdd::cube(constants),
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
        for (value, adverb) in [(true, "Always"), (false, "Never")] {
            let names = self.names_where(|var| self.constants.implies(Bdd::literal(var, value)));
            lines.extend(names.map(|names| format!("{adverb} set: {names}")));
        }
        lines
    }

    fn names_where(&self, is_listed: impl Fn(u32) -> bool) -> Option<String> {
        let signals = self.role.writes.vars.iter().zip(&self.role.writes.names);
        let names = Vec::from_iter(
            signals
                .filter(|&(&var, _)| is_listed(var))
                .map(|(_, name)| name.as_str()),
        );
        (!names.is_empty() && !self.constants.is_false()).then(|| names.join(", "))
    }

    fn answer(&self, written: Bdd) -> String {
        if self.role.writes.lettered {
            return self.printer.letters(self.role.writes, written);
        }
        let is_shown =
            |var| written.implies(Bdd::var(var)) && !self.constants.implies(Bdd::var(var));
        self.names_where(is_shown).unwrap_or_else(|| NOTHING.into())
    }

    /// What the state writes, if that is shown in it.
    pub fn of_state(&self, state: usize) -> Option<String> {
        self.is_moore
            .then(|| self.answer(self.role.writes.pick(self.machine.moves(state))))
    }

    /// For each answer of the moves, the letters on which it is given.
    pub fn of_moves(&self, moves: Bdd) -> Vec<Line> {
        let limit = if self.role.writes.lettered {
            self.role.writes.count()
        } else {
            MAX_ANSWERS
        };
        let Some(answers) = self.role.answers(moves, limit) else {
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

    /// Shortens the lines of one state. If it has no hole and all its edges are shown, its longest guard
    /// is what the others leave.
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
