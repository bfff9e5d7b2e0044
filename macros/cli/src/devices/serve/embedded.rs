//! A broker in this process, which only this machine can reach.

use std::net::{Ipv4Addr, TcpListener};

use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::{BrokerConfig, MqttBroker};

use crate::Status;
use crate::devices::Failure;
use crate::devices::broker::DEFAULT_PORT;
use crate::devices::log;

/// Starts it on `port`, or else on the usual one or any that is free, and gives its URL.
pub(super) async fn start(port: Option<u16>) -> Result<String, Failure> {
    match (listen(port.unwrap_or(DEFAULT_PORT)).await, port) {
        (Err(_), None) => listen(0).await.inspect(|url| {
            log::note(&format!(
                "port {DEFAULT_PORT} is taken, so give the other verbs --broker {url}"
            ));
            log::note(&format!(
                "to join a broker that runs there, serve with --broker mqtt://127.0.0.1:{DEFAULT_PORT}"
            ));
        }),
        (outcome, _) => outcome,
    }
    .map_err(|problem| {
        Failure::new(Status::Unanswered, format!("cannot start a broker: {problem}"))
            .help("choose another --port, or join a broker that is running with --broker")
    })
}

async fn listen(port: u16) -> Result<String, String> {
    // The broker would say the same in several lines, with advice that does not fit the command.
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| format!("port {port}: {error}"))?;
    let config = BrokerConfig::new()
        .with_bind_address((Ipv4Addr::LOCALHOST, port))
        .with_storage(StorageConfig::new().with_backend(StorageBackend::Memory))
        .with_sys_topics_enabled(false);
    let mut broker = MqttBroker::with_config(config).await.map_err(|error| error.to_string())?;
    let address = broker.local_addr().ok_or("it has no address")?;
    tokio::spawn(async move { broker.run().await });
    Ok(format!("mqtt://{address}"))
}
