//! Results as CSV.

use super::results::Row;

/// A spreadsheet would run a cell that starts like a formula, or turn one into a number or date.
pub fn as_text(cell: &str) -> String {
    if cell.is_empty() || cell.starts_with(|first: char| first.is_alphabetic() || first == '/') {
        cell.into()
    } else {
        format!("'{cell}")
    }
}

pub fn csv<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<u8> {
    const OWN: [&str; 11] = [
        "version",
        "problem",
        "backend",
        "verdict",
        "expected",
        "reason",
        "wall_seconds",
        "cpu_seconds",
        "peak_megabytes",
        "states",
        "lower_bound",
    ];
    const STATS: [&str; 8] = [
        "translation_seconds",
        "encoding_seconds",
        "solving_seconds",
        "game_seconds",
        "checking_seconds",
        "variables",
        "clauses",
        "solver",
    ];
    // Columns are only ever added at the end, so that each keeps its place.
    const LATER: [&str; 5] = [
        "evidence",
        "family",
        "size",
        "lower_bound_evidence",
        "decided_by",
    ];
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(OWN.iter().chain(&STATS).chain(&LATER));
    for (mut row, verdict) in rows.map(|row| (serde_json::json!(row), row.verdict())) {
        row["verdict"] = verdict.into();
        row["decided_by"] = row["stats"]["decided_by"].clone();
        let cells = OWN
            .iter()
            .map(|key| &row[key])
            .chain(STATS.iter().map(|key| &row["stats"][key]))
            .chain(LATER.iter().map(|key| &row[key]));
        let text = |cell: &serde_json::Value| cell.as_str().map_or(String::new(), as_text);
        let cells = cells.map(|cell| {
            if cell.is_number() {
                cell.to_string()
            } else {
                text(cell)
            }
        });
        _ = writer.write_record(cells);
    }
    writer.into_inner().unwrap_or_default()
}
