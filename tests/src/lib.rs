//! Brokers and other helpers for the end-to-end tests.
//!
//! Everything listens on a free loopback port and stops when dropped.
//!
//! | Helper | Use |
//! |---|---|
//! | [`Broker`] | the embedded broker, or Mosquitto when `DTDL_TEST_BROKER=mosquitto` |
//! | [`Mosquitto`] | a Mosquitto with a configuration of the test's own |
//! | [`Authority`] | certificates for TLS |
//! | [`Proxy`] | cuts, freezes and redirects connections |
//! | [`Relay`] | slows or cuts connections of any protocol |
//! | [`RawClient`] | shows and sends exact topics, properties and payloads |
//! | [`ScriptedBroker`] | lets a test play the broker, packet by packet |
//! | [`Script`] | lets a test play the transport, without a network and with paused time |
//! | [`Ledger`], [`Clerk`] | a server that counts how often each numbered call ran, and its caller |
//! | [`trials!`], [`needing_mosquitto`] | async tests that are ignored where Mosquitto is missing |

#![allow(clippy::missing_panics_doc, reason = "a panic is how a helper fails its test")]
#![allow(clippy::must_use_candidate, reason = "only tests call these")]

mod authority;
mod broker;
mod harness;
mod ledger;
#[cfg(doctest)]
mod manual;
mod mosquitto;
mod proxy;
mod raw_client;
mod relay;
mod scripted_transport;
mod socket;

pub use authority::{Authority, Identity, naming};
pub use broker::Broker;
pub use harness::{eventually, needing_mosquitto, reconnecting, soon, transport_error, trial};
pub use ledger::{Clerk, Ledger};
pub use mosquitto::Mosquitto;
pub use proxy::{Direction, Proxy};
pub use raw_client::RawClient;
pub use relay::Relay;
pub use scripted_transport::{Answer, Operation, Record, Script, ScriptedTransport, settle};
pub use socket::{PacketSocket, ScriptedBroker};
