//! Tells apart the serde formats of other crates where `is_human_readable` is not enough.
//!
//! Serde has no other way to ask, so these go by the names of types. A format whose name is not
//! known is taken at its word.

use std::any::type_name;

use serde::{Deserializer, Serializer};

use super::PayloadError;
use super::replay::Replay;

fn crate_of<T>() -> &'static str {
    type_name::<T>().split_once("::").map_or("", |(name, _)| name)
}

/// Whether `D` says that it is human readable, but holds what CBOR or `MessagePack` has read.
///
/// Serde buffers the contents of `flatten` and of tagged and untagged enums. All that the buffer
/// keeps of the format is its error type.
pub(crate) fn hides_binary<'de, D: Deserializer<'de>>() -> bool {
    let name = type_name::<D>();
    (name.starts_with("serde::") || name == type_name::<Replay<D::Error>>())
        && ["cbor", "ciborium", "msgpack", "rmp"]
            .iter()
            .any(|it| crate_of::<D::Error>().contains(it))
}

/// Whether `S` says that it is human readable, but adds an enum's tag to `MessagePack` without keys.
pub(crate) fn hides_positions<S: Serializer>() -> bool {
    let name = type_name::<S>();
    name.starts_with("serde::private::ser::TaggedSerializer<")
        && crate_of::<S::Error>() == "rmp_serde"
        && !name.contains("StructMapConfig")
}

/// Whether `S` is another crate's, which may rely on being told how many fields a struct has.
pub(crate) fn needs_length<S: Serializer>() -> bool {
    type_name::<S::Error>() != type_name::<PayloadError>()
}

/// Whether `S` writes rows, in which a field that is left out would shift the others.
pub(crate) fn has_columns<S: Serializer>() -> bool {
    type_name::<S::Error>().starts_with("csv")
}
