//! What one player writes in a round: signals or named letters, both as BDD variables.

use crate::field::Field;
use crate::graph::Numbering;
use crate::typed::{Audience, Signal, TypedSignal};
use crate::{Bdd, Var, budget};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A *letter* of a side with signals gives a value to each of them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Side {
    /// The signals, one for each variable, or the letters.
    pub names: Vec<String>,
    pub vars: Vec<Var>,
    /// Then all its variables are one [`Field`].
    pub lettered: bool,
    /// The runs of signals that were declared as one.
    pub buses: Vec<Bus>,
    /// In the order of their bits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub typed: Vec<TypedSignal>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bus {
    pub name: String,
    /// Their places on the side, from index 0 up.
    pub signals: std::ops::Range<usize>,
}

impl Side {
    /// Letters on the variables from `next` on, which moves past them.
    pub fn of_letters(names: Vec<String>, next: &mut Var) -> Side {
        let start = *next;
        *next += Field::width_for(names.len()) as Var;
        Side {
            names,
            vars: (start..*next).collect(),
            lettered: true,
            buses: Vec::new(),
            typed: Vec::new(),
        }
    }

    /// The signals at some places. A bus or a typed signal stays one if all its places are kept.
    pub fn part(&self, is_kept: impl Fn(usize) -> bool) -> Side {
        let kept = Vec::from_iter((0..self.vars.len()).filter(|&place| is_kept(place)));
        let moved = |places: &std::ops::Range<usize>| {
            let start = kept.partition_point(|&place| place < places.start);
            places
                .clone()
                .all(&is_kept)
                .then_some(start..start + places.len())
        };
        let bus = |bus: &Bus| {
            Some(Bus {
                signals: moved(&bus.signals)?,
                ..bus.clone()
            })
        };
        let typed = |typed: &TypedSignal| {
            Some(TypedSignal {
                bits: moved(&typed.bits)?,
                ..typed.clone()
            })
        };
        Side {
            names: kept
                .iter()
                .map(|&place| self.names[place].clone())
                .collect(),
            vars: kept.iter().map(|&place| self.vars[place]).collect(),
            lettered: false,
            buses: self.buses.iter().filter_map(bus).collect(),
            typed: self.typed.iter().filter_map(typed).collect(),
        }
    }

    /// Its signals, and then those of the other.
    pub fn joined(mut self, other: Side) -> Side {
        let moved = |places: std::ops::Range<usize>| {
            self.vars.len() + places.start..self.vars.len() + places.end
        };
        self.buses.extend(other.buses.into_iter().map(|bus| Bus {
            signals: moved(bus.signals),
            ..bus
        }));
        self.typed
            .extend(other.typed.into_iter().map(|typed| TypedSignal {
                bits: moved(typed.bits),
                ..typed
            }));
        self.names.extend(other.names);
        self.vars.extend(other.vars);
        self
    }

    /// The variables as a positive cube, to quantify over.
    pub fn cube(&self) -> Bdd {
        Bdd::of_vars(&self.vars)
    }

