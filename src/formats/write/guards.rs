//! Prints sets of letters: as Boolean formulas over signals, or by the names of letters.

use super::comparisons::Comparisons;
use super::formula_text::{self, Reader, Spelling};
use crate::model::limits;
use boundsynth_data::bdd::Cube;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Syntax;
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Bdd, Lasso, Ltl, Side, Var, budget};
use rustc_hash::FxHashMap;

/// A guard with more products than this is printed in factored form, if that is shorter.
const FEW_PRODUCTS: usize = 6;
const MAX_PRODUCTS: usize = 2000;

/// A short formula for the guard, with the variables of each product sorted by `place`.
pub fn guard_formula(guard: Bdd, place: impl Fn(Var) -> usize) -> Ltl {
    let product = |mut cube: Cube| {
        cube.sort_by_key(|&(var, _)| place(var));
        Ltl::all(
            cube.into_iter()
                .map(|(var, value)| Ltl::signal(var).with_value(value)),
        )
    };
    let sum_of_at_most = |products: usize| {
        Some(Ltl::any(
            guard.cover(guard, products)?.into_iter().map(product),
        ))
    };
    sum_of_at_most(FEW_PRODUCTS).unwrap_or_else(|| {
        let factored = factored(guard);
        let sum = sum_of_at_most(MAX_PRODUCTS.min(factored.size() / 2));
        sum.filter(|sum| sum.size() < factored.size())
            .unwrap_or(factored)
    })
}

/// The formula that follows the BDD: `x & high | !x & low`, or less where a branch is constant.
fn factored(guard: Bdd) -> Ltl {
    guard.fold(
        &mut FxHashMap::default(),
        &mut Ltl::constant,
        &mut |var, low, high| {
            let case = |value, branch: &Ltl, other: &Ltl| match (branch.syntax(), other.syntax()) {
                (Syntax::Constant(false), _) | (_, Syntax::Constant(true)) => branch.clone(),
                _ => Ltl::all([Ltl::signal(var).with_value(value), branch.clone()]),
            };
            Ltl::any([case(true, &high, &low), case(false, &low, &high)])
        },
    )
}

/// It lists signals in the order in which they were declared, whatever the order of their
/// variables.
pub struct GuardPrinter<'a> {
    pub alphabet: &'a Alphabet,
    names: Vec<String>,
    constants: [&'static str; 2],
    declared: Numbering<Var>,
    pub audience: Audience,
    pub comparisons: Comparisons<'a>,
}

impl<'a> GuardPrinter<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        GuardPrinter::to(Audience::People, alphabet)
    }

    pub fn to(audience: Audience, alphabet: &'a Alphabet) -> Self {
        let names = formula_text::variable_names(alphabet);
        GuardPrinter {
            alphabet,
            audience,
            comparisons: Comparisons::new(alphabet, audience),
            constants: formula_text::constants(&names),
            names: names
                .iter()
                .map(|name| formula_text::name(name, Reader::Boundsynth))
                .collect(),
            declared: alphabet
                .inputs
                .vars
                .iter()
                .chain(&alphabet.outputs.vars)
                .copied()
                .collect(),
        }
    }

    /// The formula that is printed for the guard, over the atoms of its `comparisons`.
    pub fn shortest(&self, guard: Bdd) -> Ltl {
        let on_bits = || guard_formula(guard, |var| self.declared.find(&var).unwrap_or(0));
        let formula = self.comparisons.formula(guard).unwrap_or_else(on_bits);
        budget::within(
            formula.size(),
            limits::FORMULA_SIZE,
            "symbols to print one guard",
        );
        formula
    }

    pub fn formula(&self, guard: Bdd) -> String {
        Spelling {
            signal: &|atom| {
                let comparison = formula_text::comparison(&self.comparisons, atom);
                comparison.unwrap_or_else(|| self.names[atom as usize].clone())
            },
            constants: self.constants,
            has_windows: false,
        }
        .text(&self.shortest(guard))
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
        play.letters
            .iter()
            .map(|&letter| self.step(letter))
            .collect()
    }

    fn step(&self, letter: Bdd) -> [String; 2] {
        [&self.alphabet.inputs, &self.alphabet.outputs]
            .map(|side| self.letters(side, side.pick(letter)))
    }

    /// The letters on one line, in the notation of traces.
    pub fn trace(&self, letters: &[Bdd]) -> String {
        let steps = letters.iter().map(|&letter| self.step(letter));
        Vec::from_iter(steps.map(|[input, output]| format!("{{{input}}}{{{output}}}"))).join(" # ")
    }

    /// The same for a play.
    pub fn lasso(&self, play: &Lasso) -> String {
        let (stem, cycle) = play.letters.split_at(play.loop_start);
        format!(
            "{}{}{} for ever",
            self.trace(stem),
            if stem.is_empty() { "" } else { ", then " },
            self.trace(cycle)
        )
    }
}
