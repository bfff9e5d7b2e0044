use super::TransportError;

/// Whether the broker can be reached.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConnectionState {
    /// The broker accepted the connection.
    Connected {
        /// Whether the broker still had the session. If not, messages sent to this client while it
        /// was away are lost.
        session_resumed: bool,
    },
    /// The connection is down, and will be tried again.
    Reconnecting {
        /// Why the connection ended, or the latest attempt failed.
        cause: TransportError,
    },
    /// The connection has ended for good.
    Closed {
        /// Why: [`TransportError::Closed`] if the application asked for it.
        cause: TransportError,
    },
}

impl ConnectionState {
    /// Whether messages can flow.
    #[must_use]
    pub fn is_connected(&self) -> bool {
        matches!(self, Self::Connected { .. })
    }
}
