//! Whole traces, as examples and as a waveform.

use super::formula_text::{self, Reader};
use crate::formats::names::{is_name_part, quoted};
use crate::model::{Round, Traces, places_in};
use boundsynth_data::{Alphabet, Bdd, Player, Side};
use rustc_hash::FxHashSet;

/// A signal or letter as a trace names it.
pub fn name_in_trace(side: &Side, name: &str) -> String {
    if !side.lettered {
        formula_text::name(name, Reader::Boundsynth)
    } else if name.chars().all(is_name_part) {
        name.to_owned()
    } else {
        quoted(name)
    }
}

/// One player's part of a step, with its braces.
pub fn braces(side: &Side, bits: &[bool]) -> String {
    let spelled = |place: usize| name_in_trace(side, &side.names[place]);
    let literal = |(place, &is_set): (usize, &bool)| {
        format!("{}{}", if is_set { "" } else { "!" }, spelled(place))
    };
    let parts: Vec<String> = if side.lettered {
        places_in(side, bits).map(spelled).collect()
    } else {
        bits.iter().enumerate().map(literal).collect()
    };
    format!("{{{}}}", parts.join(", "))
}

/// The same for a full valuation of the side.
pub fn valuation_in_braces(side: &Side, valuation: Bdd) -> String {
    braces(
        side,
        &Vec::from_iter(side.vars.iter().map(|&var| valuation.meets(Bdd::var(var)))),
    )
}

/// In the format of `--examples`.
pub fn examples(Traces { alphabet, traces }: &Traces) -> String {
    let step = |round: &Round| {
        braces(&alphabet.inputs, &round.environment) + &braces(&alphabet.outputs, &round.system)
    };
    let line = |trace: &Vec<Round>| Vec::from_iter(trace.iter().map(step)).join(" # ") + "\n";
    traces.iter().map(line).collect()
}

/// A value change dump (IEEE 1364, section 18). A step takes two units of time, one for each level of
/// the clock. The traces follow each other, with `start` high in the first step of each, and a letter
/// is a wire of its own.
pub fn vcd(Traces { alphabet, traces }: &Traces) -> String {
    let mut text = vcd_header(alphabet);
    let mut shown: Vec<Option<bool>> = Vec::new();
    let mut time = 0;
    for (step, round) in traces.iter().flat_map(|trace| trace.iter().enumerate()) {
        let mut wires = vec![true, step == 0];
        for player in [Player::Environment, Player::System] {
            let side = alphabet.written_by(player);
            let first = wires.len();
            wires.resize(first + side.names.len(), false);
            places_in(side, &round[player]).for_each(|place| wires[first + place] = true);
        }
        shown.resize(wires.len(), None);
        for clock in [true, false] {
            wires[0] = clock;
            text += &format!("#{time}\n");
            for (wire, (&value, shown)) in wires.iter().zip(&mut shown).enumerate() {
                if shown.replace(value) != Some(value) {
                    text += &format!("{}{}\n", u8::from(value), identifier(wire));
                }
            }
            time += 1;
        }
    }
    text + &format!("#{time}\n")
}

fn vcd_header(alphabet: &Alphabet) -> String {
    let mut text = format!(
        "$version boundsynth {} $end\n$timescale 1 ns $end\n",
        env!("CARGO_PKG_VERSION")
    );
    let (inputs, outputs) = (&alphabet.inputs.names, &alphabet.outputs.names);
    let names = wire_names(alphabet);
    let (signals, steps) = names.split_at(inputs.len() + outputs.len());
    let (inputs, outputs) = signals.split_at(inputs.len());
    let mut wires = 0..;
    for (scope, names) in [("steps", steps), ("inputs", inputs), ("outputs", outputs)] {
        text += &format!("$scope module {scope} $end\n");
        for (name, wire) in names.iter().zip(&mut wires) {
            text += &format!("$var wire 1 {} {name} $end\n", identifier(wire));
        }
        text += "$upscope $end\n";
    }
    text + "$enddefinitions $end\n"
}

/// Those of the inputs and the outputs, which stay as they are where they can, and then the clock and the start of a trace.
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
