//! The plots of a report, in SVG.

use super::natural_order::in_natural_order;
use super::report::{Comparison, Runs, Times, VIRTUAL_BEST, truth};
use super::results::Row;
use crate::formats::names::file_stem;
use crate::formats::write::markup;
use plotters::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The axes of time start here, in seconds.
const FASTEST: f64 = 0.001;
/// Told apart with any colour vision (Okabe and Ito; the last two are Tol's).
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(153, 153, 51),
];
const FONT: (&str, u32) = ("sans-serif", 17);

/// A line has at most about so many points.
const CACTUS_POINTS: usize = 500;
const GROWTH_POINTS: usize = 30;

pub struct Plot {
    /// It is fit for a file.
    pub name: String,
    pub svg: String,
}

/// All plots of the report, with different names.
pub fn all(comparison: &Comparison) -> Vec<Plot> {
    let mut plots = vec![cactus(comparison)];
    plots.extend(growths(comparison));
    plots.extend(head_to_head(comparison));
    plots
}

/// The number keeps apart the names that cleaning makes equal.
fn file_name(kind: &str, place: usize, subject: &str) -> String {
    format!("{kind}-{}-{}", place + 1, file_stem(subject, 60))
}

type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;

fn plot(size: (u32, u32), draw: impl FnOnce(&Area) -> Option<()>) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = area.fill(&WHITE).ok().and_then(|()| draw(&area));
    drop(area);
    drawn.map_or(String::new(), |()| markup::without_forbidden(&svg))
}

fn line_style(place: usize, name: &str) -> ShapeStyle {
    if name == VIRTUAL_BEST {
        BLACK.stroke_width(1)
    } else {
        COLOURS[place % COLOURS.len()].stroke_width(2)
    }
}

/// The legend stands to the right of a plot of this size, where it hides no line.
fn with_legend(
    (width, height): (u32, u32),
    names: &[&str],
    draw: impl FnOnce(&Area) -> Option<()>,
) -> String {
    let letters = names
        .iter()
        .map(|name| name.chars().count())
        .max()
        .unwrap_or(0);
    plot((width + 40 + 8 * letters.min(60) as u32, height), |area| {
        let (chart, legend) = area.split_horizontally(width);
        for ((place, &name), y) in names.iter().enumerate().zip((24..).step_by(20)) {
            legend
                .draw(&PathElement::new(
                    [(0, y), (22, y)],
                    line_style(place, name),
                ))
                .ok()?;
            legend
                .draw(&Text::new(name, (28, y - 6), (FONT.0, 15)))
                .ok()?;
        }
        draw(&chart)
    })
}

/// Evenly spaced ones, with the first and the last.
fn thinned<Point>(points: Vec<Point>, most: usize) -> Vec<Point> {
    let (count, step) = (points.len(), points.len().div_ceil(most));
    let is_kept = |place: usize| place.is_multiple_of(step) || place + 1 == count;
    let kept = points
        .into_iter()
        .enumerate()
        .filter(|(place, _)| is_kept(*place));
    kept.map(|(_, point)| point).collect()
}

fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'a, SVGBackend<'b>> {
    let mut chart = ChartBuilder::on(area);
    chart
        .margin(14)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(64);
    chart
}

/// Where the axes of time end.
fn ceiling(comparison: &Comparison) -> f64 {
    2.0 * comparison
        .rows()
        .map(|row| row.timeout_seconds.max(row.wall_seconds))
        .fold(FASTEST, f64::max)
        .min(1e9)
}

/// How many problems each backend solves within each time.
pub fn cactus(comparison: &Comparison) -> Plot {
    let all_times = comparison.times();
    let names = Vec::from_iter(all_times.iter().map(|own| own.name));
    let svg = with_legend((640, 420), &names, |area| {
        let times = (FASTEST..ceiling(comparison)).log_scale();
        let counts = 0..comparison.problems.len() + 1;
        let mut chart = frame(area).build_cartesian_2d(counts, times).ok()?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("problems solved")
            .y_desc("seconds for each")
            .y_label_formatter(&f64::to_string)
            .label_style(FONT)
            .max_light_lines(1)
            .draw()
            .ok()?;
        for (place, Times { name, seconds }) in all_times.into_iter().enumerate() {
            let mut times: Vec<f64> = seconds
                .into_iter()
                .flatten()
                .map(|time| time.max(FASTEST))
                .collect();
            times.sort_by(f64::total_cmp);
            let style = line_style(place, name);
            let points = thinned((1..).zip(times).collect(), CACTUS_POINTS);
            // A line through one point could not be seen.
            let marked = points.iter().filter(|_| points.len() <= GROWTH_POINTS);
            chart
                .draw_series(marked.map(|&at| Circle::new(at, 3, style.filled())))
                .ok()?;
            chart.draw_series(LineSeries::new(points, style)).ok()?;
        }
        Some(())
    });
    Plot {
        name: "cactus".into(),
        svg,
    }
}

