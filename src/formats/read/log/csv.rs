//! A table as spreadsheets save it. The header names the signals, and each row after it is a
//! moment.

use super::lines::Lines;
use super::sampler::{LogPlace, Sampler, Sink};
use super::wires::{Column, Wires};
use crate::model::limits::{LINES_TO_HEADER, LOG_COLUMNS, LOG_LINE};
use crate::model::wording::{counted, unknown};
use crate::model::{Error, Result, no_value};
use boundsynth_data::typed::Domain;
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// Spreadsheets write truth values in their user's language.
const TRUE: [&str; 15] = [
    "true",
    "t",
    "yes",
    "y",
    "on",
    "high",
    "h",
    "wahr",
    "vrai",
    "verdadero",
    "vero",
    "verdadeiro",
    "waar",
    "prawda",
    "истина",
];
const FALSE: [&str; 13] = [
    "false", "f", "no", "n", "off", "low", "l", "falsch", "faux", "falso", "onwaar", "fałsz",
    "ложь",
];
const OPEN: [&str; 11] = [
    "", "-", "?", "*", "na", "n/a", "#n/a", "nan", "null", "none", "z",
];

/// The cells of one row, which may take several lines.
struct Row {
    reader: Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    length: usize,
    cells: usize,
}

impl Row {
    fn new(delimiter: u8) -> Row {
        Row {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
            length: 0,
            cells: 0,
        }
    }

    fn clear(&mut self) {
        (self.length, self.cells) = (0, 0);
    }

    /// Whether the row is whole after this line.
    fn add_line(&mut self, line: &str) -> bool {
        self.bytes
            .resize(self.bytes.len().max(self.length + line.len() + 2), 0);
        self.ends
            .resize(self.ends.len().max(self.cells + line.len() + 2), 0);
        let mut is_whole = false;
        for piece in [line, "\n"].into_iter().filter(|piece| !piece.is_empty()) {
            let (result, _, written, ended) = self.reader.read_record(
                piece.as_bytes(),
                &mut self.bytes[self.length..],
                &mut self.ends[self.cells..],
            );
            (self.length, self.cells) = (self.length + written, self.cells + ended);
            is_whole = result == ReadRecordResult::Record;
        }
        is_whole
    }

    /// Without the marks by which a spreadsheet keeps a cell as text.
    fn cells(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends[..self.cells]).map(|(start, &end)| {
            let cell = str::from_utf8(&self.bytes[start..end])
                .unwrap_or_default()
                .trim();
            cell.trim_start_matches(['=', '\'', '"'])
                .trim_end_matches(['"', '\''])
        })
    }

    /// Reads the next one, and returns its first line. Empty lines and comments are no rows.
    fn read(&mut self, lines: &mut Lines) -> Result<Option<usize>> {
        self.clear();
        let mut first = None;
        while lines.advance()? {
            let line = lines.line();
            if first.is_none()
                && (line.trim().is_empty() || line.starts_with("# ") || line.starts_with("//"))
            {
                continue;
            }
            let first = *first.get_or_insert(lines.number);
            if self.add_line(line) {
                return Ok(Some(first));
            }
            if self.length > LOG_LINE {
                break;
            }
        }
        first.map_or(Ok(None), |first| {
            Err(lines.error(0..0, format!("a quote on line {first} is never closed")))
        })
    }
}

/// A name may have a unit after it, as in `pump (on/off)`.
fn column(name: &str, wires: &Wires) -> Option<Column> {
    let without_unit = name
        .strip_suffix([')', ']'])
        .and_then(|name| name.rsplit_once(['(', '[']))
        .filter(|(_, unit)| unit.parse::<usize>().is_err());
    let spaced = name
        .trim_start_matches('#')
        .trim()
        .replace([' ', '\n'], "_");
    wires
        .find(name)
        .or_else(|| wires.find(&spaced))
        .or_else(|| wires.find(without_unit?.0.trim()))
}

/// The number of lines before the header, and the delimiter. The header is the first line that
/// names the most signals.
pub fn header(start: &str, wires: &Wires) -> Option<(usize, u8)> {
    let mut best = (0, None);
    for (place, line) in start.lines().take(LINES_TO_HEADER).enumerate() {
        for delimiter in DELIMITERS {
            let mut row = Row::new(delimiter);
            row.add_line(line);
            let named = row
                .cells()
                .filter(|name| column(name, wires).is_some())
                .count();
            if named > best.0 {
                best = (named, Some((place, delimiter)));
            }
        }
    }
    best.1
}

