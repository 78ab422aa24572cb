//! Any text in a form that LaTeX sets without a package.

use unicode_normalization::UnicodeNormalization;

/// Greek letters with a command of their own.
const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta \
    ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho ς varsigma σ sigma τ tau υ upsilon φ varphi ϕ phi \
    χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega";
/// The others look like Latin ones.
const GREEK_AS_LATIN: &str = "Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O ο o Ρ P Τ T Χ X";
const SYMBOLS: &str = "× times · cdot ± pm ≤ leq ≥ geq → rightarrow ↔ leftrightarrow ¬ neg ∧ wedge ∨ vee ∀ forall \
    ∃ exists ∞ infty … ldots";
const LETTERS: &str = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ı i – textendash — textemdash";
const ACCENTS: &str = "\u{300} ` \u{301} ' \u{302} ^ \u{303} ~ \u{304} = \u{306} u \u{307} . \u{308} \" \
    \u{30a} r \u{30b} H \u{30c} v \u{327} c";

/// A table has each character, and after it its entry.
fn entry(table: &'static str, character: char) -> Option<&'static str> {
    let words = Vec::from_iter(table.split(' '));
    let (pairs, _) = words.as_chunks();
    pairs
        .iter()
        .find(|[key, _]| key.starts_with(character))
        .map(|&[_, entry]| entry)
}

pub fn latex_text(text: &str) -> String {
    text.chars().map(character).collect()
}

fn character(mark: char) -> String {
    match mark {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{mark}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${mark}$"),
        // A line that starts with a bracket would give the last `\\` an argument.
        '[' | '*' | '-' => format!("{{{mark}}}"),
        _ if mark.is_control() || mark.is_whitespace() => " ".into(),
        _ if mark.is_ascii() => mark.into(),
        _ => beyond_ascii(mark).unwrap_or_else(|| format!("(U+{:04X})", u32::from(mark))),
    }
}

fn beyond_ascii(mark: char) -> Option<String> {
    let mut parts = mark.nfd();
    let base = parts.next()?;
    let letter = match base {
        _ if base.is_ascii_alphabetic() => base.to_string(),
        _ if let Some(name) = entry(GREEK, base).or(entry(SYMBOLS, base)) => format!("$\\{name}$"),
        _ if let Some(latin) = entry(GREEK_AS_LATIN, base) => latin.into(),
        _ => format!("{{\\{}}}", entry(LETTERS, base)?),
    };
    parts.try_fold(letter, |letter, accent| {
        Some(format!("\\{}{{{letter}}}", entry(ACCENTS, accent)?))
    })
}

#[cfg(test)]
mod tests {
    use super::latex_text;

    #[test]
    fn other_scripts_become_commands_or_code_points() {
        assert_eq!(latex_text("αΩΑ_ά"), r"$\alpha$$\Omega$A\_\'{$\alpha$}");
        assert_eq!(latex_text("größe 字"), r#"gr\"{o}{\ss}e (U+5B57)"#);
    }
}