/// The numbers that a problem's time is plotted against, each with the name of its axis. Problems share a plot if they
/// differ only in that number.
fn axes(row: &Row) -> Vec<(String, i64)> {
    let of_family = row.family.as_ref().zip(row.size);
    let by_size = of_family.map(|(family, size)| (format!("size of {family}"), size as i64));
    let by_sweep = row.swept.iter().map(|(name, &value)| {
        let others = row.swept.iter().filter(|(other, _)| *other != name);
        let fixed = String::from_iter(others.map(|(other, value)| format!(", {other}={value}")));
        let file = row.unswept().rsplit('/').next().unwrap_or_default();
        (format!("{name} of {file}{fixed}"), value)
    });
    by_size.into_iter().chain(by_sweep).collect()
}

/// Time against each size or swept value that varies.
pub fn growths(comparison: &Comparison) -> Vec<Plot> {
    let mut series: BTreeMap<String, Vec<(i64, &Runs)>> = BTreeMap::new();
    for runs in &comparison.problems {
        let all = runs.values().map(axes).find(|axes| !axes.is_empty());
        for (axis, value) in all.unwrap_or_default() {
            series.entry(axis).or_default().push((value, runs));
        }
    }
    series
        .values_mut()
        .for_each(|members| members.sort_by_key(|&(value, _)| value));
    series.retain(|_, members| members[0].0 < members[members.len() - 1].0);
    let ceiling = ceiling(comparison);
    let of_series = |(place, (axis, members)): (usize, (String, Vec<_>))| Plot {
        name: file_name(
            "size",
            place,
            axis.strip_prefix("size of ").unwrap_or(&axis),
        ),
        svg: growth(&comparison.backends, &axis, &members, ceiling),
    };
    in_natural_order(series)
        .into_iter()
        .enumerate()
        .map(of_series)
        .collect()
}

/// The members are in the order of their values.
fn growth(
    backends: &BTreeSet<String>,
    axis: &str,
    members: &[(i64, &Runs)],
    ceiling: f64,
) -> String {
    let names = Vec::from_iter(backends.iter().map(String::as_str));
    with_legend((460, 360), &names, |area| {
        let sizes = members.first()?.0 as f64..members.last()?.0 as f64;
        let mut chart = frame(area)
            .build_cartesian_2d(sizes, (FASTEST..ceiling).log_scale())
            .ok()?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(axis)
            .y_desc("seconds")
            .x_labels(6)
            .x_label_formatter(&f64::to_string)
            .y_label_formatter(&f64::to_string)
            .label_style(FONT)
            .max_light_lines(0)
            .draw()
            .ok()?;
        for (place, backend) in backends.iter().enumerate() {
            let style = line_style(place, backend);
            let [yes, no] = [true, false].map(|answer| {
                let point = |&(size, runs): &(i64, &Runs)| {
                    let row = runs
                        .get(backend)
                        .filter(|row| row.is_solved() && truth(runs) == Some(answer))?;
                    Some((size as f64, row.wall_seconds.max(FASTEST)))
                };
                thinned(members.iter().filter_map(point).collect(), GROWTH_POINTS)
            });
            chart
                .draw_series(yes.iter().map(|&at| Circle::new(at, 3, style.filled())))
                .ok()?;
            chart
                .draw_series(
                    no.iter()
                        .map(|&at| Circle::new(at, 3, style.stroke_width(1))),
                )
                .ok()?;
            chart
                .draw_series(DashedLineSeries::new(no, 5, 4, style))
                .ok()?;
            chart.draw_series(LineSeries::new(yes, style)).ok()?;
        }
        Some(())
    })
}

/// Each backend against the one that solves most.
pub fn head_to_head(comparison: &Comparison) -> Vec<Plot> {
    let mut times = comparison.times();
    times.truncate(comparison.backends.len());
    times.sort_by_key(|own| Reverse(own.solved()));
    let against_best = |(place, other): (usize, &Times)| Plot {
        name: file_name("against", place, other.name),
        svg: scatter(comparison, &times[0], other),
    };
    times.iter().skip(1).enumerate().map(against_best).collect()
}

/// The times of two backends on each problem. A miss lies on the far edge.
fn scatter(comparison: &Comparison, across: &Times, up: &Times) -> String {
    let ceiling = ceiling(comparison);
    plot((440, 420), |area| {
        let axis = || (FASTEST..ceiling).log_scale();
        let mut chart = frame(area).build_cartesian_2d(axis(), axis()).ok()?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(format!("{} (seconds)", across.name))
            .y_desc(format!("{} (seconds)", up.name))
            .x_label_formatter(&f64::to_string)
            .y_label_formatter(&f64::to_string)
            .label_style(FONT)
            .max_light_lines(1)
            .draw()
            .ok()?;
        chart
            .draw_series(LineSeries::new(
                [(FASTEST, FASTEST), (ceiling, ceiling)],
                BLACK,
            ))
            .ok()?;
        let place = |time: &Option<f64>| time.map_or(ceiling, |time| time.max(FASTEST));
        let pairs = across.seconds.iter().zip(&up.seconds);
        // Of the points that would hide each other, one is drawn.
        let mut taken = BTreeSet::new();
        let points = Vec::from_iter(pairs.map(|(x, y)| (place(x), place(y))).filter(|point| {
            let (x, y) = chart.backend_coord(point);
            taken.insert((x / 2, y / 2))
        }));
        let circles = points
            .into_iter()
            .map(|point| Circle::new(point, 3, COLOURS[0].mix(0.5).filled()));
        chart.draw_series(circles).ok().map(drop)
    })
}
