//! Connecting to a broker over the network.

mod env;
mod url;

use std::path::PathBuf;
use std::time::Duration;

use super::{Mqtt, Settings, Source};
use crate::Limits;
use crate::transport::will::Will;
use crate::transport::{Message, TransportError};

const ROOM_FOR_HEADERS: usize = 64 << 10;

/// The settings of a connection yet to be made. Await it to connect.
///
/// Wrong settings are reported then. Files are read again for each attempt to connect, so that
/// passwords and certificates can be replaced while the program runs. `Debug` shows no secrets.
#[derive(Debug, Clone)]
#[must_use = "nothing connects until this is awaited"]
pub struct Connect {
    settings: Result<Settings, String>,
    limits: Limits,
}

impl Connect {
    pub(crate) fn from_url(url: &str) -> Self {
        let settings = url::parse(url).map(|address| Settings { address, ..Settings::default() });
        Self::new(settings.map_err(Into::into))
    }

    pub(crate) fn from_env() -> Self {
        Self::new(env::settings(|name| std::env::var_os(name)))
    }

    /// Returns once the broker has accepted the connection.
    pub(crate) async fn open(self) -> Result<(Mqtt, Limits), TransportError> {
        let settings = self.settings.map_err(TransportError::Settings)?;
        Ok((Mqtt::connect(settings).await?, self.limits))
    }

    fn new(settings: Result<Settings, String>) -> Self {
        Self { settings, limits: Limits::default() }
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        if let Ok(settings) = &mut self.settings {
            change(settings);
        }
        self
    }

    /// Replaces the client id.
    pub fn client_id(self, client_id: impl Into<String>) -> Self {
        self.with(|settings| settings.client_id = client_id.into())
    }

    /// Logs in with a user name and password. Without TLS, both cross the network in the clear.
    pub fn credentials(self, username: impl Into<String>, password: impl AsRef<[u8]>) -> Self {
        self.username(username).with(|settings| settings.password = Some(inline(password)))
    }

    /// Sets the user name alone.
    pub fn username(self, username: impl Into<String>) -> Self {
        self.with(|settings| settings.username = Some(username.into()))
    }

    /// Takes the password from a file, without any final line break.
    pub fn password_file(self, path: impl Into<PathBuf>) -> Self {
        self.with(|settings| settings.password = Some(Source::File(path.into())))
    }

    /// Authenticates with the Kubernetes service account token in a file (method `K8S-SAT`).
    ///
    /// The file is checked every second, and a new token is sent without reconnecting.
    pub fn token_file(self, path: impl Into<PathBuf>) -> Self {
        self.with(|settings| settings.token_file = Some(path.into()))
    }

    /// Trusts the certificate authorities in a PEM file instead of the system's.
    pub fn ca_file(self, path: impl Into<PathBuf>) -> Self {
        self.with(|settings| settings.roots = Some(Source::File(path.into())))
    }

    /// Trusts the certificate authorities in PEM text instead of the system's.
    pub fn ca_pem(self, pem: impl AsRef<[u8]>) -> Self {
        self.with(|settings| settings.roots = Some(inline(pem)))
    }

    /// Presents a client certificate, from PEM files of its chain and its unencrypted key.
    pub fn certificate_files(self, chain: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        let identity = (Source::File(chain.into()), Source::File(key.into()));
        self.with(|settings| settings.identity = Some(identity))
    }

    /// Presents a client certificate, from PEM text of its chain and its unencrypted key.
    pub fn certificate_pem(self, chain: impl AsRef<[u8]>, key: impl AsRef<[u8]>) -> Self {
        self.with(|settings| settings.identity = Some((inline(chain), inline(key))))
    }

    /// Names a protocol in the TLS handshake (ALPN), as brokers that share port 443 with HTTPS
    /// require. Default: none.
    pub fn alpn(self, protocol: impl Into<String>) -> Self {
        self.with(|settings| settings.alpn = Some(protocol.into()))
    }

    /// Has the broker publish `message` if the link ends without [`close`](crate::Connection::close)
    /// or a drop. A connection has one Last Will, so this replaces that of [`presence`](Self::presence).
    pub fn will(self, message: Message) -> Self {
        self.with_will(Will::Fixed(Box::new(message)))
    }

