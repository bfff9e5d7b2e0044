//! Telemetry in both layouts, with its headers and delivery options.

use azure_iot_operations_mqtt::control_packet::QoS;
use azure_iot_operations_protocol::telemetry::{receiver, sender};
use dtdl::{Bytes, CloudEvent, dtdl_interface};
use dtdl_tests::soon;
use libtest_mimic::Trial;
use serde_json::json;

use crate::harness::trials;
use crate::peer::{Body, OURS, Route, Stage, THEIRS, body, header, message};

dtdl_interface!("../models/weather.json");
dtdl_interface!("models/lamp.json");
dtdl_interface!("models/microphone.json");

const LAMP: &str = "lamps/{senderId}/state";
const MICROPHONE: &str = "microphones/{senderId}/{telemetryName}";
const SCHEMA: &str = "https://example.com/lamp";

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        our_sender_sends_separately,
        our_receiver_receives_separately,
        our_sender_sends_together,
        our_receiver_receives_together,
        our_sender_sends_cloud_events,
        our_receiver_receives_cloud_events,
        retained_messages_reach_later_receivers,
        raw_bytes_go_both_ways,
    ]
}

fn weather(name: &str) -> Route {
    let route = Route::new("weather/{ex:region}/{senderId}/{telemetryName}");
    Route { namespace: Some("eu"), ..route.token("telemetryName", name) }
}

fn their_lamp() -> Route {
    Route::new(LAMP).token("senderId", THEIRS)
}

fn dim() -> lamp::Telemetry {
    lamp::Telemetry { lumens: Some(40), hot: None }
}

async fn our_sender_sends_separately() {
    let stage = Stage::new().await;
    let mut temperatures = stage.theirs.receiver::<Body>(&weather("temperature")).await;
    let mut winds = stage.theirs.receiver::<Body>(&weather("wind")).await;
    let station = weather::Sender::new(&stage.ours, "coast").unwrap();

    station.send_temperature(21.5).namespace("eu").metadata("mast", "2").await.unwrap();
    let got = temperatures.next().await;
    assert_eq!(got.payload.0, Some(json!({"temperature": 21.5})));
    assert_eq!(got.custom_user_data, header("mast", "2"));
    assert_eq!(got.sender_id.as_deref(), Some(OURS));
    assert_eq!(got.topic_tokens["ex:region"], "coast");
    assert_eq!(got.topic_tokens["senderId"], OURS);
    assert!(got.timestamp.is_some());
    assert_eq!(got.duplicate, Some(false), "it came at QoS 1");

    let wind = weather::Wind { knots: Some(12) };
    station.send_wind(wind).namespace("eu").at_most_once().await.unwrap();
    let got = winds.next().await;
    assert_eq!(got.payload.0, Some(json!({"wind": {"knots": 12}})));
    assert_eq!(got.duplicate, None, "it came at QoS 0");
}

async fn our_receiver_receives_separately() {
    let stage = Stage::new().await;
    let mut messages = weather::receive(&stage.ours).namespace("eu").await.unwrap();
    let route = |name| weather(name).token("ex:region", "coast").token("senderId", THEIRS);

    let mut temperature = message(body!({"temperature": 21.5}));
    temperature.custom_user_data(header("mast", "2"));
    stage.theirs.send(&route("temperature"), &temperature).await;
    let got = soon(messages.recv()).await.unwrap();
    assert_eq!(got.value(), &weather::Telemetry::Temperature(21.5));
    assert_eq!(got.metadata().iter().collect::<Vec<_>>(), [("mast", "2")]);
    assert_eq!((got.sender_id(), got.token("region")), (Some(THEIRS), Some("coast")));
    assert!(got.timestamp().is_some());

    let mut alert = message(body!({"Alert": "gale"}));
    stage.theirs.send(&route("Alert"), alert.qos(QoS::AtMostOnce)).await;
    let got = soon(messages.recv()).await.unwrap();
    assert_eq!(got.value(), &weather::Telemetry::Alert("gale".into()));
}

async fn our_sender_sends_together() {
    let stage = Stage::new().await;
    let mut messages = stage.theirs.receiver::<Body>(&Route::new(LAMP)).await;
    let lamp = lamp::Sender::new(&stage.ours).unwrap();

    lamp.send(lamp::Telemetry { hot: Some(true), ..dim() }).await.unwrap();
    assert_eq!(messages.next().await.payload.0, Some(json!({"Hot": true, "lumens": 40})));
    lamp.send(dim()).await.unwrap();
    assert_eq!(messages.next().await.payload.0, Some(json!({"lumens": 40})));
}

