//! Rust types for the DTDL schemas that the standard library has no type for.
//!
//! Each type's own serde implementation is its wire form: JSON's where the format is human
//! readable, Avro's otherwise.

mod bytes;
mod date;
mod date_time;
mod decimal;
mod duration;
mod error;
mod map_patch;
mod restricted_patch;
mod scanner;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod unknown_settings;
mod uuid;

pub use self::bytes::Bytes;
pub use self::date::Date;
pub use self::date_time::DateTime;
pub use self::decimal::Decimal;
pub use self::duration::Duration;
pub use self::error::ValueError;
pub use self::map_patch::MapPatch;
pub use self::restricted_patch::{Forbidden, RestrictedPatch};
pub use self::time::Time;
pub use self::unknown_settings::UnknownSettings;
pub use self::uuid::Uuid;
