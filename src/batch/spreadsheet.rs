//! Results as CSV.

use super::results::Row;
use serde_json::Value;
use std::collections::BTreeSet;

/// A spreadsheet would run a cell that starts like a formula, or turn one into a number or date.
pub fn as_text(cell: &str) -> String {
    if cell.is_empty() || cell.starts_with(|first: char| first.is_alphabetic() || first == '/') {
        cell.into()
    } else {
        format!("'{cell}")
    }
}

/// Where each column's value is in a row of JSON. Columns are only ever added at the end, so that each keeps its place.
const COLUMNS: [&str; 40] = [
    "/version",
    "/problem",
    "/backend",
    "/verdict",
    "/expected",
    "/reason",
    "/wall_seconds",
    "/cpu_seconds",
    "/peak_megabytes",
    "/states",
    "/lower_bound",
    "/stats/translation_seconds",
    "/stats/encoding_seconds",
    "/stats/solving_seconds",
    "/stats/game_seconds",
    "/stats/checking_seconds",
    "/stats/variables",
    "/stats/clauses",
    "/stats/solver",
    "/evidence",
    "/family",
    "/size",
    "/lower_bound_evidence",
    "/stats/decided_by",
    "/stats/seconds",
    "/stats/solver_calls",
    "/stats/latches",
    "/stats/gates",
    "/solver_seed",
    "/fingerprint",
    "/location",
    "/content",
    "/shard/index",
    "/shard/count",
    "/problems",
    "/release",
    "/machine",
    "/jobs",
    "/memory_limit_megabytes",
    "/timeout_seconds",
];

fn heading(column: &str) -> String {
    column.trim_start_matches("/stats")[1..].replace('/', "_")
}

/// After the fixed columns, each swept value has one.
pub fn csv<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<u8> {
    let rows = Vec::from_iter(rows);
    let swept = BTreeSet::from_iter(rows.iter().flat_map(|row| row.swept.keys()));
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(
        COLUMNS
            .map(heading)
            .into_iter()
            .chain(swept.iter().map(|name| format!("swept_{name}"))),
    );
    for row in rows {
        let mut fields = serde_json::json!(row);
        fields["verdict"] = row.verdict().into();
        let fixed = COLUMNS.map(|column| match fields.pointer(column) {
            Some(Value::Number(number)) => number.to_string(),
            Some(Value::String(text)) => as_text(text),
            _ => String::new(),
        });
        let values = swept
            .iter()
            .map(|&name| row.swept.get(name).map_or(String::new(), i64::to_string));
        _ = writer.write_record(fixed.into_iter().chain(values));
    }
    writer.into_inner().unwrap_or_default()
}