    pub fn field(&self, typed: &TypedSignal) -> Field<'_> {
        Field {
            vars: &self.vars[typed.bits.clone()],
            count: typed.domain.count(),
        }
    }

    pub fn typed_for(&self, audience: Audience) -> impl Iterator<Item = &TypedSignal> {
        let is_shown =
            move |own: &&TypedSignal| audience == Audience::People || !own.domain.has_own_bits();
        self.typed.iter().filter(is_shown)
    }

    /// Its signals, with the bits of each typed one taken together.
    pub fn signals(&self, audience: Audience) -> Vec<Signal<'_>> {
        let mut typed = self.typed_for(audience).peekable();
        let (mut signals, mut place) = (Vec::new(), 0);
        while place < self.vars.len() {
            let next = typed.next_if(|own| own.bits.start == place);
            let signal = next.map_or(Signal::Boolean(place), Signal::Typed);
            place = signal.places().end;
            signals.push(signal);
        }
        signals
    }

    pub fn name_of<'a>(&'a self, signal: Signal<'a>) -> &'a str {
        match signal {
            Signal::Boolean(place) => &self.names[place],
            Signal::Typed(typed) => &typed.name,
        }
    }

    fn field_of(&self, signal: Signal) -> Field<'_> {
        match signal {
            Signal::Boolean(place) => Field {
                vars: &self.vars[place..=place],
                count: 2,
            },
            Signal::Typed(typed) => self.field(typed),
        }
    }

    /// The digits of a letter's number, the most significant one first.
    fn fields(&self) -> Vec<Field<'_>> {
        if self.lettered {
            return vec![Field {
                vars: &self.vars,
                count: self.names.len(),
            }];
        }
        self.signals(Audience::Programs)
            .into_iter()
            .map(|own| self.field_of(own))
            .collect()
    }

    pub fn fields_with_spare_numbers(&self) -> impl Iterator<Item = Field<'_>> {
        let letters = self.lettered.then(|| self.fields()[0]);
        let typed = self.typed.iter().map(|own| self.field(own));
        letters
            .into_iter()
            .chain(typed)
            .filter(|field| field.has_spare_numbers())
    }

    /// How many letters there are, saturating.
    pub fn count(&self) -> usize {
        self.fields()
            .iter()
            .fold(1, |count, field| count.saturating_mul(field.count))
    }

    /// How many of them the guard has, which is over this side alone. There must be fewer than 64
    /// variables.
    pub fn count_in(&self, guard: Bdd) -> u64 {
        // Each node stands for its share of all valuations, and each branch has half of that.
        let all = 1u64 << self.vars.len();
        (guard & self.proper()).fold(
            &mut FxHashMap::default(),
            &mut |holds: bool| u64::from(holds) * all,
            &mut |_, low: u64, high: u64| low / 2 + high / 2,
        )
    }

    /// The proper valuation of the letter with this number.
    pub fn code(&self, mut number: usize) -> Bdd {
        let digit = |field: Field| {
            let own = number % field.count;
            number /= field.count;
            Vec::from_iter(field.bits(own))
        };
        Bdd::cube(self.fields().into_iter().rev().flat_map(digit))
    }

    /// The number of the letter that the least valuation in `guard` stands for.
    pub fn number(&self, guard: Bdd) -> usize {
        let path = guard.path(false);
        self.fields().into_iter().fold(0, |number, field| {
            let is_set = |var: &Var| usize::from(path.binary_search(&(*var, true)).is_ok());
            let spelled = field.vars.iter().fold(0, |own, var| own << 1 | is_set(var));
            number.wrapping_mul(field.count) + spelled.min(field.count - 1)
        })
    }

    /// All valuations that stand for the letter with this number.
    pub fn letter(&self, number: usize) -> Bdd {
        match self.lettered {
            true => self.fields()[0].among(number..=number),
            false => self.reading_spare_numbers(self.code(number)),
        }
    }

    /// The valuations without spare numbers.
    pub fn proper(&self) -> Bdd {
        Bdd::all(self.fields_with_spare_numbers().map(Field::proper))
    }

    /// The guard with the last number in place of each spare one.
    pub fn without_spare_numbers(&self, guard: Bdd) -> Bdd {
        self.fields_with_spare_numbers()
            .fold(guard, |guard, field| field.with_last_for_spare(guard))
    }

    /// The guard on its proper valuations, and the same on all that stand for those.
    pub fn reading_spare_numbers(&self, guard: Bdd) -> Bdd {
        self.fields_with_spare_numbers()
            .fold(guard, |guard, field| field.reading_spare_as_last(guard))
    }

    /// Every letter, unless there are more than `limit`.
    pub fn letters(&self, limit: usize) -> Vec<Bdd> {
        budget::within(self.count(), limit, "letters on one side");
        (0..self.count())
            .map(|number| self.letter(number))
            .collect()
    }

    /// For each name, the guard that it holds: that the signal is set, or that the letter is
    /// written.
    pub fn atoms(&self) -> impl Iterator<Item = Bdd> {
        (0..self.names.len()).map(|place| match self.lettered {
            true => self.letter(place),
            false => self.reading_spare_numbers(Bdd::var(self.vars[place])),
        })
    }

    /// The guard of each value of the signal, from false or the least one up.
    pub fn values_of(&self, signal: Signal) -> impl ExactSizeIterator<Item = Bdd> + use<'_> {
        let field = self.field_of(signal);
        (0..field.count).map(move |number| field.among(number..=number))
    }

    /// The letters that occur in `guard`, each as its proper valuation, unless there are more than
    /// `limit`.
    pub fn occurring(&self, guard: Bdd, limit: usize) -> Vec<Bdd> {
        let all = guard.valuations(&self.vars).take(limit.saturating_add(1));
        let letters: Numbering<Bdd> = all.map(|valuation| self.pick(valuation)).collect();
        budget::within(letters.len(), limit, "letters on one side");
        letters.into_items()
    }

    /// All valuations that stand for the same letter as this one.
    pub fn aliases(&self, valuation: Bdd) -> Bdd {
        match self.lettered {
            true => self.letter(self.number(valuation)),
            false => self.reading_spare_numbers(self.without_spare_numbers(valuation)),
        }
    }

    /// A proper valuation in a guard over this side that sets the fewest signals.
    pub fn lightest(&self, guard: Bdd) -> Bdd {
        if self.lettered {
            return self.pick(guard);
        }
        let set_signals = self.without_spare_numbers(guard).fold(
            &mut FxHashMap::default(),
            &mut |holds: bool| holds.then(Vec::new),
            &mut |var, low: Option<Vec<Var>>, high| {
                let high = high.map(|signals| [signals, vec![var]].concat());
                low.into_iter().chain(high).min_by_key(Vec::len)
            },
        );
        let set_signals = set_signals.unwrap_or_default();
        Bdd::cube(
            self.vars
                .iter()
                .map(|var| (*var, set_signals.contains(var))),
        )
    }

    /// The least values of its variables in the guard.
    pub fn least_values(&self, guard: Bdd) -> Vec<bool> {
        let letter = self.pick(guard);
        self.vars
            .iter()
            .map(|&var| letter.implies(Bdd::var(var)))
            .collect()
    }

    /// The valuation that gives its variables these values.
    pub fn valuation(&self, values: &[bool]) -> Bdd {
        Bdd::cube(self.vars.iter().copied().zip(values.iter().copied()))
    }

    /// The least proper valuation of this side in `guard`.
    pub fn pick(&self, guard: Bdd) -> Bdd {
        match self.lettered {
            true => self.code(self.number(guard)),
            false => self.without_spare_numbers(guard.pick(&self.vars)),
        }
    }
}
