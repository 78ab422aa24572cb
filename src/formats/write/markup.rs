//! Text inside XML and HTML.

/// XML allows most control characters not even as references.
pub fn without_forbidden(text: &str) -> String {
    let is_forbidden = |mark: char| {
        mark.is_control() && !matches!(mark, '\n' | '\t') || matches!(mark, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_forbidden, "\u{fffd}")
}

/// For an element's content, or an attribute in double quotes.
pub fn escaped(text: &str) -> String {
    without_forbidden(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
