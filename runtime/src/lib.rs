//! Typed MQTT 5 clients and servers from a DTDL model.

#[doc(hidden)]
pub mod format;
mod value;

pub use format::PayloadError;
pub use value::{Bytes, Date, DateTime, Decimal, Duration, MapPatch, Time, Uuid, ValueError};

pub mod transport;
