//! Traces as a value change dump (IEEE 1364, section 18).

use crate::model::{Traces, places_in};
use boundsynth_data::typed::{Audience, Domain, Signal, TypedSignal};
use boundsynth_data::{Alphabet, Player, Side};
use rustc_hash::FxHashSet;

/// A letter is a wire of its own.
fn variables(side: &Side) -> Vec<Signal<'_>> {
    match side.lettered {
        true => (0..side.names.len()).map(Signal::Boolean).collect(),
        false => side.signals(Audience::Programs),
    }
}

/// The bits of a vector that holds each value: an integer itself, in two's complement if it may be
/// negative, or the number of a name.
pub fn vector_width(domain: &Domain) -> usize {
    let digits = |value: i64| (64 - value.max(!value).leading_zeros()) as usize;
    match *domain {
        Domain::Range { least, greatest } => {
            (digits(least).max(digits(greatest)) + usize::from(least < 0)).max(1)
        }
        _ => domain.width(),
    }
}

/// The digits of that vector for the value with this number.
pub fn vector(domain: &Domain, number: usize) -> String {
    let value = domain.offset() + number as i64;
    let digit = |place: usize| if value >> place & 1 == 1 { '1' } else { '0' };
    (0..vector_width(domain)).rev().map(digit).collect()
}

fn values(side: &Side, bits: &[bool]) -> Vec<String> {
    let mut is_set = vec![false; side.names.len()];
    places_in(side, bits).for_each(|place| is_set[place] = true);
    let value = |signal| match signal {
        Signal::Boolean(place) => u8::from(is_set[place]).to_string(),
        Signal::Typed(typed) => format!("b{} ", vector(&typed.domain, typed.number_in(bits))),
    };
    variables(side).into_iter().map(value).collect()
}

/// A step takes two units of time, one for each level of the clock. The traces follow each other,
/// with `start` high in the first step of each.
pub fn write(Traces { alphabet, traces }: &Traces) -> String {
    let mut text = header(alphabet);
    let mut shown: Vec<String> = Vec::new();
    let mut time = 0;
    for (step, round) in traces.iter().flat_map(|trace| trace.iter().enumerate()) {
        let mut now = vec![String::new(), u8::from(step == 0).to_string()];
        for player in [Player::Environment, Player::System] {
            now.extend(values(alphabet.written_by(player), &round[player]));
        }
        shown.resize(now.len(), String::new());
        for clock in ["1", "0"] {
            now[0] = clock.into();
            text += &format!("#{time}\n");
            for (variable, (value, shown)) in now.iter().zip(&mut shown).enumerate() {
                if shown != value {
                    text += &format!("{value}{}\n", identifier(variable));
                    shown.clone_from(value);
                }
            }
            time += 1;
        }
    }
    text + &format!("#{time}\n")
}

/// The name of a typed signal's vector.
pub fn vector_name(typed: &TypedSignal) -> String {
    distinct_names([&typed.name].into_iter()).remove(0)
}

fn header(alphabet: &Alphabet) -> String {
    let mut text = format!(
        "$version boundsynth {} $end\n$timescale 1 ns $end\n",
        env!("CARGO_PKG_VERSION")
    );
    let names = wire_names(alphabet);
    let (inputs, rest) = names.split_at(alphabet.inputs.names.len());
    let (outputs, steps) = rest.split_at(alphabet.outputs.names.len());
    let scopes = [
        ("steps", steps, vec![Signal::Boolean(0), Signal::Boolean(1)]),
        ("inputs", inputs, variables(&alphabet.inputs)),
        ("outputs", outputs, variables(&alphabet.outputs)),
    ];
    let mut numbers = 0..;
    for (scope, names, signals) in scopes {
        text += &format!("$scope module {scope} $end\n");
        for (signal, number) in signals.into_iter().zip(&mut numbers) {
            let (width, name) = match signal {
                Signal::Boolean(place) => (1, names[place].clone()),
                Signal::Typed(typed) => (vector_width(&typed.domain), vector_name(typed)),
            };
            text += &format!("$var wire {width} {} {name} $end\n", identifier(number));
        }
        text += "$upscope $end\n";
    }
    text + "$enddefinitions $end\n"
}

/// Those of the inputs and the outputs, which stay as they are where they can, and then the clock
/// and the start of a trace.
pub fn wire_names(alphabet: &Alphabet) -> Vec<String> {
    let steps = ["clock", "start"].map(String::from);
    distinct_names(
        alphabet
            .inputs
            .names
            .iter()
            .chain(&alphabet.outputs.names)
            .chain(&steps),
    )
}

fn identifier(wire: usize) -> String {
    format!("w{wire}")
}

/// A blank would end a name, and `$` may start a keyword. Other scripts go by their code points.
fn distinct_names<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let spelled = |mark: char| match mark {
        _ if !mark.is_ascii() => format!("u{:04X}", u32::from(mark)),
        _ if !mark.is_ascii_graphic() || mark == '$' => "_".into(),
        _ => mark.into(),
    };
    let spellings =
        Vec::from_iter(names.map(|name| (name, String::from_iter(name.chars().map(spelled)))));
    let mut taken = FxHashSet::default();
    let is_kept = Vec::from_iter(
        spellings
            .iter()
            .map(|(name, spelling)| *name == spelling && taken.insert(spelling.clone())),
    );
    let distinct = |((_, spelling), is_kept): ((&String, String), bool)| {
        let numbered = (2..).map(|number| format!("{spelling}_{number}"));
        let mut candidates = [spelling.clone()].into_iter().chain(numbered);
        candidates
            .find(|name| is_kept || taken.insert(name.clone()))
            .expect("the candidates never end")
    };
    spellings.into_iter().zip(is_kept).map(distinct).collect()
}
