//! The DTDL language and its extensions, as tables. `read` and `check` apply them.

mod catalog;
mod class;
pub(crate) mod extension;
pub(crate) mod limits;
pub(crate) mod member;
pub(crate) mod standard;
pub(crate) mod syntax;
pub(crate) mod units;

pub(crate) use catalog::{EXTENSIONS, IOT_CENTRAL, built_in};
pub(crate) use class::{Class, is_abstract_class, is_abstract_co_type, is_reserved_in_v2};

/// The newest DTDL version. The oldest is 2.
pub(crate) const LATEST: u8 = 4;

/// The term that `written` stands for, if it is `dtmi:dtdl:<space>:<term>;<version>`, and
/// otherwise `written` itself.
pub(crate) fn core_term<'a>(written: &'a str, space: &str, version: u8) -> &'a str {
    match split_core_id(written, space) {
        Some((term, written_version)) if written_version == version => term,
        _ => written,
    }
}

/// The term and version in `dtmi:dtdl:<space>:<term>;<version>`.
pub(crate) fn split_core_id<'a>(id: &'a str, space: &str) -> Option<(&'a str, u8)> {
    split_id(id.strip_prefix("dtmi:dtdl:")?.strip_prefix(space)?.strip_prefix(':')?)
}

/// What precedes and follows the semicolon in an id that ends in a DTDL version.
fn split_id(id: &str) -> Option<(&str, u8)> {
    let (stem, version) = id.split_once(';')?;
    Some((stem, (2..=LATEST).find(|&known| version.as_bytes() == [b'0' + known])?))
}
