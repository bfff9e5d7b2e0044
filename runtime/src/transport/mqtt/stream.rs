//! The bytes to and from the broker, over TCP, TLS or WebSocket, and how that fails.

use std::io;

use tokio::io::{AsyncRead, AsyncWrite};

use crate::transport::TransportError;

pub(super) trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> Stream for S {}

pub(super) fn hung_up() -> TransportError {
    TransportError::Network("the broker hung up".into())
}

pub(super) fn broken(error: &io::Error) -> TransportError {
    match error.kind() {
        // Sockets never report this kind; rustls reports all of its own errors as it.
        io::ErrorKind::InvalidData => TransportError::Tls(error.to_string()),
        io::ErrorKind::UnexpectedEof => hung_up(),
        _ => TransportError::Network(error.to_string()),
    }
}
