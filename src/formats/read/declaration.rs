//! Finds the comment in which a machine's file says what its format cannot.

use super::faults::{Parsed, Span, fault};
use super::typed::require_sound;
use crate::formats::write::declaration::{Declaration, KEYWORD};
use crate::model::VERSION;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::Domain;
use std::collections::BTreeMap;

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
    require_sound_types(&declaration.types, span)?;
    Ok(Some(declaration))
}

fn require_sound_types(types: &BTreeMap<String, Domain>, span: Span) -> Parsed<()> {
    types
        .values()
        .try_for_each(require_sound)
        .or_else(|cause| fault(span, cause))
}

/// The same types as an answer in JSON has them, at this place.
pub fn types(text: &str, span: Span) -> Parsed<BTreeMap<String, Domain>> {
    let types = serde_json::from_str(text.get(span.clone()).unwrap_or_default());
    let types = types.or_else(|_| {
        fault(
            span.clone(),
            "expected a range or a list of names for each signal",
        )
    })?;
    require_sound_types(&types, span).map(|()| types)
}
