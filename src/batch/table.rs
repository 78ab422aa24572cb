//! A table of a report, in each markup.

use super::latex::latex_text;
use crate::formats::write::markup::escaped;
use crate::formats::write::table::aligned;

pub struct Table {
    pub title: &'static str,
    /// What the cells mean.
    pub caption: String,
    /// The first is the heading.
    pub lines: Vec<Vec<String>>,
}

pub fn markdown_text(text: &str) -> String {
    let spelled = |mark: char| match mark {
        _ if "\\`*_[]<>|&$~".contains(mark) => format!("\\{mark}"),
        _ if mark.is_control() => " ".into(),
        _ => mark.into(),
    };
    text.chars().map(spelled).collect()
}

/// The page sorts a table by the column whose button is pressed.
pub fn sorting_headings(names: &[String]) -> String {
    let headings = names
        .iter()
        .map(|name| format!("<th><button>{}</button></th>", escaped(name)));
    format!("<thead><tr>{}</tr></thead>", String::from_iter(headings))
}

impl Table {
    pub fn text(&self) -> String {
        aligned(&self.lines)
    }

    pub fn html(&self) -> String {
        let line = |cells: &Vec<String>| {
            let cells = cells
                .iter()
                .map(|cell| format!("<td>{}</td>", escaped(cell)));
            format!("<tr>{}</tr>\n", String::from_iter(cells))
        };
        format!(
            "<h2>{}</h2>\n<p>{}</p>\n<div class=wide><table>{}<tbody>\n{}</tbody></table></div>\n",
            self.title,
            escaped(&self.caption),
            sorting_headings(&self.lines[0]),
            String::from_iter(self.lines[1..].iter().map(line))
        )
    }

    pub fn markdown(&self) -> String {
        let mut text = format!("## {}\n\n{}\n\n", self.title, markdown_text(&self.caption));
        for (place, line) in self.lines.iter().enumerate() {
            let cells = Vec::from_iter(line.iter().map(|cell| markdown_text(cell)));
            text += &format!("| {} |\n", cells.join(" | "));
            if place == 0 {
                text += &format!("|{}\n", " --- |".repeat(line.len()));
            }
        }
        text + "\n"
    }

    /// It needs no package.
    pub fn latex(&self) -> String {
        let columns = "l".to_owned() + &"r".repeat(self.lines[0].len() - 1);
        let mut text = format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}. {}}}\n\\begin{{tabular}}{{{columns}}}\n\\hline\n",
            self.title,
            latex_text(&self.caption)
        );
        for (place, line) in self.lines.iter().enumerate() {
            let cells = Vec::from_iter(line.iter().map(|cell| latex_text(cell)));
            text += &format!("{} \\\\\n", cells.join(" & "));
            if place == 0 {
                text += "\\hline\n";
            }
        }
        text + "\\hline\n\\end{tabular}\n\\end{table}\n\n"
    }
}
