//! Tokens, namespaces and response topics.

use dtdl::{ClientOptions, Context, Error, Fault};

use crate::wire::Wire;

dtdl::dtdl_interface!("models/meter.json");

const TOPIC: &str = "north/dtmi:test:Meter;1/device/panel/7/level/read";

/// Tells what the topic said.
struct Echo;

impl meter::Maintainer for Echo {
    async fn read_level(&self, context: &Context) -> Result<i32, Fault> {
        assert_eq!(context.token("consumerClientId"), Some("panel"));
        context.token("ex:line").unwrap().parse().map_err(Fault::other)
    }

    async fn read_limit(&self, context: &Context) -> Result<i32, Fault> {
        context.token("site").unwrap().len().try_into().map_err(Fault::other)
    }

    async fn write_level(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Ok(())
    }

    async fn write_limit(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Ok(())
    }
}

fn consumer(wire: &Wire) -> meter::Consumer {
    meter::Consumer::new(&wire.panel, "north", "device", "7").unwrap()
}

#[tokio::test]
async fn every_token_is_filled_and_the_handler_sees_those_it_left_open() {
    let mut wire = Wire::start().await;
    let _server = meter::maintain(&wire.device, Echo).await.unwrap();
    assert_eq!(consumer(&wire).read_level().await, Ok(7));
    wire.saw(TOPIC, "", 200, r#"{"level":7}"#).await;
    assert_eq!(consumer(&wire).read_limit().await, Ok(5));
}

#[tokio::test]
async fn a_bound_token_may_have_several_levels() {
    let wire = Wire::start().await;
    let _server = meter::maintain(&wire.device, Echo).token("site", "eu/north").await.unwrap();
    let meter = meter::Consumer::new(&wire.panel, "eu/north", "device", "7").unwrap();
    assert_eq!(meter.read_level().await, Ok(7));
}

#[tokio::test]
async fn a_namespace_goes_in_front_of_both_topics() {
    let mut wire = Wire::start().await;
    let _server = meter::maintain(&wire.device, Echo).namespace("plant/a").await.unwrap();
    let in_namespace =
        consumer(&wire).with_options(ClientOptions::new().namespace("plant/a")).unwrap();
    for call in [in_namespace.read_level(), consumer(&wire).read_level().namespace("plant/a")] {
        call.await.unwrap();
        let response = wire.saw(&format!("plant/a/{TOPIC}"), "", 200, r#"{"level":7}"#).await;
        assert_eq!(response.topic, format!("plant/a/clients/panel/{TOPIC}"));
    }
}

#[tokio::test]
async fn the_response_topic_follows_its_prefix_suffix_or_pattern() {
    let mut wire = Wire::start().await;
    let _server = meter::maintain(&wire.device, Echo).await.unwrap();
    let prefixed = || ClientOptions::new().response_topic_prefix("to/{consumerClientId}");
    for (options, topic) in [
        (ClientOptions::new(), format!("clients/panel/{TOPIC}")),
        (prefixed(), format!("to/panel/{TOPIC}")),
        (ClientOptions::new().response_topic_suffix("back"), format!("{TOPIC}/back")),
        (prefixed().response_topic_suffix("back"), format!("to/panel/{TOPIC}/back")),
        (prefixed().response_topic_pattern("r/{ex:site}/{propertyName}"), "r/north/level".into()),
    ] {
        assert_eq!(consumer(&wire).with_options(options).unwrap().read_level().await, Ok(7));
        assert_eq!(wire.exchange().await.1.topic, topic);
    }
}

#[tokio::test]
async fn a_token_value_is_checked_before_anything_is_sent() {
    let connection = dtdl::transport::InProcess::new().connect("panel");
    for (site, id) in
        [("+", "a"), ("a/#", "a"), ("", "a"), ("a b", "a"), ("a//b", "a"), ("a", "b/c")]
    {
        let consumer = meter::Consumer::new(&connection, site, id, "7");
        assert!(matches!(consumer, Err(Error::Config(_))), "{site} {id}");
    }
}
