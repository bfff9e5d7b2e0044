//! Which broker to use, and how to log in to it.

use std::env;
use std::ffi::{OsStr, OsString};
use std::time::Duration;

use clap::Args;
use clap::ValueHint::FilePath;
use dtdl::{Connect, Connection, Limits};

use super::Failure;

/// MQTT's own, where `serve` starts its broker and the other verbs look for one.
pub(super) const DEFAULT_PORT: u16 = 1883;
/// Well above the runtime's default, since a device may have raised its own.
pub(super) const MAX_PAYLOAD: usize = 16 << 20;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// A killed command should not leave the broker queueing messages for an hour.
const SESSION_EXPIRY: Duration = Duration::from_secs(25);

#[derive(Debug, Args)]
pub(super) struct BrokerArguments {
    /// mqtt://, mqtts://, ws:// or wss:// [default: `DTDL_BROKER`, `AIO_*`, or 127.0.0.1:1883]
    // Clap does not read the variable, since `serve --port` overrules that but conflicts with this.
    #[arg(long, value_name = "URL", help_heading = "Broker")]
    broker: Option<String>,

    /// How long to wait for the broker and for an answer, such as 500ms or 2m [default: 10s]
    #[arg(long, value_name = "T", value_parser = duration, help_heading = "Broker")]
    pub(super) timeout: Option<Duration>,

    /// The MQTT client id [default: a new one]
    #[arg(long, env = "DTDL_CLIENT_ID", value_name = "ID", help_heading = "Broker")]
    client_id: Option<String>,

    /// The user name
    #[arg(
        long,
        env = "DTDL_USERNAME",
        hide_env_values = true,
        value_name = "NAME",
        help_heading = "Broker"
    )]
    username: Option<String>,

    /// A file with the password, which may be in the variable `DTDL_PASSWORD` instead
    #[arg(long, env = "DTDL_PASSWORD_FILE", value_name = "FILE", value_hint = FilePath, help_heading = "Broker")]
    password_file: Option<OsString>,

    /// A file with a Kubernetes service account token
    #[arg(long, env = "DTDL_SAT_FILE", value_name = "FILE", value_hint = FilePath, help_heading = "Broker")]
    sat_file: Option<OsString>,

    /// The authorities to trust in place of the system's, in PEM
    #[arg(long, env = "DTDL_CA_FILE", value_name = "FILE", value_hint = FilePath, help_heading = "Broker")]
    ca_file: Option<OsString>,

    /// A client certificate chain, in PEM
    #[arg(
        long,
        env = "DTDL_CERT_FILE",
        value_name = "FILE", value_hint = FilePath,
        requires = "key_file",
        help_heading = "Broker"
    )]
    cert_file: Option<OsString>,

    /// The certificate's unencrypted key, in PEM
    #[arg(
        long,
        env = "DTDL_KEY_FILE",
        value_name = "FILE", value_hint = FilePath,
        requires = "cert_file",
        help_heading = "Broker"
    )]
    key_file: Option<OsString>,

    /// A protocol to name in the TLS handshake
    #[arg(long, env = "DTDL_ALPN", value_name = "PROTOCOL", help_heading = "Broker")]
    alpn: Option<String>,
}

/// `2s`, `500ms`, `PT2S`, or a number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    let parsed = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => text.parse::<jiff::SignedDuration>().ok().and_then(|it| it.try_into().ok()),
    };
    let sensible = Duration::from_millis(1)..=Duration::from_hours(24);
    parsed.filter(|it| sensible.contains(it)).ok_or("write a time from 1ms to 24h, such as 2s")
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(given)
}

/// An empty variable counts as unset, as a script or a container's manifest often leaves one.
fn given<T: AsRef<OsStr>>(value: &T) -> bool {
    !value.as_ref().is_empty()
}

impl BrokerArguments {
    pub(super) fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    fn url(&self) -> Option<String> {
        self.broker.clone().filter(given).or_else(|| variable("DTDL_BROKER"))
    }

    /// The URL of the broker that the user has named, without a query, which may hold a secret.
    pub(super) fn named(&self) -> Option<String> {
        if let Some(url) = self.url() {
            return url.split('?').next().map(str::to_owned);
        }
        let host = variable("AIO_BROKER_HOSTNAME")?;
        let host =
            if host.contains(':') && !host.starts_with('[') { format!("[{host}]") } else { host };
        let is_plain =
            variable("AIO_MQTT_USE_TLS").is_some_and(|it| it.eq_ignore_ascii_case("false"));
        let port = variable("AIO_BROKER_TCP_PORT").unwrap_or_else(|| "8883".to_owned());
        Some(format!("{}://{host}:{port}", if is_plain { "mqtt" } else { "mqtts" }))
    }

    /// The settings for the broker that the user has named, or else for the usual one.
    pub(super) fn settings(&self) -> Result<Connect, Failure> {
        // An id of its own, since a second client with a device's id would throw that off the broker.
        let own_id = |prefix: &str| format!("{prefix}-{:012x}", fastrand::u64(..1 << 48));
        let connect = match (self.url(), self.named()) {
            (Some(url), _) => Connection::connect(url, own_id("dtdl")),
            (None, Some(_)) => {
                let workload = variable("AIO_MQTT_CLIENT_ID");
                Connection::from_env().client_id(own_id(workload.as_deref().unwrap_or("dtdl")))
            }
            (None, None) => {
                Connection::connect(format!("mqtt://127.0.0.1:{DEFAULT_PORT}"), own_id("dtdl"))
            }
        };
        let connect = match (self.username.as_ref().filter(given), variable("DTDL_PASSWORD")) {
            (Some(name), Some(password)) => connect.credentials(name, password),
            (None, Some(_)) => {
                let failure = Failure::usage("DTDL_PASSWORD is set, but there is no user name");
                return Err(failure.help("set DTDL_USERNAME"));
            }
            (name, None) => name.into_iter().fold(connect, Connect::username),
        };
        let connect = self.password_file.iter().filter(given).fold(connect, Connect::password_file);
        let connect = self.sat_file.iter().filter(given).fold(connect, Connect::token_file);
        let connect = self.ca_file.iter().filter(given).fold(connect, Connect::ca_file);
        let connect = (self.cert_file.iter().zip(&self.key_file))
            .filter(|(chain, key)| given(chain) || given(key))
            .fold(connect, |connect, (chain, key)| connect.certificate_files(chain, key));
        Ok(self.finish(self.alpn.iter().filter(given).fold(connect, Connect::alpn)))
    }

    /// Adds the settings that hold for any broker.
    pub(super) fn finish(&self, connect: Connect) -> Connect {
        let connect = self.client_id.iter().filter(given).fold(connect, Connect::client_id);
        let connect = connect.limits(Limits::new().max_payload_size(MAX_PAYLOAD));
        connect.clean_start(true).session_expiry(SESSION_EXPIRY).connect_timeout(self.timeout())
    }

    /// What to try if the broker cannot be reached.
    pub(super) fn advice(&self) -> Option<&'static str> {
        let advice = "name a broker with --broker or DTDL_BROKER, or start one with `dtdl serve`";
        self.named().is_none().then_some(advice)
    }
}
