//! Finds what a misspelt word was meant to be.

/// Longer words are not compared, which keeps a search cheap.
const MAX_LENGTH: usize = 256;

/// The candidate that `written` is most likely a misspelling of, if any is close.
///
/// Case is ignored, and one edit in three characters is allowed, up to three edits.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if written.len() > MAX_LENGTH {
        return None;
    }
    let lowercase = written.to_ascii_lowercase();
    let allowed = (written.len() / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != written)
        .filter(|candidate| candidate.len().abs_diff(written.len()) <= allowed)
        .map(|candidate| {
            (distance(lowercase.as_bytes(), candidate.to_ascii_lowercase().as_bytes()), candidate)
        })
        .filter(|&(edits, _)| edits <= allowed && edits < written.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// Counts insertions, deletions, substitutions and swaps of neighbours.
fn distance(a: &[u8], b: &[u8]) -> usize {
    // Identifiers share long prefixes, which need no table.
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[shared..], &b[shared..]);
    let mut older = vec![0; b.len() + 1];
    let mut previous: Vec<usize> = (0..=b.len()).collect();
    let mut row = older.clone();
    for i in 0..a.len() {
        row[0] = i + 1;
        for j in 0..b.len() {
            let substitution = previous[j] + usize::from(a[i] != b[j]);
            row[j + 1] = substitution.min(previous[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
        (older, previous, row) = (previous, row, older);
    }
    previous[b.len()]
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn finds_typos_swaps_and_wrong_case() {
        let words = ["integer", "dateTime", "long"];
        assert_eq!(closest("interger", words), Some("integer"));
        assert_eq!(closest("lnog", words), Some("long"));
        assert_eq!(closest("DATETIME", words), Some("dateTime"));
    }

    #[test]
    fn offers_nothing_far_off_or_identical() {
        assert_eq!(closest("colour", ["integer", "long"]), None);
        assert_eq!(closest("long", ["long"]), None);
        assert_eq!(closest("a", ["b"]), None);
    }
}
