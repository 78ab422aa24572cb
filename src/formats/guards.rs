//! Reads and prints sets of letters: Boolean formulas over signals, or the names of letters.

use super::formula::{self, Names};
use super::formula_text::{self, Spelling};
use super::{Parsed, fault, unknown};
use crate::limits;
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::{Alphabet, Bdd, Lasso, Ltl, Player, Side, Var, budget};
use rustc_hash::FxHashMap;

/// A guard with more products than this is printed in factored form, if that is shorter.
const FEW_PRODUCTS: usize = 6;
const MAX_PRODUCTS: usize = 2000;

/// Reads what one player writes.
pub struct GuardReader<'a> {
    side: &'a Side,
    kind: &'static str,
    /// The side's own names come first; the others are known only for a better message.
    names: Names,
    known: FxHashMap<String, Bdd>,
}

impl<'a> GuardReader<'a> {
    pub fn new(alphabet: &'a Alphabet, writer: Player) -> Self {
        let side = alphabet.written_by(writer);
        let others = alphabet.read_by(writer).names.iter().filter(|_| !side.lettered);
        let names = Names { declared: side.names.iter().chain(others).cloned().collect(), open: false };
        GuardReader {
            side,
            kind: if writer == Player::System { "output" } else { "input" },
            names,
            known: FxHashMap::default(),
        }
    }

    /// The readers of inputs and of outputs.
    pub fn of_both_sides(alphabet: &'a Alphabet) -> [Self; 2] {
        [Player::Environment, Player::System].map(|writer| GuardReader::new(alphabet, writer))
    }

    /// A letter or `*`; or a satisfiable Boolean formula, where nothing means `true`.
    pub fn read(&mut self, text: &str) -> Parsed<Bdd> {
        if let Some(&known) = self.known.get(text) {
            return Ok(known);
        }
        let guard = match self.names.declared.find(text).filter(|&number| number < self.side.names.len()) {
            Some(number) if self.side.lettered => self.side.letter(number),
            _ if ["", "*"].contains(&text.trim()) => Bdd::TRUE,
            _ if self.side.lettered => {
                return fault(0..text.len(), unknown(self.kind, text, self.side.names.iter().map(String::as_str)));
            }
            _ => self.formula(text)?,
        };
        self.known.insert(text.to_owned(), guard);
        Ok(guard)
    }

    fn formula(&mut self, text: &str) -> Parsed<Bdd> {
        let mut foreign = None;
        let formula =
            formula::parse(text, &mut self.names)?.map_signals(
                &mut |number| match self.side.vars.get(number as usize) {
                    Some(&var) => Ltl::signal(var),
                    None => Ltl::constant(foreign.replace(number).is_some()),
                },
            );
        match (foreign, formula.to_guard()) {
            (Some(number), _) => {
                fault(0..text.len(), format!("`{}` is not an {}", self.names.declared[number as usize], self.kind))
            }
            (_, None) => fault(0..text.len(), "a temporal operator has no meaning here"),
            (_, Some(Bdd::FALSE)) => fault(0..text.len(), format!("no {} satisfies this", self.kind)),
            (_, Some(guard)) => Ok(guard),
        }
    }
}

/// A short formula for the guard, with the variables of each product sorted by `place`.
pub fn guard_formula(guard: Bdd, place: impl Fn(Var) -> usize) -> Ltl {
    let literal = |(var, value): (Var, bool)| if value { Ltl::signal(var) } else { Ltl::signal(var).negated() };
    let product = |mut cube: Vec<(Var, bool)>| {
        cube.sort_by_key(|literal| place(literal.0));
        Ltl::all(cube.into_iter().map(literal))
    };
    if let Some(cubes) = guard.cover(guard, FEW_PRODUCTS) {
        return Ltl::any(cubes.into_iter().map(product));
    }
    let factored = guard.fold(&mut FxHashMap::default(), &mut Ltl::constant, &mut |var, low, high| {
        let is = |formula: &Ltl, value| *formula.syntax() == boundsynth_automata::ltl::Syntax::Constant(value);
        let case = |value, branch: &Ltl, other: &Ltl| match () {
            () if is(branch, false) => Ltl::constant(false),
            () if is(other, true) => branch.clone(),
            () => Ltl::all([literal((var, value)), branch.clone()]),
        };
        Ltl::any([case(true, &high, &low), case(false, &low, &high)])
    });
    let sum =
        guard.cover(guard, MAX_PRODUCTS.min(factored.size() / 2)).map(|cubes| Ltl::any(cubes.into_iter().map(product)));
    sum.filter(|sum| sum.size() < factored.size()).unwrap_or(factored)
}

pub struct GuardPrinter<'a> {
    pub alphabet: &'a Alphabet,
    names: Vec<String>,
    constants: [&'static str; 2],
    declared: Numbering<Var>,
}

impl<'a> GuardPrinter<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let names = formula_text::variable_names(alphabet);
        GuardPrinter {
            alphabet,
            constants: formula_text::constants(&names),
            names: names.iter().map(|name| formula_text::name(name, false)).collect(),
            declared: alphabet.inputs.vars.iter().chain(&alphabet.outputs.vars).copied().collect(),
        }
    }

    pub fn formula(&self, guard: Bdd) -> String {
        let formula = guard_formula(guard, |var| self.declared.find(&var).unwrap_or(0));
        budget::within(formula.size(), limits::FORMULA_SIZE, "symbols to print one guard");
        Spelling { signal: &|var| self.names[var as usize].clone(), constants: self.constants }.text(&formula)
    }

    /// One formula, or `*`, or each of the letters.
    pub fn alternatives(&self, side: &Side, guard: Bdd) -> Vec<String> {
        match side.lettered {
            false => vec![self.formula(guard)],
            true if guard == Bdd::TRUE && side.count() > 1 => vec!["*".into()],
            true => side
                .occurring(guard, usize::MAX)
                .into_iter()
                .map(|letter| side.names[side.number(letter)].clone())
                .collect(),
        }
    }

    pub fn letters(&self, side: &Side, guard: Bdd) -> String {
        self.alternatives(side, guard).join(", ")
    }

    /// The input and the output of each step.
    pub fn steps(&self, play: &Lasso) -> Vec<[String; 2]> {
        let sides = [&self.alphabet.inputs, &self.alphabet.outputs];
        play.letters.iter().map(|&letter| sides.map(|side| self.letters(side, side.pick(letter)))).collect()
    }

    /// The play on one line, in the notation of traces.
    pub fn lasso(&self, play: &Lasso) -> String {
        let steps: Vec<String> =
            self.steps(play).iter().map(|[input, output]| format!("{{{input}}}{{{output}}}")).collect();
        let (stem, cycle) = steps.split_at(play.loop_start);
        format!("{}{}{} for ever", stem.join(" # "), if stem.is_empty() { "" } else { ", then " }, cycle.join(" # "))
    }
}
