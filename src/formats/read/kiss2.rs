//! A machine in KISS2 (Yang, *Logic synthesis and optimization benchmarks user guide*). A row has a
//! cube of inputs, a state, the next state, and a cube of outputs. Rows that overlap must all hold.

use super::declaration;
use super::faults::{Parsed, Span, expected, fault, span_in};
use super::machine_builder::{Answers, MachineBuilder, MachineFile};
use super::ports::Ports;
use super::setting::Setting;
use super::signal_map::SignalMap;
use crate::formats::write::declaration::Declaration;
use crate::formats::write::kiss2::ANY_STATE;
use crate::model::limits::{SIGNALS, STATES, TRANSITIONS};
use crate::model::wording::counted;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Player, Var, budget};

/// The lines that are not empty, without their comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim());
    lines.filter(|line| !line.is_empty())
}

pub fn is_kiss2(text: &str) -> bool {
    match lines(text)
        .next()
        .and_then(|line| line.split_whitespace().next())
    {
        Some(".model") => text.contains(".start_kiss"),
        Some(word) => [".i", ".o", ".p", ".s", ".r", ".ilb", ".ob", ".start_kiss"].contains(&word),
        None => false,
    }
}

/// The inputs or the outputs.
#[derive(Default)]
struct Columns<'a> {
    count: Option<usize>,
    labels: Option<Vec<&'a str>>,
}

struct Row<'a> {
    line: &'a str,
    /// Of the inputs and of the outputs.
    cubes: [&'a str; 2],
    /// `None` is any state.
    from: Option<&'a str>,
    to: Option<&'a str>,
}

/// All its parts are slices of the file's text.
#[derive(Default)]
struct Table<'a> {
    columns: [Columns<'a>; 2],
    initial: Option<&'a str>,
    /// What `.p` says.
    stated_rows: Option<usize>,
    rows: Vec<Row<'a>>,
}

fn parse(text: &str) -> Parsed<Table<'_>> {
    let mut table = Table::default();
    for line in lines(text) {
        budget::checkpoint();
        let (words, span) = (Vec::from_iter(line.split_whitespace()), span_in(text, line));
        let number = |limit: usize| match words[1..] {
            [word] if let Ok(number) = word.parse::<usize>() => match number <= limit {
                true => Ok(Some(number)),
                false => fault(span.clone(), format!("this passes the limit of {limit}")),
            },
            _ => fault(span.clone(), format!("`{}` takes one number", words[0])),
        };
        match words[0] {
            ".i" | ".o" if !table.rows.is_empty() => {
                return fault(span, "this must come before the rows");
            }
            ".i" => table.columns[0].count = number(SIGNALS)?,
            ".o" => table.columns[1].count = number(SIGNALS)?,
            ".p" => table.stated_rows = number(TRANSITIONS)?,
            ".s" => _ = number(STATES)?,
            ".ilb" | ".inputs" => table.columns[0].labels = Some(words[1..].to_vec()),
            ".ob" | ".outputs" => table.columns[1].labels = Some(words[1..].to_vec()),
            ".r" if let [_, state] = words[..] => table.initial = Some(state),
            ".r" => return fault(span, "`.r` takes the name of one state"),
            ".e" | ".end" | ".end_kiss" => break,
            ".model" | ".start_kiss" | ".code" | ".type" => {}
            word if word.starts_with('.') => return fault(span, format!("KISS2 has no `{word}`")),
            _ => table.rows.push(row(text, line, &words, &table.columns)?),
        }
    }
    for (Columns { count, labels }, keyword) in table.columns.iter().zip([".i", ".o"]) {
        match (count, labels) {
            (None, _) => return fault(0..1, format!("the line `{keyword}` is missing")),
            (Some(count), Some(labels)) if labels.len() != *count => {
                let span = labels.first().map_or(0..1, |first| span_in(text, first));
                return fault(
                    span,
                    format!(
                        "these are {}, but `{keyword}` says {count}",
                        counted(labels.len(), "name")
                    ),
                );
            }
            _ => {}
        }
    }
    Ok(table)
}

fn row<'a>(
    text: &str,
    line: &'a str,
    words: &[&'a str],
    columns: &[Columns; 2],
) -> Parsed<Row<'a>> {
    let [Some(inputs), Some(outputs)] = [columns[0].count, columns[1].count] else {
        return fault(
            span_in(text, line),
            "`.i` and `.o` must come before the rows",
        );
    };
    let none = &line[..0];
    let (cubes, [from, to]) = match (words, inputs, outputs) {
        (&[read, from, to, written], 1.., 1..) => ([read, written], [from, to]),
        (&[from, to, written], 0, 1..) => ([none, written], [from, to]),
        (&[read, from, to], 1.., 0) => ([read, none], [from, to]),
        (&[from, to], 0, 0) => ([none, none], [from, to]),
        _ => {
            return fault(
                span_in(text, line),
                "a row has the inputs, the state, the next state and the outputs",
            );
        }
    };
    for (cube, count) in cubes.into_iter().zip([inputs, outputs]) {
        if cube.len() != count || !cube.bytes().all(|digit| b"01-".contains(&digit)) {
            return fault(
                span_in(text, cube),
                expected(&format!("{count} of `0`, `1` and `-`"), cube),
            );
        }
    }
    let state = |name: &'a str| Some(name).filter(|name| ![ANY_STATE, "ANY", "-"].contains(name));
    Ok(Row {
        line,
        cubes,
        from: state(from),
        to: state(to),
    })
}