fn level(cell: &str) -> Option<Option<bool>> {
    match cell {
        "0" | "FALSE" => return Some(Some(false)),
        "1" | "TRUE" => return Some(Some(true)),
        _ => {}
    }
    let word = cell.to_lowercase();
    match word.as_str() {
        word if TRUE.contains(&word) => Some(Some(true)),
        word if FALSE.contains(&word) => Some(Some(false)),
        word if word == "x" || OPEN.contains(&word) => Some(None),
        word => number(word)
            .filter(|&value| value <= 1)
            .map(|value| Some(value == 1)),
    }
}

/// A whole number. Three zeros after a mark may be thousands, so they are not taken for decimals.
fn number(word: &str) -> Option<u128> {
    let has_only_zeros = |(whole, decimals): &(&str, &str)| {
        decimals.bytes().all(|digit| digit == b'0') && (decimals.len() != 3 || *whole == "0")
    };
    match word.split_at_checked(2) {
        Some(("0x", digits)) => u128::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u128::from_str_radix(digits, 2).ok(),
        // A zero in front may be that of bits without `0b`.
        _ if word.len() > 1
            && word.starts_with('0')
            && word[1..].starts_with(|mark: char| mark.is_ascii_digit()) =>
        {
            None
        }
        _ => word
            .split_once(['.', ','])
            .filter(has_only_zeros)
            .map_or(word, |(whole, _)| whole)
            .parse()
            .ok(),
    }
}

/// The number of a value. A name may be in any case, or be given by that number.
fn value(cell: &str, domain: &Domain) -> Option<usize> {
    let by_name = || {
        domain.number_of(
            domain
                .names()
                .iter()
                .find(|name| name.eq_ignore_ascii_case(cell))?,
        )
    };
    let by_integer = || {
        let magnitude = cell.strip_prefix(['-', '−']);
        let digits = magnitude.unwrap_or(cell).to_lowercase();
        let value = i64::try_from(number(&digits)?).ok()?;
        domain.number_of_integer(if magnitude.is_some() { -value } else { value })
    };
    let has_numerals = || {
        domain
            .names()
            .iter()
            .any(|name| name.parse::<i64>().is_ok())
    };
    domain
        .number_of(cell)
        .or_else(by_name)
        .or_else(|| by_integer().filter(|_| !has_numerals()))
}

/// Sets the levels that a cell gives. The error says what was expected.
fn set(
    levels: &mut [Option<bool>],
    column: &Column,
    cell: &str,
    wires: &Wires,
) -> Result<(), String> {
    let is_open = || level(cell) == Some(None);
    match column {
        &Column::Wire(wire) => {
            levels[wire] = level(cell).ok_or_else(|| {
                format!("expected 0, 1, TRUE, FALSE or an empty cell, found `{cell}`")
            })?;
        }
        Column::Bus(bits) if is_open() => levels[bits.clone()].fill(None),
        Column::Bus(bits) => {
            let fits = |value: &u128| value.checked_shr(bits.len() as u32).unwrap_or(0) == 0;
            let value = number(&cell.to_lowercase()).filter(fits);
            let value = value.ok_or_else(|| {
                format!(
                    "expected a number of {}, such as 1, 0b1 or 0x1, found `{cell}`",
                    counted(bits.len(), "bit")
                )
            })?;
            for (place, wire) in bits.clone().enumerate() {
                levels[wire] = Some(value.checked_shr(place as u32).unwrap_or(0) & 1 == 1);
            }
        }
        &Column::Typed(place) => {
            let typed = &wires.typed[place];
            match value(cell, &typed.domain) {
                None if !is_open() => return Err(no_value(typed, cell)),
                number => wires.set_typed(levels, place, number.map(Ok)),
            }
        }
        &Column::Letter(writer) => {
            let names = &wires.alphabet().written_by(writer).names;
            let letter = names.iter().position(|name| name == cell);
            if letter.is_none() && !is_open() {
                return Err(unknown(
                    writer.writes(),
                    cell,
                    names.iter().map(String::as_str),
                ));
            }
            for (place, wire) in wires.of(writer).enumerate() {
                levels[wire] = letter.map(|letter| letter == place);
            }
        }
    }
    Ok(())
}

