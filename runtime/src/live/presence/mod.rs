//! Which devices there are, and whether they can be reached.
//!
//! Each connection with presence, a *gateway*, keeps two kinds of retained message at the broker.
//! Its *root* says whether it is online, and is also its Last Will. Its *pages* list its devices, and
//! count only while the root is online and of the same run. `docs/live.md` has the format.

mod announcer;
mod directory;
mod discovery;
mod listing;
mod record;

pub(super) use self::announcer::Announcer;
pub use self::directory::Status;
pub use self::discovery::{Device, Discovery, discover};
pub(super) use self::listing::Listing;
use crate::sync::BoxFuture;
use crate::transport::will::Will;
use crate::transport::{ReasonCode, TransportError};
use crate::{Connect, Connection, Error};

impl Connect {
    /// Registers the Last Will that [`Serve::announce`](crate::Serve::announce) needs, in place of
    /// any [other](Self::will). One serves all the devices of the connection.
    ///
    /// The broker must have retained messages and Wills, and let this client publish and subscribe
    /// to `dtdl/presence/<client id>/#`.
    pub fn presence(self) -> Self {
        self.with_will(Will::PerLink(record::will))
    }
}

impl IntoFuture for Connect {
    type Output = Result<Connection, TransportError>;
    type IntoFuture = BoxFuture<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(async move {
            let Some(client_id) = self.client_id_for_presence() else {
                return Connection::open(self).await;
            };
            record::check_gateway(client_id).map_err(|error| explain(error.into()))?;
            let connection = Connection::open(self).await.map_err(|error| explain(error.into()))?;
            // At once, as a broker need not publish the Will of a process that this one replaces.
            Announcer::of(&connection).await.map_err(explain)?;
            Ok(connection)
        })
    }
}

fn explain(error: Error) -> TransportError {
    match error {
        // An unspecified limit, no retained messages, and no QoS 1.
        Error::Transport(
            error @ (TransportError::ConnectRefused(ReasonCode(0x83 | 0x9A | 0x9B))
            | TransportError::PublishRefused(_)
            | TransportError::SubscribeRefused(_)),
        ) => TransportError::Settings(format!(
            "presence needs retained messages and a Last Will under dtdl/presence, but {error}"
        )),
        Error::Transport(error) => error,
        Error::Config(error) => TransportError::Settings(error.to_string()),
        other => TransportError::Network(other.to_string()),
    }
}
