//! The signals or letters over which two machines are compared, if no specification gives them.

use super::aiger::reset_level;
use super::own_alphabet;
use super::ports::Ports;
use super::signal_map::loosely;
use crate::formats::write::declaration::{Declaration, domains};
use crate::model::{Error, Input, Result};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Player, Side};

/// Whether the names are those that stand in where a file has none, so that its signals go by their
/// order.
fn is_nameless(alphabet: &Alphabet, player: Player) -> bool {
    let is_numbered = |side: &Side, letter: char| {
        side.names
            .iter()
            .enumerate()
            .all(|(place, name)| *name == format!("{letter}{place}"))
    };
    is_numbered(alphabet.read_by(player), 'i') && is_numbered(alphabet.written_by(player), 'o')
}

/// A machine ignores the signals that only the other reads. Both must write the same ones.
pub fn read(files: [&Input; 2], player: Player) -> Result<Alphabet> {
    let [first, second] = files.map(|file| file.parse(|text| own_alphabet::read(text, player)));
    let (first, second) = (first?, second?);
    match [&first, &second].map(|own| (own.inputs.lettered, is_nameless(own, player))) {
        [(true, _), (false, _)] | [(false, false), (false, true)] => return Ok(first),
        [(false, _), (true, _)] | [(false, true), (false, false)] => return Ok(second),
        _ => {}
    }
    let others = domains(&second);
    if let Some((name, _)) = domains(&first)
        .into_iter()
        .find(|(name, own)| others.get(name).is_some_and(|other| other != own))
    {
        return Err(Error::usage(format!(
            "`{name}` has other values in {} than in {}",
            files[0].name(),
            files[1].name()
        )));
    }
    let are_letters = first.inputs.lettered;
    let only_in = |own: &Side, other: &Side| {
        let key = |name: &String| {
            if are_letters {
                name.clone()
            } else {
                loosely(name)
            }
        };
        let others = Numbering::from_iter(other.names.iter().map(key));
        Vec::from_iter(
            own.names
                .iter()
                .filter(|name| others.find(&key(name)).is_none())
                .cloned(),
        )
    };
    let (reads, writes) = (
        [&first, &second].map(|own| own.read_by(player)),
        [&first, &second].map(|own| own.written_by(player)),
    );
    for place in [0, 1] {
        if let [name, ..] = &only_in(writes[place], writes[1 - place])[..]
            && !are_letters
        {
            return Err(Error::usage(format!(
                "{} writes `{name}`, but {} does not",
                files[place].name(),
                files[1 - place].name()
            )));
        }
    }
    let [mut reads, writes] =
        [reads, writes].map(|[own, other]| [own.names.clone(), only_in(other, own)].concat());
    // The reader of a netlist holds its reset inactive.
    let is_shared = |name: &String| {
        [&first, &second]
            .iter()
            .all(|own| own.read_by(player).names.contains(name))
    };
    reads.retain(|name| are_letters || reset_level(name).is_none() || is_shared(name));
    files[1].parse(|_| {
        own_alphabet::alphabet_of(
            Ports {
                reads,
                writes,
                are_letters,
            },
            &Declaration {
                types: domains(&first)
                    .into_iter()
                    .chain(domains(&second))
                    .collect(),
                ..Declaration::default()
            },
            player,
        )
    })
}
