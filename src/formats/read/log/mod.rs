//! Logs in CSV and VCD, as a stream of steps. Each format gives the levels of named `wires` from
//! one moment to the next, and the `sampler` makes steps of those.

mod csv;
mod lines;
mod sampler;
mod vcd;
mod wires;

pub use lines::Lines;
pub use sampler::{LogPlace, Sink, Step};
pub use wires::Need;

use super::setting::Setting;
use crate::model::{Result, extension};
use wires::Wires;

/// Hands each step to the sink, and returns the notes on how the log was read. If the file is no
/// log, it returns `None` and leaves the lines unread.
pub fn read(
    lines: &mut Lines,
    setting: Setting,
    need: Need,
    sink: &mut Sink,
) -> Result<Option<Vec<String>>> {
    let mut wires = Wires::new(setting, lines.clock.as_deref());
    let extension = extension(lines.name.as_ref());
    let start = lines.ahead()?.trim_start();
    let is_dump = extension == "vcd" || start.starts_with('$') && start.contains("$end");
    let is_table = ["csv", "tsv"].contains(&extension.as_str())
        || extension != "traces"
            && !start.contains(['{', '}'])
            && csv::header(start, &wires).is_some();
    let steps = match (is_dump, is_table) {
        (true, _) => vcd::read(lines, &mut wires, sink)?,
        (_, true) => csv::read(lines, &mut wires, sink)?,
        _ => return Ok(None),
    };
    if steps == 0 {
        return Err(lines.error(0..0, "the log has no step"));
    }
    Ok(Some(wires.report(&lines.name, need)))
}
