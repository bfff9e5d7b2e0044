//! What a file holds, short of parsing it.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

/// 64 times what the language allows one Interface.
pub(super) const MAX_FILE_BYTES: u64 = 64 << 20;

pub(super) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    read_all(file)
}

/// A pipe or a device has no length to ask for.
pub(super) fn read_all(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

/// The strings that follow `"@id":` in `text`. This is much cheaper than parsing, and works on
/// broken JSON too.
pub(super) fn scan_ids(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('@').filter_map(|(at, _)| {
        let rest = text[at..].strip_prefix("@id\"")?.trim_ascii_start().strip_prefix(':')?;
        let value = rest.trim_ascii_start().strip_prefix('"')?;
        Some(&value[..value.find('"')?])
    })
}
