//! Finds the comment in which a machine's file says what its format cannot.

use super::faults::{Parsed, fault};
use crate::formats::write::declaration::{Declaration, KEYWORD};
use crate::model::VERSION;
use boundsynth_data::graph::Numbering;

pub fn read(text: &str) -> Parsed<Option<Declaration>> {
    let is_comment = |&(at, _): &(usize, &str)| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        let opened = ["#", "//", "/*"]
            .iter()
            .find_map(|mark| before.strip_suffix(mark))
            .unwrap_or(before);
        let opened = opened.trim_end_matches([' ', '\t']);
        opened.is_empty() || opened.ends_with('\n')
    };
    let Some((at, _)) = text.match_indices(KEYWORD).find(is_comment) else {
        return Ok(None);
    };
    let start = at + KEYWORD.len();
    let line = text[start..].lines().next().unwrap_or_default();
    let span = start..start + line.len();
    let json = line.trim_end().trim_end_matches("*/");
    // A binary file is held as one character for each byte.
    let bytes = match text.starts_with("aig ") || text.contains("REALIZABLE\naig ") {
        true => json.chars().map(|byte| byte as u8).collect(),
        false => json.as_bytes().to_vec(),
    };
    let declaration: Declaration = serde_json::from_slice(&bytes)
        .or_else(|error| fault(span.clone(), format!("this comment is damaged: {error}")))?;
    let is_sound = |names: &Vec<String>| {
        Numbering::from_iter(names).len() == names.len()
            && !(declaration.are_letters && names.is_empty())
    };
    if declaration.version > VERSION {
        return fault(span, format!("this release reads versions up to {VERSION}"));
    }
    if ![&declaration.inputs, &declaration.outputs]
        .into_iter()
        .all(is_sound)
    {
        return fault(span, "this comment must list each signal or letter once");
    }
    Ok(Some(declaration))
}