    pub(crate) fn with_will(self, will: Will) -> Self {
        self.with(|settings| settings.will = Some(will))
    }

    /// The client id, if each network connection is to have a Will of its own.
    pub(crate) fn client_id_for_presence(&self) -> Option<&str> {
        let settings = self.settings.as_ref().ok()?;
        matches!(settings.will, Some(Will::PerLink(_))).then_some(&settings.client_id)
    }

    /// How often to ping the broker, rounded up to seconds. A silent link is given up within twice
    /// this time; zero turns that off. The broker may impose its own value. Default: 30 s.
    ///
    /// A ping that waits behind a large message also gets the time that it takes at 32 kbit/s.
    pub fn keep_alive(self, interval: Duration) -> Self {
        self.with(|settings| settings.keep_alive = interval)
    }

    /// Whether the session belongs to this process alone. Default: `true`.
    ///
    /// With `false`, it takes up the session that an earlier process left under the client id, and
    /// leaves it for the next when it closes. Requests sent in between are then served, but one
    /// that a crash interrupted may run a second time. Reconnecting resumes the session either way.
    pub fn clean_start(self, clean: bool) -> Self {
        self.with(|settings| settings.clean_start = clean)
    }

    /// How long the broker keeps subscriptions and messages while the link is down. Default: 1 h.
    ///
    /// In a service group the default is 25 s, since the broker goes on giving a dead member its
    /// share for that long. Joining the first group reconnects once to say so, unless this is set.
    pub fn session_expiry(self, expiry: Duration) -> Self {
        self.with(|settings| settings.session_expiry = Some(expiry))
    }

    /// How long one attempt to connect may take. Default: 10 s.
    pub fn connect_timeout(self, timeout: Duration) -> Self {
        self.with(|settings| settings.connect_timeout = timeout)
    }

    /// How long to keep trying if the broker is unreachable or busy at the start; `Duration::MAX`
    /// for ever. It also waits out a certificate that is not yet valid, as the clock may be unset.
    /// Wrong settings, credentials and other certificates still fail at once. Default: one attempt.
    pub fn wait_for_broker(self, patience: Duration) -> Self {
        self.with(|settings| settings.wait_for_broker = patience)
    }

    /// The delay between attempts, which doubles from `first` up to `longest`. Each is shortened at
    /// random by up to half. Default: 100 ms and 10 s.
    pub fn reconnect_delay(self, first: Duration, longest: Duration) -> Self {
        self.with(|settings| {
            settings.min_reconnect_delay = first;
            settings.max_reconnect_delay = longest;
        })
    }

    /// Bounds payloads, requests in flight and the duplicate cache. Raises the
    /// [packet size](Self::max_packet_size) if the largest payload would not fit.
    pub fn limits(mut self, limits: Limits) -> Self {
        let needed = limits.payload_size.saturating_add(ROOM_FOR_HEADERS);
        self.limits = limits;
        self.with(|settings| settings.max_packet_size = settings.max_packet_size.max(needed))
    }

    /// The largest packet to send or receive, in bytes. Default: 16 MiB.
    ///
    /// A larger one fails with [`TransportError::TooLarge`] going out, and is dropped coming in.
    pub fn max_packet_size(self, bytes: usize) -> Self {
        self.with(|settings| settings.max_packet_size = bytes)
    }

    /// How much memory messages may take up until the broker confirms them. Beyond it, they fail
    /// with [`TransportError::QueueFull`]. Default: 32 MiB.
    pub fn max_queued_bytes(self, bytes: usize) -> Self {
        self.with(|settings| settings.max_queued_bytes = bytes)
    }

    /// How many messages the broker may deliver before it must wait for them to be handled.
    /// Default: 1,024.
    pub fn receive_maximum(self, messages: u16) -> Self {
        self.with(|settings| settings.receive_maximum = messages)
    }
}

fn inline(data: impl AsRef<[u8]>) -> Source {
    Source::Inline(data.as_ref().to_vec().into())
}
