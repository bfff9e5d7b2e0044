//! Writes the inside of a JSON string, looking at many bytes at a time.

/// How many bytes are tested together, without a branch, so that the compiler can vectorize it.
const BLOCK: usize = 32;

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// Appends `text` with the escapes that JSON requires, spelled as `serde_json` spells them.
#[expect(clippy::inline_always, reason = "a call costs as much as a short key does")]
#[inline(always)]
pub(super) fn append(output: &mut Vec<u8>, text: &str) {
    let bytes = text.as_bytes();
    let is_done = match bytes.len() {
        4..8 => append_short::<4>(output, bytes),
        8..=16 => append_short::<8>(output, bytes),
        _ => false,
    };
    if !is_done {
        append_any(output, bytes);
    }
}

/// Appends `N` to `2 * N` bytes as two pieces that overlap, unless one needs an escape.
/// Most keys are this short, and pieces of a fixed size need no loop and no call to `memcpy`.
#[inline]
fn append_short<const N: usize>(output: &mut Vec<u8>, bytes: &[u8]) -> bool {
    let (Some(head), Some(tail)) = (bytes.first_chunk::<N>(), bytes.last_chunk::<N>()) else {
        return false;
    };
    let word = |piece: &[u8; N]| {
        let mut word = [b' '; 8];
        word[..N].copy_from_slice(piece);
        u64::from_le_bytes(word)
    };
    if marks(word(head)) | marks(word(tail)) != 0 {
        return false;
    }
    let tail_start = output.len() + bytes.len() - N;
    output.extend_from_slice(head);
    output.truncate(tail_start);
    output.extend_from_slice(tail);
    true
}

fn append_any(output: &mut Vec<u8>, mut rest: &[u8]) {
    loop {
        let (plain, tail) = rest.split_at(plain_length(rest));
        output.extend_from_slice(plain);
        let Some((&byte, tail)) = tail.split_first() else { return };
        append_escape(output, byte);
        rest = tail;
    }
}

fn append_escape(output: &mut Vec<u8>, byte: u8) {
    let letter = match byte {
        b'"' | b'\\' => byte,
        0x08 => b'b',
        b'\t' => b't',
        b'\n' => b'n',
        0x0c => b'f',
        b'\r' => b'r',
        _ => {
            let hex = |digit: u8| b"0123456789abcdef"[usize::from(digit)];
            return output.extend([b'\\', b'u', b'0', b'0', hex(byte >> 4), hex(byte & 0xf)]);
        }
    };
    output.extend([b'\\', letter]);
}

/// How many bytes come before the first that needs an escape.
#[inline]
fn plain_length(bytes: &[u8]) -> usize {
    let is_plain = |block: &&[u8]| !block.iter().fold(false, |any, &byte| any | needs_escape(byte));
    let mut length = BLOCK * bytes.chunks_exact(BLOCK).take_while(is_plain).count();
    while let Some(&word) = bytes[length..].first_chunk() {
        match marks(u64::from_le_bytes(word)) {
            0 => length += word.len(),
            marks => return length + marks.trailing_zeros() as usize / 8,
        }
    }
    length + bytes[length..].iter().take_while(|&&byte| !needs_escape(byte)).count()
}

#[expect(
    clippy::needless_bitwise_bool,
    reason = "a branch would keep the loop from being vectorized"
)]
#[inline]
fn needs_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b'"') | (byte == b'\\')
}

/// Sets the top bit of the lowest byte of `word` that needs an escape, and of no byte below it.
#[inline]
fn marks(word: u64) -> u64 {
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    (below(word, b' ') | equal(b'"') | equal(b'\\')) & (ONES << 7)
}
