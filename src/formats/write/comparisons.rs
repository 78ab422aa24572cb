//! Guards over typed signals, as sums of products of comparisons with constants.
//!
//! Each product starts as one letter of the guard, and grows signal by signal while it stays
//! inside; products that the others cover are then dropped. These are the steps EXPAND and
//! IRREDUNDANT of Rudell and Sangiovanni-Vincentelli, *Multiple-valued minimization for PLA
//! optimization*.

use boundsynth_data::field::Field;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::typed::{Audience, Domain, Signal, TypedSignal};
use boundsynth_data::{Alphabet, Bdd, Ltl, Side, Var};
use std::cell::RefCell;

const MAX_PRODUCTS: usize = 2000;
/// Each of these is compared with all others.
const MAX_PRUNED_PRODUCTS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtLeast,
}

impl Relation {
    /// Languages differ only in how they write equality.
    pub fn symbol(self, equality: &'static str) -> &'static str {
        match self {
            Relation::Equal => equality,
            Relation::Unequal => "!=",
            Relation::Less => "<",
            Relation::AtLeast => ">=",
        }
    }
}

/// The typed signal whose first bit has this variable is compared with the value that has this
/// number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub first_bit: Var,
    pub relation: Relation,
    pub number: usize,
}

/// Makes formulas whose atoms are the variables of an alphabet, and after those the comparisons
/// that it has met.
pub struct Comparisons<'a> {
    alphabet: &'a Alphabet,
    audience: Audience,
    met: RefCell<Numbering<Comparison>>,
}

/// A signal that a guard depends on.
#[derive(Clone, Copy)]
struct Dimension<'a> {
    field: Field<'a>,
    typed: Option<&'a TypedSignal>,
}

impl Dimension<'_> {
    /// For an enumeration, each name's first number with all its valuations. Those that have no
    /// name are one more value.
    fn named_values(self) -> Option<Vec<(Option<usize>, Bdd)>> {
        let value = |number: usize| self.field.among(number..=number);
        match &self.typed?.domain {
            Domain::Range { .. } => None,
            Domain::Names(names) => Some(Vec::from_iter(
                (0..names.len()).map(|own| (Some(own), value(own))),
            )),
            domain @ Domain::Labels { labels } => {
                let named = |(number, label): (usize, &Option<String>)| {
                    (
                        label.as_ref().and_then(|own| domain.number_of(own)),
                        value(number),
                    )
                };
                Some(graph::join_guards(labels.iter().enumerate().map(named)))
            }
        }
    }

    fn value_in(self, letter: Bdd) -> Bdd {
        let number = self.field.least(letter);
        let named = self.named_values().into_iter().flatten();
        let mut values = named.map(|(_, value)| value);
        values
            .find(|value| value.meets(letter))
            .unwrap_or_else(|| self.field.among(number..=number))
    }

    /// The most values among the `allowed` ones that can be said at once with these.
    fn widened(self, values: Bdd, allowed: Bdd) -> Bdd {
        if let Some(named) = self.named_values() {
            return Bdd::any(
                named
                    .into_iter()
                    .map(|(_, value)| value)
                    .filter(|value| value.implies(allowed)),
            );
        }
        if self.only_number(!allowed).is_some() {
            return allowed;
        }
        let mut runs = self
            .field
            .intervals(allowed)
            .map(|run| self.field.among(run));
        runs.find(|run| run.meets(values)).unwrap_or(values)
    }

    fn only_number(self, values: Bdd) -> Option<usize> {
        let least = self.field.least(values);
        (values == self.field.among(least..=least)).then_some(least)
    }
}

impl<'a> Comparisons<'a> {
    pub fn new(alphabet: &'a Alphabet, audience: Audience) -> Self {
        Comparisons {
            alphabet,
            audience,
            met: RefCell::default(),
        }
    }

    fn sides(&self) -> [&'a Side; 2] {
        [&self.alphabet.inputs, &self.alphabet.outputs]
    }

    /// Whether the alphabet has a typed signal.
    pub fn apply(&self) -> bool {
        self.sides()
            .iter()
            .any(|side| side.typed_for(self.audience).next().is_some())
    }

