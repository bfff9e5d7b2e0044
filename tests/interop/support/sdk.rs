//! What the tests and the benchmark both need of the Azure IoT Operations SDK.

use std::future::poll_fn;
use std::net::SocketAddr;
use std::task::Poll;

use azure_iot_operations_mqtt::aio::connection_settings::MqttConnectionSettingsBuilder;
use azure_iot_operations_mqtt::control_packet::{
    QoS, RetainOptions, SubscribeProperties, TopicFilter,
};
use azure_iot_operations_mqtt::session::{Session, SessionManagedClient, SessionOptionsBuilder};
use azure_iot_operations_protocol::application::{ApplicationContext, ApplicationContextBuilder};
use azure_iot_operations_protocol::common::payload_serialize::{
    DeserializationError, FormatIndicator, PayloadSerialize, SerializedPayload,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const CONTENT_TYPE: &str = "application/json";

/// An application on the SDK. Its session lasts as long as the tokio runtime.
pub(crate) struct Application {
    pub(crate) context: ApplicationContext,
    pub(crate) client: SessionManagedClient,
}

impl Application {
    /// The SDK turns Nagle's algorithm off by itself, and by default limits neither the size of
    /// packets nor how many are in flight.
    pub(crate) async fn connect(broker: SocketAddr, client_id: &str) -> Self {
        let settings = MqttConnectionSettingsBuilder::default()
            .client_id(client_id)
            .hostname(broker.ip().to_string())
            .tcp_port(broker.port())
            .use_tls(false)
            .clean_start(true);
        let options = SessionOptionsBuilder::default()
            .connection_settings(settings.build().unwrap())
            .publish_qos1_qos2_queue_size(1024);
        let session = Session::new(options.build().unwrap()).unwrap();
        let (client, monitor) = (session.create_managed_client(), session.create_session_monitor());
        tokio::spawn(session.run());
        dtdl_tests::soon(monitor.connected()).await;
        let context = ApplicationContextBuilder::default().build().unwrap();
        Self { context, client }
    }

    /// Spawns the loop of an executor or a receiver, and waits until it is subscribed.
    ///
    /// The SDK subscribes within the first `recv` and does not tell when that is done. The broker
    /// handles subscriptions in order, so the answer to a later one tells instead.
    pub(crate) async fn listen(&self, receiving: impl Future<Output = ()> + Send + 'static) {
        let mut receiving = Box::pin(receiving);
        let first_poll = poll_fn(|context| Poll::Ready(receiving.as_mut().poll(context)));
        assert!(tokio::task::unconstrained(first_poll).await.is_pending());
        tokio::spawn(receiving);

        let later = self.client.subscribe(
            TopicFilter::new("unused").unwrap(),
            QoS::AtLeastOnce,
            false,
            RetainOptions::default(),
            SubscribeProperties::default(),
        );
        later.await.unwrap().await.unwrap();
    }
}

/// A payload in the JSON format. `None` is zero bytes.
#[derive(Clone, Debug)]
pub(crate) struct Json<T>(pub(crate) Option<T>);

impl<T: Clone + Serialize + DeserializeOwned> PayloadSerialize for Json<T> {
    type Error = serde_json::Error;

    fn serialize(self) -> Result<SerializedPayload, Self::Error> {
        let bytes = self.0.as_ref().map(serde_json::to_vec).transpose()?;
        Ok(SerializedPayload {
            content_type: CONTENT_TYPE.into(),
            format_indicator: FormatIndicator::Utf8EncodedCharacterData,
            payload: bytes.unwrap_or_default(),
        })
    }

    fn deserialize(
        bytes: &[u8],
        content_type: Option<&String>,
        _: &FormatIndicator,
    ) -> Result<Self, DeserializationError<Self::Error>> {
        match content_type {
            Some(other) if other != CONTENT_TYPE => {
                Err(DeserializationError::UnsupportedContentType(other.clone()))
            }
            _ if bytes.is_empty() => Ok(Self(None)),
            _ => Ok(Self(Some(serde_json::from_slice(bytes)?))),
        }
    }
}
