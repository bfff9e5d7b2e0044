//! What carries messages between a connection and a broker.
//!
//! Applications rarely name anything here. Implement [`Transport`] to run over an MQTT client of
//! your own, or to script a broker's behaviour in a test.

mod completion;
mod error;
pub(crate) mod expiry;
pub(crate) mod extended;
pub(crate) mod filter;
mod in_process;
mod message;
pub(crate) mod mqtt;
pub(crate) mod rules;
mod state;
mod subscription_id;
pub(crate) mod will;

use std::sync::Arc;

pub(crate) use completion::Reach;
pub use completion::{Completer, Completion};
pub use error::{ReasonCode, TransportError};
pub use in_process::{InProcess, InProcessTransport};
pub use message::{Message, QoS, Receipt};
pub use state::ConnectionState;
pub(crate) use subscription_id::SubscriptionId;

/// One client's session with an MQTT 5 broker.
///
/// No method blocks or needs a runtime, so all of them may be called from `Drop`, and from inside
/// a call to the [`Sink`]. Each operation is queued by the call itself and takes effect whether or
/// not its [`Completion`] is awaited. Publishes leave in call order, and so do changes to
/// subscriptions and acknowledgements.
///
/// The transport outlives the loss of a network connection: it reconnects, sends again what the
/// broker had not confirmed, and restores its subscriptions if the broker forgot them. Dropping it
/// has the effect of [`close`](Self::close), but does not wait for a broken link to return.
pub trait Transport: Send + Sync + 'static {
    /// The MQTT client id.
    fn client_id(&self) -> &str;

    /// Starts delivery to `sink`, beginning with the current state. Called once, before any
    /// operation.
    fn attach(&self, sink: Arc<dyn Sink>);

    /// Publishes `message`. Completes on the broker's PUBACK, or at [`QoS::AtMostOnce`] once sent.
    fn publish(&self, message: Message) -> Completion;

    /// Subscribes to `filter`, which may be shared (`$share/<group>/..`). Completes on SUBACK.
    fn subscribe(&self, filter: &str, qos: QoS) -> Completion;

    /// Ends the subscription to `filter`. Completes on UNSUBACK.
    fn unsubscribe(&self, filter: &str) -> Completion;

    /// Acknowledges a delivered message. The caller returns receipts in the order it got them; one
    /// from an earlier network connection is ignored.
    fn acknowledge(&self, receipt: Receipt);

    /// Sends what is queued, as far as the network allows, and disconnects for good. Later
    /// operations fail with [`TransportError::Closed`].
    fn close(&self) -> Completion;

    #[doc(hidden)]
    fn extended(&self) -> Option<&dyn extended::Extended> {
        None
    }
}

/// Where a [`Transport`] delivers what it receives.
///
/// Calls never overlap, arrive in the order of events, and are not made from inside any method of
/// the transport but [`attach`](Transport::attach). They must return promptly, and may call back
/// into the transport. A sink must not keep its transport alive, or neither is ever dropped.
pub trait Sink: Send + Sync + 'static {
    /// A message arrived. It has a receipt, to be given to [`Transport::acknowledge`], unless it
    /// came at [`QoS::AtMostOnce`].
    fn deliver(&self, message: Message, receipt: Option<Receipt>);

    /// The state changed. Every change voids the receipts delivered before it, and
    /// [`ConnectionState::Connected`] precedes the first message of each network connection.
    fn state_changed(&self, state: ConnectionState);
}
