//! The line that gives a written file its controller's fingerprint. A checksum ties that to the
//! rest of the file, so the fingerprint counts for nothing once the file is edited.

use crate::model::{Fingerprint, Format, Verdict};
use regex_lite::Regex;
use std::sync::LazyLock;
use xxhash_rust::xxh3::Xxh3;

/// Editors and version control change white space, so that counts only in binary AIGER. Each of its
/// bytes is one character here.
fn checksum(fingerprint: Fingerprint, before: &str, after: &str) -> u64 {
    let mut hasher = Xxh3::with_seed(fingerprint.0);
    let start = before.trim_start();
    let mut verdicts = [Verdict::Realizable, Verdict::Unrealizable].into_iter();
    let before = verdicts
        .find_map(|verdict| start.strip_prefix(&verdict.to_string()))
        .map_or(start, str::trim_start);
    if before.starts_with("aig ") {
        hasher.update(before.as_bytes());
    }
    for word in before.split_whitespace().chain(after.split_whitespace()) {
        hasher.update(word.as_bytes());
        hasher.update(b" ");
    }
    hasher.digest()
}

/// The document with the line. Text and JSON say the fingerprint in their own way.
pub fn stamped(mut document: Vec<u8>, format: Format, fingerprint: Fingerprint) -> Vec<u8> {
    let second_line = document
        .iter()
        .position(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let (at, opening, closing) = match format {
        Format::Text | Format::Json => return document,
        Format::Hoa => (second_line, "/* ", " */"),
        Format::Aiger | Format::AigerBinary => (document.len(), "", ""),
        Format::Toml | Format::Kiss2 => (0, "# ", ""),
        Format::Dot | Format::Verilog => (0, "// ", ""),
        Format::C | Format::CHeader => (0, "/* ", " */"),
        Format::Svg | Format::Html => (second_line, "<!-- ", " -->"),
    };
    let text = |bytes: &[u8]| match format {
        Format::AigerBinary => bytes.iter().copied().map(char::from).collect(),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let checksum = checksum(fingerprint, &text(&document[..at]), &text(&document[at..]));
    document.splice(
        at..at,
        format!("{opening}fingerprint {fingerprint}, checksum {checksum:016x}{closing}\n")
            .into_bytes(),
    );
    document
}

/// What that line of a file says.
pub struct Stamp {
    pub fingerprint: Fingerprint,
    /// Whether the file is as it was written.
    pub is_intact: bool,
}

pub fn stamp_of(text: &str) -> Option<Stamp> {
    static LINE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"^(?:/\*|//|#|<!--)?\s*fingerprint ([0-9a-f]{16}), checksum ([0-9a-f]{16})\s*(?:\*/|-->)?$";
        Regex::new(pattern).expect("it is a pattern")
    });
    let at = text.find(", checksum ")?;
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let end = text[at..]
        .find('\n')
        .map_or(text.len(), |length| at + length);
    let numbers = LINE.captures(text[start..end].trim())?;
    let number = |place: usize| u64::from_str_radix(&numbers[place], 16).ok();
    let fingerprint = Fingerprint(number(1)?);
    Some(Stamp {
        fingerprint,
        is_intact: number(2)? == checksum(fingerprint, &text[..start], &text[end..]),
    })
}