    /// What an atom says, unless it is a variable.
    pub fn of_atom(&self, atom: Var) -> Option<(&'a TypedSignal, Comparison)> {
        let comparison = self.met.borrow()[atom.checked_sub(self.alphabet.width())? as usize];
        let in_side = |side: &'a Side| {
            side.typed
                .iter()
                .find(|own| side.vars[own.bits.start] == comparison.first_bit)
        };
        Some((self.sides().into_iter().find_map(in_side)?, comparison))
    }

    /// In the order in which the signals were declared.
    fn dimensions(&self, guard: Bdd) -> Vec<Dimension<'a>> {
        let support = guard.support();
        let of_side = |side: &'a Side| {
            side.signals(self.audience)
                .into_iter()
                .map(move |signal| match signal {
                    Signal::Typed(typed) => Dimension {
                        field: side.field(typed),
                        typed: Some(typed),
                    },
                    Signal::Boolean(_) => Dimension {
                        field: Field {
                            vars: &side.vars[signal.places()],
                            count: 2,
                        },
                        typed: None,
                    },
                })
        };
        let is_read = |own: &Dimension| {
            own.field
                .vars
                .iter()
                .any(|var| support.binary_search(var).is_ok())
        };
        self.sides()
            .into_iter()
            .flat_map(of_side)
            .filter(is_read)
            .collect()
    }

    /// `None` if the guard has no typed signal, or is better said with bits.
    pub fn formula(&self, guard: Bdd) -> Option<Ltl> {
        if !self.apply() {
            return None;
        }
        let dimensions = self.dimensions(guard);
        dimensions.iter().find(|own| own.typed.is_some())?;
        let guard = self
            .sides()
            .iter()
            .fold(guard, |guard, side| side.reading_spare_numbers(guard));
        let product = |sets: Vec<Bdd>| {
            Ltl::all(
                dimensions
                    .iter()
                    .zip(sets)
                    .map(|(&own, set)| self.membership(own, set)),
            )
        };
        Some(Ltl::any(
            irredundant(products(guard, &dimensions)?)
                .into_iter()
                .map(product),
        ))
    }

    fn membership(&self, dimension: Dimension, values: Bdd) -> Ltl {
        let field = dimension.field;
        let atom = |relation, number| {
            let comparison = Comparison {
                first_bit: field.vars[0],
                relation,
                number,
            };
            Ltl::signal(self.alphabet.width() + self.met.borrow_mut().number(comparison) as Var)
        };
        match (dimension.typed, dimension.named_values()) {
            _ if values == Bdd::TRUE => Ltl::constant(true),
            (None, _) => Ltl::signal(field.vars[0]).with_value(values == Bdd::var(field.vars[0])),
            (_, Some(named)) => {
                let [inside, outside] = [values, !values].map(|set| {
                    let members = named.iter().filter(|(_, value)| value.implies(set));
                    members
                        .map(|&(number, _)| number)
                        .collect::<Option<Vec<_>>>()
                });
                match inside.filter(|own| {
                    outside
                        .as_ref()
                        .is_none_or(|others| own.len() <= others.len())
                }) {
                    Some(inside) => {
                        Ltl::any(inside.into_iter().map(|own| atom(Relation::Equal, own)))
                    }
                    None => Ltl::all(
                        outside
                            .into_iter()
                            .flatten()
                            .map(|own| atom(Relation::Unequal, own)),
                    ),
                }
            }
            _ if let Some(number) = dimension.only_number(values) => atom(Relation::Equal, number),
            _ if let Some(number) = dimension.only_number(!values) => {
                atom(Relation::Unequal, number)
            }
            _ => Ltl::any(field.intervals(values).map(|run| {
                let from = (*run.start() > 0).then(|| atom(Relation::AtLeast, *run.start()));
                let below =
                    (run.end() + 1 < field.count).then(|| atom(Relation::Less, run.end() + 1));
                Ltl::all(from.into_iter().chain(below))
            })),
        }
    }
}

/// Each has one set of values for each dimension. It is `None` if they are too many, or if the
/// guard tells two patterns of one name apart.
fn products(guard: Bdd, dimensions: &[Dimension]) -> Option<Vec<Vec<Bdd>>> {
    let vars = Vec::from_iter(dimensions.iter().flat_map(|own| own.field.vars).copied());
    let (mut uncovered, mut products) = (guard, Vec::new());
    while !uncovered.is_false() {
        let letter = uncovered.pick(&vars);
        let mut sets = Vec::from_iter(dimensions.iter().map(|own| own.value_in(letter)));
        if products.len() == MAX_PRODUCTS || !Bdd::all(sets.iter().copied()).implies(guard) {
            return None;
        }
        let allowed = |sets: &[Bdd], place: usize| {
            let others = Bdd::all(sets[..place].iter().chain(&sets[place + 1..]).copied());
            !others.and_exists(
                !guard,
                Bdd::of_vars(&vars).exists(dimensions[place].field.cube()),
            )
        };
        // A signal that can be left out altogether is worth more than a wider interval.
        for place in 0..sets.len() {
            if allowed(&sets, place) == Bdd::TRUE {
                sets[place] = Bdd::TRUE;
            }
        }
        for (place, dimension) in dimensions.iter().enumerate() {
            if dimension.typed.is_some() && sets[place] != Bdd::TRUE {
                sets[place] = dimension.widened(sets[place], allowed(&sets, place));
            }
        }
        uncovered &= !Bdd::all(sets.iter().copied());
        products.push(sets);
    }
    Some(products)
}

fn irredundant(mut products: Vec<Vec<Bdd>>) -> Vec<Vec<Bdd>> {
    if products.len() > MAX_PRUNED_PRODUCTS {
        return products;
    }
    let mut guards = Vec::from_iter(products.iter().map(|sets| Bdd::all(sets.iter().copied())));
    for place in (0..products.len()).rev() {
        let own = std::mem::replace(&mut guards[place], Bdd::FALSE);
        match own.implies(Bdd::any(guards.iter().copied())) {
            true => _ = products.remove(place),
            false => guards[place] = own,
        }
    }
    products
}
