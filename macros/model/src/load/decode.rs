//! Turns a file's bytes into text, in whichever Unicode encoding an editor saved it.

/// A file's text, with a replacement character for whatever is not valid in its encoding.
pub(super) struct Decoded {
    pub(super) text: String,
    /// The encoding's name and the offset in `text` of the first such character.
    pub(super) damage: Option<(&'static str, usize)>,
}

pub(super) fn decode(bytes: Vec<u8>) -> Decoded {
    // JSON starts with an ASCII character, so its zero bytes show an encoding that has no mark.
    let decoded = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=127, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    decoded.tidy()
}

impl Decoded {
    /// Drops byte-order marks, and makes lone carriage returns count as line ends.
    fn tidy(mut self) -> Self {
        let marks = self.text.len() - self.text.trim_start_matches('\u{feff}').len();
        self.text.drain(..marks);
        self.damage = self.damage.map(|(encoding, offset)| (encoding, offset - marks));
        if !self.text.contains('\n') && self.text.contains('\r') {
            self.text = self.text.replace('\r', "\n");
        }
        self
    }
}

fn utf8(bytes: Vec<u8>) -> Decoded {
    match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, damage: None },
        Err(error) => Decoded {
            text: String::from_utf8_lossy(error.as_bytes()).into_owned(),
            damage: Some(("UTF-8", error.utf8_error().valid_up_to())),
        },
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-16", char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(
    encoding: &'static str,
    characters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
) -> Decoded {
    let mut decoded = Decoded { text: String::new(), damage: None };
    for character in characters.chain(rest.first().map(|_| None)) {
        if character.is_none() {
            decoded.damage.get_or_insert((encoding, decoded.text.len()));
        }
        decoded.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    decoded
}
