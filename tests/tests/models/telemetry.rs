//! Telemetry, separate and aggregated.

use std::pin::pin;

use dtdl::transport::{Message, QoS};
use dtdl::{CloudEvent, Error};
use dtdl_tests::soon;
use futures_core::Stream;

use crate::wire::{Wire, text};

dtdl::dtdl_interface!("models/weather.json");
dtdl::dtdl_interface!(
    "models/weather.json",
    name = together,
    telemetry_topic = "weather/{senderId}"
);
dtdl::dtdl_interface!("models/camera.json");
dtdl::dtdl_interface!("models/workers.json");

use weather::{Telemetry, Wind};

async fn next<S: Stream>(stream: S) -> S::Item {
    let mut stream = pin!(stream);
    soon(std::future::poll_fn(|context| stream.as_mut().poll_next(context))).await.unwrap()
}

#[tokio::test]
async fn separate_telemetries_arrive_on_one_stream_with_their_origin() {
    let mut wire = Wire::start().await;
    let mut receiver: weather::Receiver = weather::receive(&wire.panel).await.unwrap();
    let sender = weather::Sender::new(&wire.device, "coast").unwrap();

    sender.send_temperature(21.5).metadata("probe", "2").await.unwrap();
    let sent = wire.next().await;
    assert_eq!(
        (&*sent.topic, text(&sent)),
        ("weather/coast/device/temperature", r#"{"temperature":21.5}"#)
    );
    let message = next(&mut receiver).await;
    assert_eq!(message.value(), &Telemetry::Temperature(21.5));
    assert_eq!((message.sender_id(), message.token("region")), (Some("device"), Some("coast")));
    assert_eq!(message.timestamp().map(ToString::to_string).as_deref(), sent.user_property("__ts"));
    assert_eq!(message.metadata().get("probe"), Some("2"));

    sender.send_wind(Wind { knots: Some(9) }).await.unwrap();
    assert_eq!(next(&mut receiver).await.into_value(), Telemetry::Wind(Wind { knots: Some(9) }));
    assert!(matches!(sender.send_temperature(f64::NAN).await, Err(Error::Payload(_))));
}

#[tokio::test]
async fn an_aggregated_message_has_any_of_the_values() {
    let mut wire = Wire::start().await;
    let receiver = together::receive(&wire.panel).await.unwrap();
    let value =
        together::Telemetry { temperature: Some(3.0), alert: Some("frost".into()), wind: None };
    together::Sender::new(&wire.device).unwrap().send(value.clone()).await.unwrap();
    let sent = wire.next().await;
    assert_eq!(
        (&*sent.topic, text(&sent)),
        ("weather/device", r#"{"Alert":"frost","temperature":3.0}"#)
    );
    assert_eq!(next(receiver).await.into_value(), value);
}

#[tokio::test]
async fn an_undecodable_message_is_skipped() {
    let mut wire = Wire::start().await;
    let receiver = weather::receive(&wire.panel).await.unwrap();
    for payload in ["{}", r#"{"Alert":7}"#, r#"{"Alert":"gale"}"#] {
        wire.publish(Message::new("weather/coast/peer/Alert", payload)).await;
    }
    assert_eq!(next(receiver).await.into_value(), Telemetry::Alert("gale".into()));
}

#[tokio::test]
async fn delivery_options_reach_the_wire() {
    let mut wire = Wire::start().await;
    let sender = weather::Sender::new(&wire.device, "coast").unwrap();
    sender.send_temperature(1.0).at_most_once().await.unwrap();
    assert_eq!(wire.next().await.qos, QoS::AtMostOnce);

    sender
        .send_alert("gale".into())
        .retain()
        .cloud_event(CloudEvent::new("urn:station"))
        .await
        .unwrap();
    assert_eq!(wire.next().await.user_property("type"), Some("ms.aio.telemetry"));
    let message = next(weather::receive(&wire.panel).manual_ack().await.unwrap()).await;
    assert!(message.is_retained());
    assert_eq!(message.cloud_event().unwrap().source(), "urn:station");
    message.ack();
}

#[tokio::test]
async fn a_raw_message_is_the_bytes_themselves() {
    let mut wire = Wire::start().await;
    let receiver = camera::receive(&wire.panel).await.unwrap();
    camera::Sender::new(&wire.device).unwrap().send_frame(b"\xff\x00".into()).await.unwrap();
    assert_eq!(wire.next().await.payload, b"\xff\x00"[..]);
    assert_eq!(next(receiver).await.into_value(), camera::Telemetry::Frame(b"\xff\x00".into()));
}

#[tokio::test]
async fn a_service_group_gets_each_message_once() {
    let wire = Wire::start().await;
    let mut first = workers::receive(&wire.panel).await.unwrap();
    let mut second = workers::receive(&wire.broker.connect("other").await).await.unwrap();
    let sender = workers::Sender::new(&wire.device).unwrap();
    for job in 0..20 {
        sender.send(workers::Telemetry { job: Some(job) }).await.unwrap();
        let message = tokio::select! {
            message = next(&mut first) => message,
            message = next(&mut second) => message,
        };
        assert_eq!(message.value().job, Some(job));
    }
}
