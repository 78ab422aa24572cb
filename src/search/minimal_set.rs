//! Minimal sets with a monotone property, by progression (Marques-Silva, Janota and Belov, *Minimal
//! sets over monotone predicates in Boolean formulae*).

/// A subset that still fails, and from which none can be left out. All the candidates together must
/// fail. It prefers early ones, and takes about k·log n tests for k members.
pub fn minimal_failing<T: Clone>(
    mut candidates: &[T],
    mut fails: impl FnMut(&[T]) -> bool,
) -> Vec<T> {
    // The last of the shortest prefix that fails together with those found so far is needed too.
    let mut needed: Vec<T> = Vec::new();
    loop {
        let shortest = least_failing(candidates.len(), |count| {
            fails(&[&candidates[..count], &needed].concat())
        });
        let Some((last, earlier)) = candidates[..shortest].split_last() else {
            return needed;
        };
        needed.insert(0, last.clone());
        candidates = earlier;
    }
}

/// The least count up to `greatest` for which `fails` holds, given that it does for `greatest`.
/// Small counts are cheap to try, so the search gallops up before it bisects.
pub fn least_failing(greatest: usize, mut fails: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, greatest);
    while low < high {
        let middle = (low + (high - low) / 2).min(2 * low + 1);
        if fails(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_set_fails_and_no_smaller_one_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let cores =
                [(); 3].map(|()| Vec::from_iter((0..random.u8(..5)).map(|_| random.u8(..40))));
            let fails = |set: &[u8]| {
                cores
                    .iter()
                    .any(|core| core.iter().all(|own| set.contains(own)))
            };
            let found = minimal_failing(&Vec::from_iter(0..40), fails);
            assert!(fails(&found));
            for place in 0..found.len() {
                assert!(!fails(&[&found[..place], &found[place + 1..]].concat()));
            }
        }
    }
}
