//! The access rules are what the runtime needs: no less, and no more.

use std::collections::BTreeSet;

use dtdl::transport::{InProcess, Message};
use dtdl::{Bytes, Coded, Context, Fault};

use crate::description::Description;
use crate::traffic::{Log, Pair, fits, settle};

model!(well, "../../tests/models/well.json");
model!(workers, "../../tests/models/workers.json");
model!(camera, "../../tests/models/camera.json");

struct Device;

impl well::Executor for Device {
    async fn watch_level(&self, _: &Context) -> Result<i32, Fault> {
        Ok(1)
    }
}

impl workers::Executor for Device {
    async fn work(&self, _: &Context) -> Result<String, Fault> {
        Ok("done".into())
    }
}

impl camera::Executor for Device {
    async fn filter(&self, _: &Context, image: Bytes) -> Result<Coded<Bytes, camera::Code>, Fault> {
        Ok(Coded::new(image).with_code(camera::Code::Blurred))
    }
}

/// The filters of one side's rules, for the device `d` at the site `north` and the client `c`.
fn rules(description: &Description, side: &str, access: &str, presence: bool) -> BTreeSet<String> {
    let level = |level| match level {
        "{maintainerId}" | "{executorId}" | "{senderId}" | "{gatewayId}" => "d",
        "{clientId}" | "{consumerClientId}" | "{invokerClientId}" => "c",
        "{ex:site}" => "north",
        _ => level.strip_prefix('{').map_or(level, |token| panic!("{token} has no value")),
    };
    let rules = description.0["x-acl"][side].as_array().unwrap().iter();
    let rules = rules.filter(|rule| (rule["for"] == "presence") == presence);
    let filters = rules.filter_map(|rule| rule[access].as_str());
    filters.map(|filter| filter.split('/').map(level).collect::<Vec<_>>().join("/")).collect()
}

/// Every message must be described and allowed, and every rule used.
fn assert_covers(description: &Description, rules: &BTreeSet<String>, messages: &[Message]) {
    for message in messages {
        description.identify(message);
        assert!(rules.iter().any(|rule| fits(rule, &message.topic)), "{message:?}: {rules:?}");
    }
    for rule in rules {
        assert!(messages.iter().any(|message| fits(rule, &message.topic)), "{rule} is unused");
    }
}

fn assert_exact(description: &Description, side: &str, log: &Log) {
    assert_eq!(rules(description, side, "subscribe", false), log.filters(), "{side}");
    assert_covers(description, &rules(description, side, "publish", false), &log.take());
}

#[tokio::test(start_paused = true)]
async fn properties_commands_and_telemetry_with_every_token() {
    let (broker, device_log, client_log) = (InProcess::new(), Log::default(), Log::default());
    let (device, client) = (device_log.connect(&broker, "d"), client_log.connect(&broker, "c"));
    let maintain = well::maintain(&device, well::Store::default()).token("ex:site", "north");
    let _maintainer = maintain.publish_changes().await.unwrap();
    let _executor = well::execute(&device, Device).token("ex:site", "north").await.unwrap();
    let _receiver = well::receive(&client).await.unwrap();

    let consumer = well::Consumer::new(&client, "north", "d").unwrap();
    let _watch = consumer.watch().await.unwrap();
    consumer.write_target(3).await.unwrap();
    well::Invoker::new(&client, "north", "d").unwrap().watch_level().await.unwrap();
    well::Sender::new(&device, "north").unwrap().send_flow(1.5).await.unwrap();
    settle().await;
    assert_exact(&well(), "device", &device_log);
    assert_exact(&well(), "client", &client_log);
}

#[tokio::test]
async fn service_groups_share_their_subscriptions() {
    let (broker, device_log, client_log) = (InProcess::new(), Log::default(), Log::default());
    let (device, client) = (device_log.connect(&broker, "d"), client_log.connect(&broker, "c"));
    let _executor = workers::execute(&device, Device).await.unwrap();
    let _receiver = workers::receive(&client).await.unwrap();
    workers::Invoker::new(&client).unwrap().work().await.unwrap();
    workers::Sender::new(&device).unwrap().send(workers::Telemetry::default()).await.unwrap();
    assert!(device_log.filters().contains("$share/crew/workers/work"));
    assert_exact(&workers(), "device", &device_log);
    assert_exact(&workers(), "client", &client_log);
}

#[tokio::test(start_paused = true)]
async fn presence_from_its_start_to_its_will() {
    let (broker, log, description) = (InProcess::new(), Log::default(), well());
    let _listener = log.listen(&broker, "#").await;
    let maintain = well::maintain(&broker.connect("d"), well::Store::default());
    let _server = maintain.token("ex:site", "north").namespace("field").announce().await.unwrap();
    broker.drop_client("d");
    settle().await;
    let messages = log.take();
    assert_covers(&description, &rules(&description, "device", "publish", true), &messages);
    assert_covers(&description, &rules(&description, "client", "subscribe", true), &messages);

    let _discovery = dtdl::discover(&log.connect(&broker, "c"), well::MODEL_ID).await.unwrap();
    assert_eq!(rules(&description, "client", "subscribe", true), log.filters());
}

#[tokio::test]
async fn raw_payloads_have_their_content_type_and_headers() {
    let (Pair { device, client, log, .. }, description) = (Pair::new(), camera());
    let _server = camera::execute(&device, Device).await.unwrap();
    camera::Invoker::new(&client).unwrap().filter(b"\xff".into()).await.unwrap();
    let names: Vec<_> = log.take().iter().map(|it| description.identify(it)).collect();
    assert_eq!(names, ["call.filter/request", "call.filter-response/success"]);
}
