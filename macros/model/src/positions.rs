//! Finds the line and column of an offset without reading all the text before it.

/// The bytes between two counts of characters. A minified file is one line of any length.
const STRIDE: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Positions {
    line_starts: Vec<usize>,
    /// How many characters start before each multiple of [`STRIDE`].
    counts: Vec<usize>,
}

impl Positions {
    pub(crate) fn new(text: &str) -> Self {
        let later_lines = text.match_indices('\n').map(|(newline, _)| newline + 1);
        let totals = text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += characters(chunk);
            Some(*total)
        });
        Self {
            line_starts: [0].into_iter().chain(later_lines).collect(),
            counts: [0].into_iter().chain(totals).collect(),
        }
    }

    /// The line and column, from 1, of `offset` in the `text` that this was made from.
    pub(crate) fn find(&self, text: &str, offset: u32) -> (usize, usize) {
        let offset = text.floor_char_boundary(offset as usize);
        let before = |at: usize| {
            self.counts[at / STRIDE] + characters(&text.as_bytes()[at - at % STRIDE..at])
        };
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, before(offset) - before(self.line_starts[line - 1]) + 1)
    }
}

/// Counts the bytes that do not continue a character.
fn characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|byte| !matches!(byte, 0x80..=0xBF)).count()
}

#[cfg(test)]
mod tests {
    use super::Positions;

    #[test]
    fn agrees_with_counting_from_the_start() {
        let text = format!("{}\n\n{}\r\nend", "é🍞a".repeat(50), "烤".repeat(64));
        let positions = Positions::new(&text);
        let mut expected = (1, 1);
        for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
            assert_eq!(positions.find(&text, offset.try_into().unwrap()), expected);
            let (line, column) = expected;
            expected = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
    }
}
