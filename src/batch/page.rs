//! The report as one HTML page.

use super::plots::{self, Plot};
use super::report::Comparison;
use super::results::Row;
use super::table::Table;
use crate::formats::write::markup::escaped;
use crate::model::wording::counted;

/// The table of all runs shows only so many lines at first, since a browser is slow to lay out more.
const SHOWN_AT_FIRST: usize = 500;

pub fn page(comparison: &Comparison) -> String {
    let content = [
        alerts("fault", comparison.faults()),
        alerts("gap", [comparison.gaps(), comparison.imbalances()].concat()),
        comparison.tables().iter().map(Table::html).collect(),
        figures("Solved in time", "", vec![plots::cactus(comparison)]),
        figures(
            "Time against size",
            "Solid lines are for “yes” and dashed ones for “no”. A miss has no point.",
            plots::growths(comparison),
        ),
        figures(
            "Problem by problem",
            "Each backend against the one that solves most. A miss lies on the far edge.",
            plots::head_to_head(comparison),
        ),
        all_runs(comparison),
    ];
    include_str!("page.html").replacen("<!-- content -->", &content.concat(), 1)
}

fn figures(title: &str, caption: &str, plots: Vec<Plot>) -> String {
    if plots.is_empty() {
        return String::new();
    }
    let figure = |Plot { name, svg }| {
        format!("<figure>{svg}<a href=# download={name}.svg>Save as SVG</a></figure>\n")
    };
    format!(
        "<h2>{title}</h2>\n<p>{caption}</p>\n{}",
        String::from_iter(plots.into_iter().map(figure))
    )
}

fn alerts(class: &str, lines: Vec<String>) -> String {
    lines
        .iter()
        .map(|line| format!("<p class={class}>{}</p>\n", escaped(line)))
        .collect()
}

fn all_runs(comparison: &Comparison) -> String {
    let names = ["problem"]
        .into_iter()
        .chain(comparison.backends.iter().map(String::as_str));
    let headings: String = names
        .map(|name| format!("<th><button>{}</button></th>", escaped(name)))
        .collect();
    let mut html = "<h2>All runs</h2>\n<p>Click a heading to sort.</p>\n".to_owned();
    if comparison.problems.len() > SHOWN_AT_FIRST {
        html += &format!(
            "<style>#all:not(:checked) ~ div tr:nth-child(n + {}) {{ display: none; }}</style>\n\
             <input type=checkbox id=all><label for=all>Show more than the first {SHOWN_AT_FIRST}</label>\n",
            SHOWN_AT_FIRST + 1
        );
    }
    html += &format!("<div class=wide><table id=runs><thead><tr>{headings}</tr></thead><tbody>\n");
    for (problem, rows) in &comparison.problems {
        let cells: String = comparison
            .backends
            .iter()
            .map(|backend| cell(rows.get(backend)))
            .collect();
        html += &format!("<tr><td>{}</td>{cells}</tr>\n", escaped(problem));
    }
    html + "</tbody></table></div>"
}

/// The page sorts by the key, so misses come after all times, and runs that were not made come
/// last.
fn cell(row: Option<&Row>) -> String {
    let Some(row) = row else {
        return "<td class=miss data-key=1e99>not run</td>".into();
    };
    let key = if row.is_solved() {
        row.wall_seconds
    } else {
        1e98
    };
    let class = if row.is_solved() {
        "solved"
    } else if row.is_wrong() {
        "fault"
    } else {
        "miss"
    };
    let reason = escaped(row.summary.reason.as_deref().unwrap_or(""));
    let mut text = format!("{}, {:.3} s", row.verdict(), row.wall_seconds);
    if let Some(states) = row.summary.states {
        text += &format!(", {}", counted(states, "state"));
    }
    format!("<td class={class} data-key={key:e} title=\"{reason}\">{text}</td>")
}
