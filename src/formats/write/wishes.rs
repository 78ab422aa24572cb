//! What became of the wishes, for people to read.

use super::table::play_table;
use crate::model::{Evidence, Possibility, Preference};

/// Of a longer conflict, the rest is only counted.
const MAX_SOURCES: usize = 8;

/// Each possibility with its play, and then the preferences under their purposes.
pub fn text(possibilities: &[Possibility], preferences: &[Preference]) -> String {
    let mut text: String = possibilities.iter().map(possibility).collect();
    for alike in preferences.chunk_by(|first, second| first.purpose == second.purpose) {
        text += &format!(
            "{}:\n",
            alike[0].purpose.as_deref().unwrap_or("preferences")
        );
        text.extend(alike.iter().map(preference));
    }
    text
}

fn possibility(own: &Possibility) -> String {
    let (formula, ability) = (&own.formula, if own.always { "can always" } else { "can" });
    if own.cycle.is_empty() {
        return format!("`{formula}` asks nothing, since no play keeps the assumptions\n");
    }
    let steps = [&own.prefix[..], &own.cycle].concat();
    format!(
        "it {ability} do `{formula}`, as in this play\n{}",
        play_table(steps, own.prefix.len())
    )
}

fn preference(own: &Preference) -> String {
    let fate = match own {
        Preference { kept: true, .. } => "kept",
        Preference { settled: true, .. } => "dropped",
        _ => "unsettled",
    };
    let mut text = format!("  {fate:<9} {}\n", own.formula);
    let basis = match own.evidence {
        Some(Evidence::Trusted) | None => "on trust".to_owned(),
        Some(evidence) => format!("checked by a {evidence}"),
    };
    match own.conflict.as_deref() {
        None => {}
        Some([]) => text += &format!("    no machine meets it ({basis})\n"),
        Some(sources) => {
            text += &format!("    it conflicts with ({basis})\n");
            text.extend(
                sources
                    .iter()
                    .take(MAX_SOURCES)
                    .map(|source| format!("      {source}\n")),
            );
            if sources.len() > MAX_SOURCES {
                text += &format!("      and {} more\n", sources.len() - MAX_SOURCES);
            }
        }
    }
    text
}
