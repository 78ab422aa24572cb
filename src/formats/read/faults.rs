//! Errors of parsers, which know their place in a text but not its file.

use std::ops::Range;

pub const HYPER_LTL: &str = "this is HyperLTL, which relates several plays to each other; \
     boundsynth takes only LTL, which judges each alone";

/// A range of bytes in a text.
pub type Span = Range<usize>;

/// An error that does not know its file yet.
#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub message: String,
}

pub type Parsed<T> = Result<T, Fault>;

pub fn fault<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Fault {
        span,
        message: message.into(),
    })
}

pub fn nested_past<T>(span: Span, limit: usize) -> Parsed<T> {
    fault(span, format!("the nesting passes the limit of {limit}"))
}

impl Fault {
    /// The fault of a text that starts at `offset` in a larger one.
    pub fn shifted(self, offset: usize) -> Fault {
        Fault {
            span: self.span.start + offset..self.span.end + offset,
            ..self
        }
    }
}

/// Where a slice of `whole` lies in it.
pub fn span_in(whole: &str, part: &str) -> Span {
    let start = part.as_ptr() as usize - whole.as_ptr() as usize;
    start..start + part.len()
}

/// Says what was expected in place of a token, which is empty at the end of the text.
pub fn expected(what: &str, found: &str) -> String {
    let shown = if found.is_empty() {
        "the end".into()
    } else {
        format!(
            "`{}`",
            found
                .chars()
                .take(40)
                .collect::<String>()
                .replace(char::is_control, " ")
        )
    };
    format!("expected {what}, found {shown}")
}