/// What each name of the header stands for.
fn columns(names: &[String], wires: &mut Wires) -> Result<Vec<Option<Column>>, (usize, String)> {
    let mut columns = Vec::new();
    for (place, name) in names.iter().enumerate() {
        let own = match column(name, wires) {
            None if wires
                .clock_name
                .as_ref()
                .is_some_and(|clock| clock.eq_ignore_ascii_case(name)) =>
            {
                Some(Column::Wire(wires.clock()))
            }
            None if wires.takes_as_reset(name) => Some(Column::Wire(wires.reset_wire())),
            own => own,
        };
        let covered = match &own {
            None => 0..0,
            Some(Column::Wire(wire)) => *wire..wire + 1,
            Some(Column::Bus(bits)) => bits.clone(),
            Some(Column::Typed(place)) => wires.typed[*place].bits.clone(),
            Some(Column::Letter(writer)) => wires.of(*writer),
        };
        if wires.is_present[covered.clone()].contains(&true) {
            return Err((place, format!("an earlier column has `{name}` too")));
        }
        wires.is_present[covered].fill(true);
        wires.unknown.extend(own.is_none().then(|| name.clone()));
        columns.push(own);
    }
    Ok(columns)
}

/// An error at the cell with this place, if no quote is in the way.
fn at_cell(lines: &Lines, delimiter: u8, place: usize, message: String) -> Error {
    let mut cells = lines.line().split(char::from(delimiter));
    let start: usize = cells.by_ref().take(place).map(|cell| cell.len() + 1).sum();
    let span = cells
        .next()
        .filter(|_| !lines.line().contains('"'))
        .map_or(0..0, |cell| start..start + cell.len());
    lines.error(span, message)
}

/// Returns the number of steps.
pub fn read(lines: &mut Lines, wires: &mut Wires, sink: &mut Sink) -> Result<usize> {
    let Some((before, delimiter)) = header(lines.ahead()?, wires) else {
        lines.advance()?;
        let alphabet = wires.alphabet();
        let example = alphabet
            .inputs
            .names
            .iter()
            .chain(&alphabet.outputs.names)
            .next();
        let example = example
            .filter(|_| !alphabet.inputs.lettered)
            .map_or("input", |name| name.split('@').next().unwrap_or(name));
        return Err(lines.error(0..0, format!("none of the first {LINES_TO_HEADER} lines is a header that names a signal, such as `{example}`")));
    };
    for _ in 0..=before {
        lines.advance()?;
    }
    let mut row = Row::new(delimiter);
    while !row.add_line(lines.line()) && row.length <= LOG_LINE && lines.advance()? {}
    if row.cells > LOG_COLUMNS {
        return Err(lines.error(
            0..0,
            format!("the header passes the limit of {LOG_COLUMNS} columns"),
        ));
    }
    let names = Vec::from_iter(row.cells().map(String::from));
    let columns = columns(&names, wires)
        .map_err(|(place, message)| at_cell(lines, delimiter, place, message))?;
    if let Some(clock) = wires
        .clock_name
        .as_ref()
        .filter(|_| !wires.is_present[wires.clock()])
    {
        log::warn!(
            "{} has no column `{clock}`, so each row is a step",
            lines.name
        );
    }

    let (mut sampler, mut last_line) = (Sampler::new(wires, sink), 0);
    while let Some(line) = row.read(lines)? {
        // A step in which all is open has at least a time or a number, unlike a row of units or one
        // that pads the sheet.
        let tells_of_step = |(place, cell): (usize, &str)| match columns.get(place) {
            Some(None) => cell.contains(|mark: char| mark.is_ascii_digit()),
            _ => !cell.is_empty(),
        };
        let is_header = row.cells().eq(names.iter().map(String::as_str));
        if is_header || !row.cells().enumerate().any(tells_of_step) {
            continue;
        }
        sampler.levels.fill(None);
        for (place, cell) in row.cells().enumerate() {
            let result = match columns.get(place) {
                Some(Some(column)) => set(&mut sampler.levels, column, cell, wires)
                    .map_err(|cause| format!("in the column `{}`: {cause}", names[place])),
                None if !cell.is_empty() => Err(format!(
                    "the header has only {}",
                    counted(names.len(), "column")
                )),
                _ => Ok(()),
            };
            result.map_err(|message| at_cell(lines, delimiter, place, message))?;
        }
        let sampled = if wires.is_present[wires.clock()] {
            std::mem::replace(&mut last_line, line)
        } else {
            line
        };
        sampler
            .end_moment(
                wires,
                LogPlace {
                    line: sampled,
                    time: None,
                },
            )
            .map_err(|message| lines.error(0..0, message))?;
    }
    Ok(sampler.steps)
}
