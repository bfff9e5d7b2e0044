//! The ways to make a [`Connection`], which join a transport to the floors above it.

use super::peer::Peer;
use crate::Limits;
use crate::connection::Connection;
use crate::transport::mqtt::Connect;
use crate::transport::{InProcess, Transport, TransportError};

impl Connection {
    /// A connection over `transport`, with the default [`Limits`].
    pub fn new(transport: impl Transport) -> Self {
        Self::with_limits(transport, Limits::default())
    }

    /// A connection over `transport`.
    pub fn with_limits(transport: impl Transport, limits: Limits) -> Self {
        let peer = Box::new(Peer::new(&limits));
        Self::attach(Box::new(transport), limits, peer)
    }

    /// Connects to the MQTT 5 broker at `mqtt://host[:port]` or, with the `tls` feature,
    /// `mqtts://host[:port]`. The `websocket` feature adds `ws://host[:port][/path][?query]`, and
    /// both together `wss://`.
    ///
    /// Await the result as it is, or chain settings first. From then on the connection reconnects
    /// by itself. No other client of the broker may use `client_id` at the same time.
    ///
    /// ```no_run
    /// # use std::time::Duration;
    /// # async fn run() -> Result<(), dtdl::transport::TransportError> {
    /// let connection = dtdl::Connection::connect("mqtts://broker.example", "oven-7")
    ///     .username("oven-7")
    ///     .password_file("secrets/password")
    ///     .wait_for_broker(Duration::from_mins(1))
    ///     .await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn connect(url: impl AsRef<str>, client_id: impl Into<String>) -> Connect {
        Connect::from_url(url.as_ref()).client_id(client_id)
    }

    pub(crate) async fn open(connect: Connect) -> Result<Self, TransportError> {
        let (transport, limits) = connect.open().await?;
        Ok(Self::with_limits(transport, limits))
    }

    /// Connects as the `AIO_*` environment variables of an Azure IoT Operations deployment say.
    ///
    /// `AIO_BROKER_HOSTNAME` is required, and so is `AIO_MQTT_CLIENT_ID` unless
    /// [`client_id`](Connect::client_id) follows. Chained settings override the variables.
    pub fn from_env() -> Connect {
        Connect::from_env()
    }
}

impl InProcess {
    /// Connects a client, closing any earlier one that has the same id.
    ///
    /// Call it inside a tokio runtime; outside one, the connection is closed from the start.
    #[must_use]
    pub fn connect(&self, client_id: impl Into<String>) -> Connection {
        Connection::new(self.transport(client_id))
    }
}
