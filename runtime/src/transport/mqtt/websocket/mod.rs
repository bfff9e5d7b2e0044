//! MQTT over WebSocket, on tungstenite's codecs for frames and the handshake.
//!
//! Its socket is not used. That holds each message whole, so an oversize packet could not be
//! skipped and a long one would look like silence, and it logs the request with its query.

mod frames;
mod upgrade;

pub(super) use self::upgrade::upgrade;
