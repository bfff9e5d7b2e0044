//! The broker that the examples run on.

use std::error::Error;
use std::net::Ipv4Addr;

use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::{BrokerConfig, MqttBroker};

/// The URL given on the command line, or else that of a new MQTT 5 broker on a free loopback port.
pub(crate) async fn url() -> Result<String, Box<dyn Error>> {
    if let Some(url) = std::env::args().nth(1) {
        return Ok(url);
    }
    let config = BrokerConfig::new()
        .with_bind_address((Ipv4Addr::LOCALHOST, 0))
        .with_storage(StorageConfig::new().with_backend(StorageBackend::Memory));
    let mut broker = MqttBroker::with_config(config).await?;
    let url = format!("mqtt://{}", broker.local_addr().ok_or("the broker has no address")?);
    tokio::spawn(async move { broker.run().await });
    println!("broker: {url}");
    Ok(url)
}