impl Table<'_> {
    /// Those of the inputs or the outputs, if it has any. The declaration has them as they were
    /// before they became words.
    fn names(&self, side: usize, declaration: &Declaration, writer: Player) -> Option<Vec<String>> {
        let (labels, declared) = (
            self.columns[side].labels.as_ref()?,
            declaration.written_by(writer),
        );
        let letters =
            |name: &str| String::from_iter(name.chars().filter(|mark| mark.is_alphanumeric()));
        let name = |(place, &label): (usize, &&str)| {
            let original = declared
                .get(place)
                .filter(|name| !declaration.are_letters && letters(name) == letters(label));
            original.cloned().unwrap_or_else(|| label.into())
        };
        Some(labels.iter().enumerate().map(name).collect())
    }
}

/// By `.ilb` and `.ob`, or else `i0`, `i1`, … and `o0`, `o1`, ….
pub fn ports(text: &str, player: Player) -> Parsed<Ports> {
    let (table, declaration) = (parse(text)?, declaration::read(text)?.unwrap_or_default());
    let [reads, writes] =
        [(0, 'i', player.opponent()), (1, 'o', player)].map(|(side, letter, writer)| {
            let numbered =
                (0..table.columns[side].count.unwrap_or(0)).map(|place| format!("{letter}{place}"));
            table
                .names(side, &declaration, writer)
                .unwrap_or_else(|| numbered.collect())
        });
    Ok(Ports {
        reads,
        writes,
        are_letters: false,
    })
}

/// The variable of each column of one side: by its name, or else in order.
fn variables(
    text: &str,
    table: &Table,
    side: usize,
    declaration: &Declaration,
    setting: Setting,
) -> Parsed<Vec<Var>> {
    let writer = [setting.player.opponent(), setting.player][side];
    let (Columns { count, labels }, own) = (
        &table.columns[side],
        &setting.alphabet.written_by(writer).vars,
    );
    let (Some(names), Some(labels)) = (table.names(side, declaration, writer), labels) else {
        if *count == Some(own.len()) {
            return Ok(own.clone());
        }
        let (kind, keyword) = (writer.writes(), [".ilb", ".ob"][side]);
        let listed = counted(count.unwrap_or(0), kind);
        return fault(
            0..1,
            format!(
                "the table has {listed}, but should have {}; `{keyword}` can name them",
                own.len()
            ),
        );
    };
    let (map, mut taken) = (SignalMap::new(setting), Numbering::default());
    for (place, (name, label)) in names.iter().zip(labels).enumerate() {
        if taken.number(map.variable(name, Some(writer), span_in(text, label))?) < place {
            return fault(span_in(text, label), format!("`{name}` names two columns"));
        }
    }
    Ok(taken.into_items())
}

/// A row for one state.
#[derive(Clone)]
struct Transition<'a> {
    read: Bdd,
    written: Bdd,
    to: Option<&'a str>,
    span: Span,
}

/// A next state that is left open becomes a state that has no edges, so that all is open from there
/// on.
pub fn read_machine(text: &str, setting: Setting) -> Parsed<MachineFile> {
    let (table, declaration) = (parse(text)?, declaration::read(text)?.unwrap_or_default());
    let vars = [
        variables(text, &table, 0, &declaration, setting)?,
        variables(text, &table, 1, &declaration, setting)?,
    ];
    let mentioned = table.rows.iter().flat_map(|row| [row.from, row.to]);
    let states = Numbering::from_iter(table.initial.into_iter().chain(mentioned.flatten()));
    let Some(&initial) = states.first() else {
        return fault(text.len()..text.len(), "the table has no state");
    };
    if let Some(stated) = table
        .stated_rows
        .filter(|&stated| stated != table.rows.len())
    {
        log::warn!(
            "`.p` says {stated}, but the table has {}",
            counted(table.rows.len(), "row")
        );
    }
    let mut transitions = vec![Vec::new(); states.len()];
    let mut count = 0;
    for Row {
        line,
        cubes,
        from,
        to,
    } in &table.rows
    {
        let [read, written] = [0, 1].map(|side| {
            let digits = vars[side].iter().zip(cubes[side].bytes());
            Bdd::cube(
                digits
                    .filter(|&(_, digit)| digit != b'-')
                    .map(|(&var, digit)| (var, digit == b'1')),
            )
        });
        let sources = from
            .and_then(|name| states.find(&name))
            .map_or(0..states.len(), |state| state..state + 1);
        count += sources.len();
        if count > TRANSITIONS {
            return fault(
                span_in(text, line),
                format!("the rows pass the limit of {TRANSITIONS} transitions"),
            );
        }
        for own in &mut transitions[sources] {
            own.push(Transition {
                read,
                written,
                to: *to,
                span: span_in(text, line),
            });
        }
    }
    let name = |word: &str| {
        declaration
            .states
            .get(word)
            .cloned()
            .unwrap_or_else(|| word.into())
    };
    let mut builder = MachineBuilder::new(
        setting.alphabet,
        setting.player,
        name(initial),
        &span_in(text, initial),
    );
    let role = setting.role();
    for (state, own) in states.iter().zip(transitions) {
        let mut allowed = Bdd::TRUE;
        for Transition {
            read,
            written,
            span,
            ..
        } in &own
        {
            allowed &= !*read | *written;
            if role.domain(allowed) != Bdd::TRUE {
                return fault(
                    span.clone(),
                    format!(
                        "an earlier row gives state `{state}` other outputs for some of these inputs"
                    ),
                );
            }
        }
        let led = Bdd::any(
            own.iter()
                .filter(|row| row.to.is_some())
                .map(|row| row.read),
        );
        for Transition { read, to, span, .. } in own {
            let moves = allowed & if to.is_some() { read } else { read & !led };
            if !moves.is_false() {
                builder.add(
                    [name(state), name(to.unwrap_or(ANY_STATE))],
                    moves,
                    Answers::One,
                    &span,
                )?;
            }
        }
    }
    Ok(builder.finish())
}
