//! Conversions between this crate's types and the bytes of MQTT packets.
//!
//! The codec is `symqtt-codec`, and its types stay in this module. It checks how a packet is built
//! and not what it says, so values are checked by `rules` before they are sent, and by [`decode`]
//! when they arrive. The tests hold it against rumqttc's codec, packet for packet.

mod head;
mod incoming;
mod message;
mod outgoing;
#[cfg(test)]
mod tests;

pub(super) use self::head::{Head, malformed};
pub(super) use self::incoming::{Grants, Incoming, SUCCESS, decode};
pub(super) use self::outgoing::{Filter, Greeting, Outgoing, encode, encode_ack, encode_publish};