async fn our_receiver_receives_together() {
    let stage = Stage::new().await;
    let mut messages = lamp::receive(&stage.ours).await.unwrap();
    for (payload, hot) in
        [(body!({"Hot": true, "lumens": 40}), Some(true)), (body!({"lumens": 40}), None)]
    {
        stage.theirs.send(&their_lamp(), &message(payload)).await;
        let got = soon(messages.recv()).await.unwrap();
        assert_eq!(got.into_value(), lamp::Telemetry { hot, ..dim() });
    }
}

async fn our_sender_sends_cloud_events() {
    let stage = Stage::new().await;
    let mut messages = stage.theirs.receiver::<Body>(&Route::new(LAMP)).await;
    let lamp = lamp::Sender::new(&stage.ours).unwrap();

    lamp.send(dim()).cloud_event(CloudEvent::new("urn:hall")).await.unwrap();
    let event = receiver::cloud_event_from_telemetry(&messages.next().await).unwrap();
    assert_eq!((&*event.source, &*event.event_type), ("urn:hall", "ms.aio.telemetry"));
    assert_eq!(event.subject.as_deref(), Some("lamps/ours/state"));
    assert_eq!(event.data_content_type.as_deref(), Some("application/json"));
    assert!(event.time.is_some());

    let event = CloudEvent::new("urn:hall")
        .with_id("7")
        .with_event_type("dimmed")
        .with_subject("bulb")
        .with_time("2031-04-09T07:05:00Z".parse().unwrap())
        .with_data_schema(SCHEMA);
    lamp.send(dim()).cloud_event(event).await.unwrap();
    let event = receiver::cloud_event_from_telemetry(&messages.next().await).unwrap();
    assert_eq!((&*event.id, &*event.event_type), ("7", "dimmed"));
    assert_eq!(event.subject.as_deref(), Some("bulb"));
    assert_eq!(event.time.unwrap().to_rfc3339(), "2031-04-09T07:05:00+00:00");
    assert_eq!(event.data_schema.as_deref(), Some(SCHEMA));
}

async fn our_receiver_receives_cloud_events() {
    let stage = Stage::new().await;
    let mut messages = lamp::receive(&stage.ours).await.unwrap();
    let event = sender::CloudEventBuilder::default()
        .source("urn:hall")
        .id("7")
        .time(Some("2031-04-09T07:05:00Z".parse().unwrap()))
        .data_schema(SCHEMA.to_owned())
        .build();
    stage.theirs.send(&their_lamp(), message(body!({})).cloud_event(event.unwrap())).await;

    let event = soon(messages.recv()).await.unwrap().cloud_event().unwrap();
    assert_eq!((event.source(), event.id()), ("urn:hall", Some("7")));
    assert_eq!(event.event_type(), Some("ms.aio.telemetry"));
    assert_eq!(event.subject(), Some("lamps/theirs/state"));
    assert_eq!(event.time().unwrap().to_string(), "2031-04-09T07:05:00Z");
    assert_eq!(event.data_schema(), Some(SCHEMA));
    assert_eq!(event.data_content_type(), Some("application/json"));
}

async fn retained_messages_reach_later_receivers() {
    let stage = Stage::new().await;
    let lamp = lamp::Sender::new(&stage.ours).unwrap();
    lamp.send(dim()).retain().never_expire().await.unwrap();
    let from_us = Route::new(LAMP).token("senderId", OURS);
    let got = stage.theirs.receiver::<Body>(&from_us).await.next().await;
    assert_eq!(got.payload.0, Some(json!({"lumens": 40})));

    stage.theirs.send(&their_lamp(), message(body!({"lumens": 40})).retain(true)).await;
    let mut messages = lamp::receive(&stage.ours).sender(THEIRS).await.unwrap();
    let got = soon(messages.recv()).await.unwrap();
    assert_eq!((got.value(), got.is_retained()), (&dim(), true));
}

async fn raw_bytes_go_both_ways() {
    let stage = Stage::new().await;
    let sound = vec![0, 159, 255];
    let route =
        |sender| Route::new(MICROPHONE).token("telemetryName", "sound").token("senderId", sender);

    let mut theirs = stage.theirs.receiver::<Vec<u8>>(&route(OURS)).await;
    let microphone = microphone::Sender::new(&stage.ours).unwrap();
    microphone.send_sound(sound.clone().into()).await.unwrap();
    assert_eq!(theirs.next().await.payload, sound);

    let mut ours = microphone::receive(&stage.ours).await.unwrap();
    stage.theirs.send(&route(THEIRS), &message(sound.clone())).await;
    let got = soon(ours.recv()).await.unwrap();
    assert_eq!(got.into_value(), microphone::Telemetry::Sound(Bytes::from(sound)));
}
