//! What readers and writers agree on about names.

/// The name in double quotes, on one line.
pub fn quoted(name: &str) -> String {
    format!(
        "\"{}\"",
        name.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n")
            .replace('\r', "\\r")
    )
}

/// A letter, digit or mark of any script, or `_`.
pub fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || unicode_ident::is_xid_continue(character)
}

/// A character of a name in a formula.
pub fn is_word_part(character: char) -> bool {
    // Unicode counts Spot's strong next as a letter.
    is_name_part(character) && character != 'Ⓧ' || matches!(character, '.' | '\'' | '@')
}

/// The name that the signal `r[0]` of a bus has: `r_0`.
pub fn as_bus_signal(name: &str) -> String {
    name.replace('[', "_").replace(']', "")
}

pub fn constant(word: &str) -> Option<bool> {
    let constants = [("true", true), ("1", true), ("false", false), ("0", false)];
    constants
        .iter()
        .find(|(spelling, _)| spelling.eq_ignore_ascii_case(word))
        .map(|&(_, value)| value)
}

/// The start of a text, made fit for the name of a file.
pub fn file_stem(text: &str, length: usize) -> String {
    let plain = |mark: char| {
        if mark.is_ascii_alphanumeric() {
            mark
        } else {
            '-'
        }
    };
    text.chars().take(length).map(plain).collect()
}
