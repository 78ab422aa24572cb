//! The report as one HTML page.

use super::plots::{self, Plot};
use super::repeats::Repeats;
use super::report::Comparison;
use super::results::Row;
use super::table::{Table, sorting_headings};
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
            "Time against size or swept value",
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
    let has_winners = comparison.backends.len() > 1;
    let mut names = vec!["problem".to_owned()];
    names.extend(
        comparison
            .backends
            .iter()
            .cloned()
            .chain(has_winners.then(|| "winner".into())),
    );
    let mut html =
        "<h2>All runs</h2>\n<p>Click a heading of any table to sort it.</p>\n".to_owned();
    if comparison.problems.len() > SHOWN_AT_FIRST {
        html += &format!(
            "<style>#all:not(:checked) ~ div tr:nth-child(n + {}) {{ display: none; }}</style>\n\
             <input type=checkbox id=all><label for=all>Show more than the first {SHOWN_AT_FIRST}</label>\n",
            SHOWN_AT_FIRST + 1
        );
    }
    html += &format!(
        "<div class=wide><table id=runs>{}<tbody>\n",
        sorting_headings(&names)
    );
    for runs in &comparison.problems {
        let mut cells: String = comparison
            .backends
            .iter()
            .map(|backend| cell(runs.repeats.get(backend)))
            .collect();
        if has_winners {
            let winner = runs.ranking().first().map_or("none", |row| &row.backend);
            cells += &format!("<td>{}</td>", escaped(winner));
        }
        html += &format!("<tr><td>{}</td>{cells}</tr>\n", escaped(&runs.problem));
    }
    html + "</tbody></table></div>"
}

/// The page sorts by the key, so misses come after all times, and runs that were not made come
/// last.
fn cell(repeats: Option<&Repeats>) -> String {
    let Some(repeats) = repeats else {
        return "<td class=miss data-key=1e99>not run</td>".into();
    };
    let row = repeats.median();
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
    if let Some((fastest, slowest)) = repeats.extremes() {
        let time = |row: &Row| {
            if row.is_solved() {
                format!("{:.3}", row.wall_seconds)
            } else {
                "a miss".into()
            }
        };
        text += &format!(" ({} to {})", time(fastest), time(slowest));
    }
    if let Some(states) = row.summary.states {
        text += &format!(", {}", counted(states, "state"));
    }
    format!("<td class={class} data-key={key:e} title=\"{reason}\">{text}</td>")
}
