//! The ranges of Limited elements, which `enforce_limits` has the serving side check.

use dtdl::{Context, Fault, MapPatch};

use crate::wire::{Wire, status};

dtdl::dtdl_interface!("models/mixer.json", enforce_limits);
dtdl::dtdl_interface!("models/mixer.json", name = lax);
dtdl::dtdl_interface!(
    "models/mixer.json",
    name = together,
    enforce_limits,
    peers = dtdl,
    property_topic = "{action}",
    payload_format = "Avro/1.11.0",
    replace(Step = mixer::Step),
    derive(Properties(Default)),
    restrict(doses(insert = false)),
);

struct Motor;

impl mixer::Executor for Motor {
    async fn pulse(&self, _: &Context, _: Option<i8>) -> Result<(), Fault> {
        Ok(())
    }

    async fn run(&self, _: &Context, _: mixer::Step) -> Result<(), Fault> {
        Ok(())
    }
}

#[tokio::test]
async fn a_number_outside_its_range_is_refused_at_any_depth() {
    let mut wire = Wire::start().await;
    let _properties = mixer::maintain(&wire.device, mixer::Store::default()).await.unwrap();
    let _commands = mixer::execute(&wire.device, Motor).await.unwrap();
    for (topic, shape, allowed, refused) in [
        ("gear/write", r#"{"gear":?}"#, "0", "-1"),
        ("gear/write", r#"{"gear":?}"#, "5", "6"),
        ("tilt/write", r#"{"ratio":?}"#, "0.1", "0.10000001"),
        ("doses/write", r#"{"doses":{"a":null,"b":?}}"#, "9007199254740992", "9007199254740993"),
        ("bowl.heat/write", r#"{"heat":?}"#, "20.5", "20.499"),
        ("recipe/write", r#"{"recipe":{"then":[{},{"then":[{"litres":"?"}]}]}}"#, "0.10", "0"),
        ("pulse", r#"{"times":?}"#, "null", "1"),
        ("run", r#"{"litres":"?"}"#, "1e400", "0.09999999999999999999999"),
    ] {
        for (number, status) in [(allowed, 204), (refused, 400)] {
            let payload = shape.replace('?', number);
            assert_eq!(wire.ask(topic, &payload).await.0, status, "{payload}");
        }
    }
    let refusal = wire.request("run", r#"{"then":[{"litres":"0"}]}"#).await;
    assert_eq!(refusal.user_property("__stMsg"), Some("then: litres: must be at least 1e-1"));
    assert_eq!(mixer::Consumer::new(&wire.panel).unwrap().read_gear().await, Ok(5));
}

#[tokio::test]
async fn one_number_refuses_a_whole_aggregated_write() {
    let wire = Wire::start().await;
    let initial = together::Properties { doses: [("salt".into(), 1)].into(), ..Default::default() };
    let store = together::Store::new(initial.clone());
    let _server = together::maintain(&wire.device, store).await.unwrap();
    let consumer = together::Consumer::new(&wire.panel).unwrap();
    let good = || together::Patch { gear: Some(3), ..Default::default() };
    for patch in [
        together::Patch { tilt: Some(1.0), ..good() },
        together::Patch { bowl_heat: Some(0.0), ..good() },
        together::Patch { doses: together::DosesPatch::new().set("salt", i64::MAX), ..good() },
        together::Patch {
            recipe: Some(mixer::Step { litres: Some(0.into()), then: None }),
            ..good()
        },
    ] {
        assert_eq!(status(consumer.write(patch).await), 400);
    }
    assert_eq!(consumer.read().await, Ok(initial));
    assert_eq!(consumer.write(good()).await, Ok(()));
}

#[tokio::test]
async fn without_the_option_any_number_is_written() {
    let wire = Wire::start().await;
    let _server = lax::maintain(&wire.device, lax::Store::default()).await.unwrap();
    let consumer = mixer::Consumer::new(&wire.panel).unwrap();
    assert_eq!(consumer.write_gear(99).await, Ok(()));
    assert_eq!(consumer.write_doses(MapPatch::new().set("salt", i64::MAX)).await, Ok(()));
    assert_eq!(consumer.read_gear().await, Ok(99));
}
