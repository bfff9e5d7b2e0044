//! Typed MQTT 5 clients and servers from a DTDL model.

#[doc(hidden)]
pub mod format;

pub use format::PayloadError;

pub mod transport;
