//! The JSON Schemas allow what generated code sends, and refuse what it refuses.

use std::sync::atomic::{AtomicU32, Ordering};

use dtdl::transport::{Message, Transport};
use dtdl::{Context, Fault, MapPatch};
use serde_json::{Value, from_value, json};

use crate::description::Description;
use crate::devices::{composite, primitives};
use crate::traffic::{Log, Pair, settle};

model!(crane, "../../tests/models/crane.json");
model!(pump, "../../tests/models/pump.json", overrides(Pressure));
model!(together, "../../tests/models/pump.json", property_topic = "pump/{action}");
model!(sampler, "../../tests/models/sampler.json");
model!(mixer, "../../tests/models/mixer.json", enforce_limits, restrict(doses(delete = false)));
model!(
    bakery,
    "../../tests/models/bakery.json",
    payload_format = "Json/ecma/404",
    command_topic = "vent",
    peers = dtdl
);
model!(
    cooker,
    "../../tests/models/cooker.json",
    open_enums(Door),
    variants(Program(kind(roast(probeTarget))), Cleaning(method(heat(celsius), rinse(litres))))
);

fn identify(description: &Description, messages: &[Message]) -> String {
    messages.iter().map(|it| description.identify(it)).collect::<Vec<_>>().join(" ")
}

#[tokio::test]
async fn each_response_of_a_command_is_one_described_message() {
    let pair = Pair::new();
    let (crane, messages) = (crane(), work_crane!(crane, pair));
    let names = messages.chunks(2).map(|call| {
        assert!(crane.identify(&call[0]).ends_with("/request"));
        crane.identify(&call[1]).replace("call.", "").replace("-response", "")
    });
    assert_eq!(
        names.collect::<Vec<_>>().join(" "),
        "halt/success lift/success label/success label/success moveTo/success weigh/success \
         weigh/error locate/success locate/error count/success grip/error survey/failure"
    );
}

struct BrokenGauge(pump::Store);

impl pump::Overrides for BrokenGauge {
    fn store(&self) -> &pump::Store {
        &self.0
    }

    async fn read_pressure(&self, _: &Context) -> Result<f64, Fault<pump::SensorError>> {
        Err(pump::SensorError { message: Some("stuck".into()) }.into())
    }
}

#[tokio::test(start_paused = true)]
async fn separate_properties_and_their_changes_are_described() {
    let (Pair { device, client, log, .. }, description) = (Pair::new(), pump());
    let gauge = BrokenGauge(wary_pump!(pump));
    let _server = pump::maintain(&device, gauge).publish_changes().await.unwrap();
    settle().await;
    let changes = identify(&description, &log.take());
    assert!(changes.contains("watch.Mode/success") && changes.contains("watch.Pressure/error"));
    // A watch drops a change without a revision.
    let headers = &description.message("watch.Mode/success")["headers"];
    assert!(!description.validates(headers, &json!({ "__stat": "200" })));
    assert!(description.validates(headers, &json!({ "__stat": "200", "dtdl-revision": "1:2:3" })));

    let pump = pump::Consumer::new(&client, "d").unwrap();
    pump.read_pressure().await.unwrap_err();
    let revision = pump.read_speed().with_response().await.unwrap().revision().unwrap();
    pump.write_speed(9000).await.unwrap_err();
    pump.write_speed(0).if_revision(revision).await.unwrap();
    pump.write_tags(MapPatch::new().remove("b")).await.unwrap();
    assert_eq!(
        identify(&description, &log.take()),
        "read.Pressure/request read.Pressure-response/error \
         read.Speed/request read.Speed-response/success \
         write.Speed/request write.Speed-response/error \
         write.Speed/request write.Speed-response/success \
         write.Tags/request write.Tags-response/success"
    );
}

#[tokio::test]
async fn aggregates_and_components_are_described() {
    let Pair { device, client, log, .. } = Pair::new();
    let _pump = together::maintain(&device, wary_pump!(together)).await.unwrap();
    let pump = together::Consumer::new(&client).unwrap();
    pump.read().await.unwrap();
    pump.write(together::Patch { speed: Some(9000), ..Default::default() }).await.unwrap_err();
    assert_eq!(
        identify(&together(), &log.take()),
        "read/request read-response/success write/request write-response/error"
    );

    let _bakery = bakery::maintain(&device, bakery::Store::default()).await.unwrap();
    bakery::Consumer::new(&client).unwrap().write(bakery::Patch::default()).await.unwrap();
    let sender = bakery::Sender::new(&device).unwrap();
    sender.send(bakery::Telemetry { loaves: Some(1), deck_heat: None }).await.unwrap();
    sender.send(bakery::Telemetry { loaves: None, deck_heat: Some(2) }).await.unwrap();
    sender.clear().await.unwrap();
    assert_eq!(
        identify(&bakery(), &log.take()),
        "write/request write-response/success telemetry/message telemetry/message telemetry/cleared"
    );
}

#[tokio::test]
async fn every_kind_of_value_is_described() {
    let Pair { device, client, log, .. } = Pair::new();
    let _server = sampler::maintain(&device, sampler::Store::default()).await.unwrap();
    let consumer = sampler::Consumer::new(&client).unwrap();
    consumer.read_primitives().await.unwrap();
    consumer.write_primitives(from_value(primitives()).unwrap()).await.unwrap();
    consumer.write_composite(from_value(composite()).unwrap()).await.unwrap();
    assert_eq!(identify(&sampler(), &log.take()).matches("/success").count(), 3);
}

