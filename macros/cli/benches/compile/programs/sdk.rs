//! Serves one Property and reads it, through the broker on the loopback port that is its argument.

use std::time::Duration;

use azure_iot_operations_mqtt::aio::connection_settings::MqttConnectionSettingsBuilder;
use azure_iot_operations_mqtt::session::{Session, SessionOptionsBuilder};
use azure_iot_operations_protocol::application::ApplicationContextBuilder;
use azure_iot_operations_protocol::common::payload_serialize::{
    DeserializationError, FormatIndicator, PayloadSerialize, SerializedPayload,
};
use azure_iot_operations_protocol::rpc_command::{Executor, Invoker, executor, invoker};

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
struct Level {
    level: i32,
}

impl PayloadSerialize for Level {
    type Error = serde_json::Error;

    fn serialize(self) -> Result<SerializedPayload, Self::Error> {
        Ok(SerializedPayload {
            payload: serde_json::to_vec(&self)?,
            content_type: "application/json".into(),
            format_indicator: FormatIndicator::Utf8EncodedCharacterData,
        })
    }

    fn deserialize(
        payload: &[u8],
        _: Option<&String>,
        _: &FormatIndicator,
    ) -> Result<Self, DeserializationError<Self::Error>> {
        Ok(serde_json::from_slice(payload)?)
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port: u16 = std::env::args().nth(1).ok_or("give the broker's port")?.parse()?;
    let settings = MqttConnectionSettingsBuilder::default()
        .client_id("meter")
        .hostname("127.0.0.1")
        .tcp_port(port)
        .use_tls(false)
        .build()?;
    let options = SessionOptionsBuilder::default().connection_settings(settings).build()?;
    let session = Session::new(options)?;
    let (context, client) =
        (ApplicationContextBuilder::default().build()?, session.create_managed_client());
    tokio::spawn(session.run());

    let topic = "meter/level/read";
    let options = executor::OptionsBuilder::default()
        .command_name("level")
        .request_topic_pattern(topic)
        .build()?;
    let mut executor = Executor::<Vec<u8>, Level>::new(context.clone(), client.clone(), options)?;
    tokio::spawn(async move {
        while let Some(Ok(request)) = executor.recv().await {
            let response =
                executor::ResponseBuilder::default().payload(Level { level: 7 }).unwrap().build();
            request.complete(response.unwrap()).await.unwrap();
        }
    });

    let options = invoker::OptionsBuilder::default()
        .command_name("level")
        .request_topic_pattern(topic)
        .build()?;
    let invoker = Invoker::<Vec<u8>, Level>::new(context, client, options)?;
    let request = invoker::RequestBuilder::default()
        .payload(Vec::new())?
        .timeout(Duration::from_secs(10))
        .build()?;
    println!("{}", invoker.invoke(request).await?.payload.level);
    Ok(())
}
