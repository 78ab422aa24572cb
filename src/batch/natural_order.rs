//! Names in the order that people expect, with `n=2` before `n=10`.

/// Sorting by it compares runs of digits as numbers.
fn natural_key(name: &str) -> Vec<(u8, usize, Vec<u8>)> {
    let runs = name
        .as_bytes()
        .chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit());
    let key = |run: &[u8]| match run[0] {
        b'0'..=b'9' => {
            let digits = Vec::from_iter(run.iter().copied().skip_while(|&digit| digit == b'0'));
            (b'0', digits.len(), digits)
        }
        other => (other, 0, Vec::new()),
    };
    runs.map(key).collect()
}

/// The entries by their names.
pub fn in_natural_order<N: AsRef<str>, T>(
    entries: impl IntoIterator<Item = (N, T)>,
) -> Vec<(N, T)> {
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_cached_key(|(name, _)| natural_key(name.as_ref()));
    entries
}