/// The status that the device gives a write, sent with only the headers that are required.
async fn status(pair: &Pair, description: &Description, channel: &str, payload: &Value) -> String {
    static SENT: AtomicU32 = AtomicU32::new(0);
    let address = description.0["channels"][channel]["address"].as_str().unwrap();
    let mut request = Message::new(address.replace("{maintainerId}", "d"), payload.to_string());
    request.response_topic = Some("answers".to_owned());
    request.correlation_data = Some(format!("{:016}", SENT.fetch_add(1, Ordering::Relaxed)).into());
    request.expiry = Some(1);
    let answers = Log::default();
    let caller = answers.listen(&pair.broker, "answers").await;
    caller.publish(request).await.unwrap();
    settle().await;
    answers.take()[0].user_property("__stat").unwrap().to_owned()
}

/// The schema and the device must both give each payload its verdict, and take the example.
async fn agree(pair: &Pair, description: &Description, channel: &str, cases: &[(bool, Value)]) {
    let path = format!("{channel}/request");
    let example = (true, description.message(&path)["examples"][0]["payload"].clone());
    for (is_valid, payload) in cases.iter().chain([&example]) {
        assert_eq!(description.allows(&path, payload), *is_valid, "{payload}");
        let status = status(pair, description, channel, payload).await;
        assert_eq!(status.starts_with('2'), *is_valid, "{payload} got {status}");
    }
}

#[tokio::test(start_paused = true)]
async fn wrong_values_are_refused() {
    let (pair, description) = (Pair::new(), sampler());
    let _server = sampler::maintain(&pair.device, sampler::Store::default()).await.unwrap();
    let spoil = |name: &str, mut value: Value, wrong: Value| {
        let cases = wrong.as_object().unwrap().iter().map(|(key, wrong)| {
            let right = std::mem::replace(&mut value[key], wrong.clone());
            let case = (false, json!({ name: value }));
            value[key] = right;
            case
        });
        cases.chain([(false, json!({}))]).collect::<Vec<_>>()
    };
    let wrong = json!({
        "boolean": 1, "byte": 128, "bytes": "?", "date": "2031-02-30", "dateTime": "noon",
        "decimal": 1.5, "double": "1", "duration": "1s", "float": null, "integer": 1.5,
        "long": "5", "short": 32768, "string": [], "time": "25:00:00Z", "unsignedByte": 256,
        "unsignedInteger": 1_u64 << 32, "unsignedLong": -1, "unsignedShort": 65536, "uuid": "0",
    });
    agree(&pair, &description, "write.primitives", &spoil("primitives", primitives(), wrong)).await;
    let wrong = json!({
        "zone": null, "colour": "green", "level": 0, "grid": [1], "blobs": { "a": null },
        "tree": { "label": "a", "children": [{ "label": "b", "left": {} }] },
    });
    agree(&pair, &description, "write.composite", &spoil("composite", composite(), wrong)).await;
}

#[tokio::test(start_paused = true)]
async fn ranges_and_restrictions_are_in_the_schemas() {
    let (pair, mixer) = (Pair::new(), mixer());
    let _server = mixer::maintain(&pair.device, mixer::Store::default()).await.unwrap();
    let gears = [-1, 0, 5, 6].map(|gear| ((0..=5).contains(&gear), json!({ "gear": gear })));
    agree(&pair, &mixer, "write.gear", &gears).await;
    agree(&pair, &mixer, "write.bowl.heat", &[(false, json!({ "heat": 20.4 }))]).await;
    agree(&pair, &mixer, "write.doses", &[(false, json!({ "doses": { "salt": null } }))]).await;
}

#[tokio::test(start_paused = true)]
async fn variants_and_open_enums_are_in_the_schemas() {
    let (pair, cooker) = (Pair::new(), cooker());
    let _server = cooker::maintain(&pair.device, cooker::Store::default()).await.unwrap();
    let doors = [(true, json!({ "door": "ajar" })), (false, json!({ "door": 1 }))];
    agree(&pair, &cooker, "write.door", &doors).await;
    let program = |kind| json!({ "program": { "kind": kind, "probeTarget": 60 } });
    let programs = [(true, program("roast")), (false, program("bake")), (false, program("fry"))];
    agree(&pair, &cooker, "write.program", &programs).await;
    let cleanings = [
        (true, json!({ "cleaning": { "method": "heat", "settings": { "celsius": 400 } } })),
        (false, json!({ "cleaning": { "method": "heat", "settings": { "litres": 2 } } })),
        (false, json!({ "cleaning": { "settings": { "litres": 2 } } })),
    ];
    agree(&pair, &cooker, "write.cleaning", &cleanings).await;
}

#[test]
fn every_example_fits_its_schema() {
    for description in [crane(), pump(), together(), sampler(), mixer(), bakery(), cooker()] {
        let channels = description.0["channels"].as_object().unwrap().values();
        for message in channels.flat_map(|it| it["messages"].as_object().unwrap().values()) {
            let message = description.resolve(message);
            let example = &message["examples"][0]["payload"];
            assert!(description.validates(&message["payload"], example), "{message:#}");
        }
    }
}
