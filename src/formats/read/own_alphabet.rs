//! The signals or letters of a machine that comes without its specification.

use super::document::{self, Value};
use super::faults::{Parsed, fault};
use super::formula::{self, Names};
use super::machine::{after_verdict, circuit_in};
use super::ports::Ports;
use super::signals::Signals;
use super::{aiger, hoa};
use crate::formats::names::is_word_part;
use crate::formats::write::hoa::COUNTER_STRATEGY_HEADER;
use crate::formats::write::json_answer::key_of_machine;
use crate::model::Verdict;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Syntax;
use boundsynth_data::{Alphabet, Player};

/// Whether the file says that it holds the environment's machine.
pub fn is_counter_strategy(text: &str) -> bool {
    let has_key = || {
        document::parse(text)
            .is_ok_and(|value| value.get(key_of_machine(Player::Environment)).is_some())
            || matches!(
                circuit_in(text, Player::Environment, |_| Ok(())),
                Ok(Some(()))
            )
    };
    text.trim_start()
        .starts_with(&Verdict::Unrealizable.to_string())
        || text.lines().any(|line| line == COUNTER_STRATEGY_HEADER)
        || document::is_document(text) && has_key()
}

/// The machine moves second in it, which any machine can.
pub fn read(text: &str, player: Player) -> Parsed<Alphabet> {
    let start = after_verdict(text, player);
    let ports = match start.get(..4) {
        _ if let Some(ports) = circuit_in(text, player, aiger::ports)? => ports,
        Some("HOA:") => hoa::ports(text)?,
        // The reader of machines says what is wrong with any other text.
        _ if !document::is_document(text) => return Ok(Alphabet::empty()),
        _ => of_document(&document::parse(text)?, player)?,
    };
    let (inputs, outputs) = match player {
        Player::System => (ports.reads, ports.writes),
        Player::Environment => (ports.writes, ports.reads),
    };
    if ports.are_letters {
        return Ok(Alphabet::of_letters(inputs, outputs, player.opponent()));
    }
    let mut signals = Signals::default();
    for (names, writer) in [(inputs, Player::Environment), (outputs, Player::System)] {
        for name in names {
            signals.declare(&name, writer, 0..0)?;
        }
    }
    Ok(signals.alphabet(player.opponent(), |signal| signal))
}

fn of_document(value: &Value, player: Player) -> Parsed<Ports> {
    if let Some(listed) = value.get("signals") {
        return of_list(listed, player);
    }
    let machine = value.get(key_of_machine(player)).unwrap_or(value);
    let mut cells = [Numbering::default(), Numbering::default()];
    for edge in machine.items("edges")? {
        let [_, read, written, _] = edge.row(["from", "read", "written", "to"])?;
        cells[0].number(read.text()?);
        cells[1].number(written.text()?);
    }
    Ok(of_cells(&cells[0], &cells[1]))
}

fn of_list(listed: &Value, player: Player) -> Parsed<Ports> {
    let are_letters = listed.require("are_letters")?.truth()?;
    let names = |player: Player| {
        let list = listed.require(&format!("{}s", player.writes()))?;
        let names = list
            .list()?
            .iter()
            .map(|name| name.text().map(String::from));
        match names.collect::<Parsed<Numbering<_>>>()?.into_items() {
            none if none.is_empty() && are_letters => {
                fault(list.span.clone(), "at least one letter is needed")
            }
            names => Ok(names),
        }
    };
    Ok(Ports {
        reads: names(player.opponent())?,
        writes: names(player)?,
        are_letters,
    })
}

/// They are signals if some cell is a formula, such as `!g` or `true`.
fn of_cells(reads: &[&str], writes: &[&str]) -> Ports {
    let mut has_formula = false;
    let [read_signals, written_signals] = [reads, writes].map(|cells| {
        let mut names = Names {
            open: true,
            ..Names::default()
        };
        for cell in cells {
            // A whole word is a name, also if it starts like a temporal operator.
            let words = cell.split(|mark: char| !is_word_part(mark));
            let is_name = |word: &&str| {
                word.starts_with(char::is_alphabetic) && !["true", "false", "xor"].contains(word)
            };
            names.declared.extend(
                words
                    .filter(|word| is_name(word) && !cell.contains('"'))
                    .map(String::from),
            );
            let formula = formula::parse(cell, &mut names);
            has_formula |=
                formula.is_ok_and(|formula| !matches!(formula.syntax(), Syntax::Signal(_)));
        }
        names.declared.into_items()
    });
    let letters = |cells: &[&str]| {
        let named = Vec::from_iter(
            cells
                .iter()
                .filter(|&&cell| cell != "*")
                .map(|&cell| cell.to_owned()),
        );
        if named.is_empty() {
            vec!["any".to_owned()]
        } else {
            named
        }
    };
    if has_formula {
        Ports {
            reads: read_signals,
            writes: written_signals,
            are_letters: false,
        }
    } else {
        Ports {
            reads: letters(reads),
            writes: letters(writes),
            are_letters: true,
        }
    }
}
