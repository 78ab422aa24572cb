//! The report as one HTML page, and its plots.

use super::report::{Comparison, VIRTUAL_BEST};
use super::results::Row;
use plotters::prelude::*;

const FASTEST: f64 = 0.001;
/// Told apart with any colour vision (Okabe and Ito).
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const FONT: (&str, u32) = ("sans-serif", 17);

type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn plot(size: (u32, u32), draw: impl FnOnce(&Area) -> Option<()>) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = area.fill(&WHITE).ok().and_then(|()| draw(&area));
    drop(area);
    drawn.map_or(String::new(), |()| svg)
}

fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'a, SVGBackend<'b>> {
    let mut chart = ChartBuilder::on(area);
    chart.margin(14).x_label_area_size(44).y_label_area_size(64);
    chart
}

fn ceiling(comparison: &Comparison) -> f64 {
    2.0 * comparison.rows().map(|row| row.timeout_seconds.max(row.wall_seconds)).fold(FASTEST, f64::max).min(1e9)
}

/// How many problems each backend solves within each time.
pub fn cactus(comparison: &Comparison) -> String {
    plot((720, 420), |area| {
        let (times, counts) = ((FASTEST..ceiling(comparison)).log_scale(), 0..comparison.problems.len() + 1);
        let mut chart = frame(area).build_cartesian_2d(counts, times).ok()?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("problems solved")
            .y_desc("seconds for each")
            .y_label_formatter(&f64::to_string)
            .label_style(FONT)
            .max_light_lines(1)
            .draw()
            .ok()?;
        for (place, (name, times)) in comparison.times().into_iter().enumerate() {
            let mut times: Vec<f64> = times.into_iter().flatten().map(|time| time.max(FASTEST)).collect();
            times.sort_by(f64::total_cmp);
            let style = if name == VIRTUAL_BEST {
                BLACK.stroke_width(1)
            } else {
                COLOURS[place % COLOURS.len()].stroke_width(2)
            };
            let line = chart.draw_series(LineSeries::new((1..).zip(times), style)).ok()?;
            line.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(FONT)
            .background_style(WHITE)
            .draw()
            .ok()
    })
}

/// A miss lies on the far edge.
fn scatter(sides: [&(&str, Vec<Option<f64>>); 2], ceiling: f64) -> String {
    plot((440, 420), |area| {
        let axis = || (FASTEST..ceiling).log_scale();
        let mut chart = frame(area).build_cartesian_2d(axis(), axis()).ok()?;
        let ([x, y], mut mesh) = (sides.map(|side| format!("{} (seconds)", side.0)), chart.configure_mesh());
        mesh.x_desc(x)
            .y_desc(y)
            .x_label_formatter(&f64::to_string)
            .y_label_formatter(&f64::to_string)
            .label_style(FONT)
            .max_light_lines(1)
            .draw()
            .ok()?;
        chart.draw_series(LineSeries::new([(FASTEST, FASTEST), (ceiling, ceiling)], BLACK)).ok()?;
        let place = |time: &Option<f64>| time.map_or(ceiling, |time| time.max(FASTEST));
        let points = sides[0]
            .1
            .iter()
            .zip(&sides[1].1)
            .map(|(x, y)| Circle::new((place(x), place(y)), 3, COLOURS[0].mix(0.5).filled()));
        chart.draw_series(points).ok().map(drop)
    })
}

fn cell(row: Option<&Row>) -> String {
    let Some(row) = row else { return "<td class=miss data-key=1e99>not run</td>".into() };
    let (class, key) = if row.is_solved() {
        ("solved", row.wall_seconds)
    } else {
        (if row.is_wrong() { "fault" } else { "miss" }, 1e98)
    };
    let states =
        row.summary.states.map_or(String::new(), |states| format!(", {}", crate::formats::counted(states, "state")));
    let reason = escaped(row.summary.reason.as_deref().unwrap_or(""));
    format!(
        "<td class={class} data-key={key:e} title=\"{reason}\">{}, {:.3} s{states}</td>",
        row.verdict(),
        row.wall_seconds
    )
}

pub fn page(comparison: &Comparison) -> String {
    let alerts = [("fault", comparison.faults()), ("gap", comparison.gaps())];
    let mut html: String = alerts
        .iter()
        .flat_map(|(class, lines)| lines.iter().map(move |line| format!("<p class={class}>{}</p>\n", escaped(line))))
        .collect();
    html += "<table>";
    for (place, line) in comparison.scores().iter().enumerate() {
        html += &format!(
            "<tr>{}</tr>\n",
            line.iter()
                .map(|cell| format!("<{0}>{1}</{0}>", if place == 0 { "th" } else { "td" }, escaped(cell)))
                .collect::<String>()
        );
    }
    html += &format!("</table>\n<h2>Solved in time</h2>\n{}", cactus(comparison));
    let mut times = comparison.times();
    times.truncate(comparison.backends.len());
    times.sort_by_key(|side| std::cmp::Reverse(side.1.iter().flatten().count()));
    if let [best, others @ ..] = &times[..]
        && !others.is_empty()
    {
        html += "<h2>Problem by problem</h2>\n<p>Each backend against the one that solves most. A miss lies on the far edge.</p>\n";
        html.extend(others.iter().map(|other| scatter([best, other], ceiling(comparison))));
    }
    let headings = ["problem"].into_iter().chain(comparison.backends.iter().map(String::as_str));
    let headings: String = headings.map(|name| format!("<th><button>{}</button></th>", escaped(name))).collect();
    html += &format!(
        "<h2>All runs</h2>\n<p>Click a heading to sort.</p>\n<table id=runs><thead><tr>{headings}</tr></thead><tbody>\n"
    );
    for (problem, rows) in &comparison.problems {
        html += &format!(
            "<tr><td>{}</td>{}</tr>\n",
            escaped(problem),
            comparison.backends.iter().map(|backend| cell(rows.get(backend))).collect::<String>()
        );
    }
    include_str!("page.html").replacen("<!-- content -->", &(html + "</tbody></table>"), 1)
}
