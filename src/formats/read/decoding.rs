//! The one place where bytes become text.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub struct Decoded {
    pub text: String,
    /// Some bytes were no UTF-8, and were taken as Windows-1252, which contains Latin-1.
    pub is_guessed: bool,
}

/// An accent that is a character of its own joins its letter, so a name is the same whoever typed
/// it.
pub fn composed(text: String) -> String {
    if text.is_ascii() || is_nfc(&text) {
        text
    } else {
        text.nfc().collect()
    }
}

fn is_binary_aiger(bytes: &[u8]) -> bool {
    let circuit = (bytes.strip_prefix(b"REALIZABLE"))
        .or(bytes.strip_prefix(b"UNREALIZABLE"))
        .map_or(bytes, <[u8]>::trim_ascii_start);
    matches!(circuit, [b'a', b'i', b'g', b' ', b'0'..=b'9', ..])
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}'))
        .collect()
}

fn with_stray_bytes(bytes: &[u8]) -> String {
    let stray = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), stray(chunk.invalid())])
        .collect()
}

/// Binary AIGER keeps each byte as one character; all else loses its marks and gets line feeds.
pub fn decode(bytes: Vec<u8>) -> Decoded {
    if is_binary_aiger(&bytes) {
        return Decoded {
            text: bytes.into_iter().map(char::from).collect(),
            is_guessed: false,
        };
    }
    let mut is_guessed = false;
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => {
            UTF_16LE.decode_without_bom_handling(&bytes).0.into_owned()
        }
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => {
            UTF_16BE.decode_without_bom_handling(&bytes).0.into_owned()
        }
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            is_guessed = true;
            with_stray_bytes(error.as_bytes())
        }),
    };
    Decoded {
        text: without_fences(uniform(text)),
        is_guessed,
    }
}

/// The same for some whole lines of a file that is not in UTF-16.
pub fn decode_lines(bytes: Vec<u8>) -> String {
    uniform(String::from_utf8(bytes).unwrap_or_else(|error| with_stray_bytes(error.as_bytes())))
}

fn uniform(mut text: String) -> String {
    // Files that were joined have a byte-order mark in the middle too.
    for (old, new) in [("\u{feff}", ""), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    composed(text)
}

/// Takes off the backticks that Markdown puts around code. Every line keeps its number.
fn without_fences(text: String) -> String {
    let body = text.trim();
    let Some(mark) = body
        .chars()
        .next()
        .filter(|first| matches!(first, '`' | '~'))
    else {
        return text;
    };
    let after_opening = body.trim_start_matches(mark);
    let opening = &body[..body.len() - after_opening.len()];
    let code = match after_opening.split_once('\n') {
        // The rest of the first line names the language, and the closing fence may have been cut
        // off.
        Some((language, _)) if opening.len() >= 3 && !language.contains(mark) => {
            let lines = &after_opening[language.len()..];
            lines.strip_suffix(opening).unwrap_or(lines)
        }
        _ => match after_opening.strip_suffix(opening) {
            Some(code) if mark == '`' => code,
            _ => return text,
        },
    };
    format!("{}{code}", &text[..text.len() - text.trim_start().len()])
}
