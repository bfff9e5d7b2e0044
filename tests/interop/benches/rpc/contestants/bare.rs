//! The floor: `rumqttc`'s own client with the same MQTT properties, and no clock, validation,
//! timeouts or duplicate handling. It acknowledges on arrival and answers from its event loop.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use rumqttc::{
    AsyncClient, Event, MqttOptions, NetworkOptions, Packet, Publish, PublishOptions,
    PublishProperties, QoS,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::oneshot;

use super::payload::{NUMBER, Property, Reading};
use super::{Action, Arrivals, DEVICE, PANEL};
use crate::load::{Pair, Refused};

/// As long as a real one.
const TIMESTAMP: &str = "001700000000000:00000:00000000-0000-4000-8000-000000000000";

/// Connects, subscribes to `filter`, and hands every message to `on_message`.
async fn connect(
    broker: SocketAddr,
    client_id: &str,
    filter: &str,
    on_message: impl Fn(&AsyncClient, Publish) + Send + 'static,
) -> AsyncClient {
    let mut network = NetworkOptions::new();
    network.set_tcp_nodelay(true);
    let mut options = MqttOptions::new(client_id, (broker.ip().to_string(), broker.port()));
    options
        .set_network_options(network)
        .set_outgoing_inflight_upper_limit(256)
        .set_receive_maximum(Some(1024))
        .set_max_packet_size(Some(16 << 20))
        // By default it writes once for each packet. Larger batches and windows gain nothing.
        .set_max_request_batch(128)
        .set_read_batch_size(128);
    let (client, mut events) = AsyncClient::builder(options).unbounded().build();

    client.subscribe(filter, QoS::AtLeastOnce).await.unwrap();
    while !matches!(events.poll().await.unwrap(), Event::Incoming(Packet::SubAck(_))) {}
    let responder = client.clone();
    tokio::spawn(async move {
        loop {
            if let Event::Incoming(Packet::Publish(message)) = events.poll().await.unwrap() {
                on_message(&responder, message);
            }
        }
    });
    client
}

fn properties(source: &str, correlation: Bytes, more: &[(&str, &str)]) -> PublishProperties {
    let common = [("__ts", TIMESTAMP), ("__protVer", "1.0"), ("__srcId", source)];
    let headers = common.iter().chain(more);
    PublishProperties {
        correlation_data: Some(correlation),
        content_type: Some("application/json".into()),
        payload_format_indicator: Some(1),
        message_expiry_interval: Some(10),
        user_properties: headers.map(|&(name, value)| (name.into(), value.into())).collect(),
        ..PublishProperties::default()
    }
}

fn correlation(number: usize) -> Bytes {
    Bytes::copy_from_slice(&(number as u128).to_le_bytes())
}

fn publish(
    client: &AsyncClient,
    topic: String,
    value: Option<impl Serialize>,
    properties: PublishProperties,
) {
    let payload = value.map_or_else(Vec::new, |value| serde_json::to_vec(&value).unwrap());
    let options = PublishOptions::at_least_once().properties(properties);
    client.try_publish(topic, payload, options).unwrap();
}

fn decode<T: DeserializeOwned>(payload: &[u8]) -> Option<T> {
    (!payload.is_empty()).then(|| serde_json::from_slice(payload).unwrap())
}

type Pending = Mutex<HashMap<Bytes, oneshot::Sender<Bytes>>>;

struct PropertyPair<P> {
    panel: AsyncClient,
    topic: String,
    response_topic: String,
    pending: Arc<Pending>,
    action: Action,
    property: PhantomData<P>,
}

pub(super) async fn property<P: Property>(broker: SocketAddr, action: Action) -> impl Pair {
    let topic = format!("meters/{DEVICE}/{}/{action}", P::NAME);
    let response_topic = format!("clients/{PANEL}/{topic}");

    let serve = move |device: &AsyncClient, request: Publish| {
        let value = action.respond(decode::<P>(&request.payload).as_ref());
        let status = if value.is_some() { "200" } else { "204" };
        let headers = [("__stat", status), ("__apErr", "false"), ("$high_priority", "")];
        let request = request.properties.unwrap();
        let properties = properties(DEVICE, request.correlation_data.unwrap(), &headers);
        publish(device, request.response_topic.unwrap(), value, properties);
    };
    connect(broker, DEVICE, &topic, serve).await;

    let pending = Arc::new(Pending::default());
    let callers = Arc::clone(&pending);
    let deliver = move |_: &AsyncClient, response: Publish| {
        let correlation = response.properties.unwrap().correlation_data.unwrap();
        let caller = callers.lock().unwrap().remove(&correlation).unwrap();
        caller.send(response.payload).unwrap();
    };
    PropertyPair::<P> {
        panel: connect(broker, PANEL, &response_topic, deliver).await,
        topic,
        response_topic,
        pending,
        action,
        property: PhantomData,
    }
}

impl<P: Property> Pair for PropertyPair<P> {
    async fn call(&self, number: usize) -> Result<(), Refused> {
        let (caller, response) = oneshot::channel();
        let correlation = correlation(number);
        self.pending.lock().unwrap().insert(correlation.clone(), caller);
        let headers = [("$partition", PANEL), ("$high_priority", "")];
        let properties = PublishProperties {
            response_topic: Some(self.response_topic.clone()),
            ..properties(PANEL, correlation, &headers)
        };
        publish(&self.panel, self.topic.clone(), self.action.request::<P>(), properties);
        let payload = response.await.unwrap();
        self.action.check(decode::<P>(&payload).as_ref());
        Ok(())
    }
}

struct TelemetryPair {
    device: AsyncClient,
    topic: String,
    arrivals: Arc<Arrivals>,
}

pub(super) async fn telemetry(broker: SocketAddr) -> impl Pair {
    let arrivals = Arc::new(Arrivals::new());
    let counter = Arc::clone(&arrivals);
    let count = move |_: &AsyncClient, message: Publish| {
        counter.add(decode::<Reading>(&message.payload).unwrap().reading);
    };
    connect(broker, PANEL, "meters/+/reading", count).await;
    TelemetryPair {
        device: connect(broker, DEVICE, "unused", |_, _| {}).await,
        topic: format!("meters/{DEVICE}/reading"),
        arrivals,
    }
}

impl Pair for TelemetryPair {
    async fn call(&self, number: usize) -> Result<(), Refused> {
        let (reading, properties) =
            (Reading { reading: NUMBER }, properties(DEVICE, correlation(number), &[]));
        publish(&self.device, self.topic.clone(), Some(reading), properties);
        self.arrivals.take().await;
        Ok(())
    }
}
