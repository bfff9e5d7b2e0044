//! How to reach a broker, and what to ask of it.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use bytes::Bytes;

use crate::transport::expiry::whole_seconds;
use crate::transport::will::Will;
use crate::transport::{TransportError, rules};

const SESSION_EXPIRY: Duration = Duration::from_hours(1);
/// A broker gives an absent member its share of a group's messages until its session expires. This
/// leaves the broker a few seconds to notice, within half a minute.
const SESSION_EXPIRY_IN_A_GROUP: Duration = Duration::from_secs(25);

/// Each field is described on the builder method of the same name.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub address: Address,
    pub client_id: String,
    pub username: Option<String>,
    pub password: Option<Source>,
    pub token_file: Option<PathBuf>,
    pub roots: Option<Source>,
    /// A certificate chain and its private key.
    pub identity: Option<(Source, Source)>,
    pub alpn: Option<String>,
    pub will: Option<Will>,
    pub keep_alive: Duration,
    pub clean_start: bool,
    pub session_expiry: Option<Duration>,
    /// Whether the session has a shared subscription, or is about to.
    pub in_a_group: bool,
    pub connect_timeout: Duration,
    pub wait_for_broker: Duration,
    pub min_reconnect_delay: Duration,
    pub max_reconnect_delay: Duration,
    pub max_packet_size: usize,
    pub max_queued_bytes: usize,
    pub receive_maximum: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            address: Address::default(),
            client_id: String::new(),
            username: None,
            password: None,
            token_file: None,
            roots: None,
            identity: None,
            alpn: None,
            will: None,
            keep_alive: Duration::from_secs(30),
            clean_start: true,
            session_expiry: None,
            in_a_group: false,
            connect_timeout: Duration::from_secs(10),
            wait_for_broker: Duration::ZERO,
            min_reconnect_delay: Duration::from_millis(100),
            max_reconnect_delay: Duration::from_secs(10),
            max_packet_size: 16 << 20,
            max_queued_bytes: 32 << 20,
            receive_maximum: 1024,
        }
    }
}

impl Settings {
    /// The Session Expiry Interval to ask for.
    pub(super) fn session_seconds(&self) -> u32 {
        let default = if self.in_a_group { SESSION_EXPIRY_IN_A_GROUP } else { SESSION_EXPIRY };
        whole_seconds(self.session_expiry.unwrap_or(default)).try_into().unwrap_or(u32::MAX)
    }

    pub(super) fn check(&self) -> Result<(), TransportError> {
        let has_certificates = self.roots.is_some() || self.identity.is_some();
        let problem = if self.client_id.is_empty() {
            "the client id is empty"
        } else if self.address.websocket.is_some() && !cfg!(feature = "websocket") {
            "ws:// and wss:// need the `websocket` feature of dtdl"
        } else if self.address.tls && !cfg!(feature = "tls") {
            "TLS needs the `tls` feature of dtdl"
        } else if has_certificates && !self.address.tls {
            "certificates are given, but TLS is off: use mqtts:// or wss://"
        } else if self.alpn.is_some() && !self.address.tls {
            "an ALPN protocol is given, but TLS is off: use mqtts:// or wss://"
        } else if self.alpn.as_ref().is_some_and(String::is_empty) {
            "the ALPN protocol is empty"
        } else if self.alpn.as_ref().is_some_and(|protocol| protocol.len() > 255) {
            "the ALPN protocol is over 255 bytes"
        } else if self.keep_alive > Duration::from_secs(u16::MAX.into()) {
            "the keep-alive is over 65535 seconds"
        } else if self.connect_timeout.is_zero() {
            "the connect timeout is zero"
        } else if self.min_reconnect_delay.is_zero() {
            "the first reconnect delay is zero"
        } else if self.min_reconnect_delay > self.max_reconnect_delay {
            "the first reconnect delay is over the longest"
        } else if self.max_packet_size < 1024 {
            "the maximum packet size is under 1024 bytes"
        } else if self.receive_maximum == 0 {
            "the receive maximum is zero"
        } else {
            if let Some(Will::Fixed(will)) = &self.will {
                rules::check_message(will)?;
                rules::check_length("the Will's payload", &will.payload)?;
            }
            rules::check_text("the client id", &self.client_id)?;
            return rules::check_text("the user name", self.username.as_deref().unwrap_or(""));
        };
        Err(TransportError::Settings(problem.into()))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Address {
    /// A name, or an IP address without brackets.
    pub host: String,
    pub port: u16,
    pub tls: bool,
    pub websocket: Option<Resource>,
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port, .. } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}

/// The path and query of a WebSocket's URL, which may hold a token or a signature.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Resource(pub String);

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<hidden>")
    }
}

/// Data that may be secret. A file is read anew for each connection, so it can be rotated.
#[derive(Clone)]
pub(crate) enum Source {
    Inline(Bytes),
    File(PathBuf),
}

impl Source {
    pub(super) async fn read(&self, what: &str) -> Result<Bytes, TransportError> {
        match self {
            Self::Inline(data) => Ok(data.clone()),
            Self::File(path) => tokio::fs::read(path).await.map(Bytes::from).map_err(|error| {
                let path = path.display();
                TransportError::Settings(format!("cannot read {what} from {path}: {error}"))
            }),
        }
    }

    /// Reads a password or token. In a file, a final line break is not part of it.
    pub(super) async fn read_credential(&self, what: &str) -> Result<Bytes, TransportError> {
        let mut data = self.read(what).await?;
        while matches!((self, data.last()), (Self::File(_), Some(b'\r' | b'\n'))) {
            data.truncate(data.len() - 1);
        }
        rules::check_length(what, &data)?;
        Ok(data)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inline(_) => f.write_str("<hidden>"),
            Self::File(path) => f.debug_tuple("File").field(path).finish(),
        }
    }
}
