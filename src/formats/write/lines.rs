//! A fast buffer for the text that solvers read.

use std::io::Write;

pub const CONTINUATION: &str = "+";
/// lrat-check stops at a line of over 1,024 characters.
const COMMENT_WIDTH: usize = 900;

/// In printable ASCII, with the escapes of JSON. So is the word `cnf`, which drat-trim takes for the
/// header even in a comment.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            ' '..='~' => escaped.push(character),
            other => escaped.extend(
                other
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}")),
            ),
        }
    }
    escaped.replace("cnf", "c\\u006ef")
}

/// A sink cannot fail, so this keeps the first error for the end.
pub struct Lines<W> {
    out: W,
    buffer: Vec<u8>,
    result: std::io::Result<()>,
}

impl<W: Write> Lines<W> {
    pub fn new(out: W) -> Self {
        Lines {
            out,
            buffer: Vec::new(),
            result: Ok(()),
        }
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    pub fn number(&mut self, number: i64) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    /// Each with a blank after it.
    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = impl Into<i64>>) -> &mut Self {
        for number in numbers {
            self.number(number.into()).text(" ");
        }
        self
    }

    /// Ends the line as a clause of DIMACS does.
    pub fn end_in_zero(&mut self, numbers: impl IntoIterator<Item = impl Into<i64>>) {
        self.numbers(numbers).end("0");
    }

    /// A long one goes on in further lines, each with [`CONTINUATION`] after its start.
    pub fn comment(&mut self, start: &str, text: std::fmt::Arguments) {
        let escaped = escaped(&text.to_string());
        let mut rest = escaped.as_str();
        self.text(start);
        while rest.len() > COMMENT_WIDTH {
            // An editor may strip the blanks that end a line.
            let (line, after) = rest.split_at(rest[..COMMENT_WIDTH].trim_end().len().max(1));
            self.end(line);
            self.text(start).text(CONTINUATION);
            rest = after;
        }
        self.end(rest);
    }

    pub fn end(&mut self, text: &str) {
        self.text(text).buffer.push(b'\n');
        if self.buffer.len() > 1 << 16 {
            self.drain();
        }
    }

    fn drain(&mut self) {
        if self.result.is_ok() {
            self.result = self.out.write_all(&self.buffer);
        }
        self.buffer.clear();
    }

    pub fn finish(mut self) -> std::io::Result<W> {
        self.drain();
        self.result
            .and_then(|()| self.out.flush())
            .map(|()| self.out)
    }
}
