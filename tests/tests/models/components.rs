//! Interfaces without the Mqtt co-type, with bases and Components in other files.

use dtdl::{Context, Fault};

use crate::wire::{Wire, text};

dtdl::dtdl_interface!("models/building/room.json", include = ["models/building"]);
dtdl::dtdl_interface!(
    "models/building/room.json",
    name = together,
    include = ["models/building/space.json", "models/building/radiator.json"],
    property_topic = "room/{action}",
    telemetry_topic = "room/telemetry",
);

const ROOT: &str = "dtdl/dtmi:test:Room;1/device";

struct Valves;

impl room::Executor for Valves {
    async fn north_bleed(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Ok(())
    }

    async fn south_bleed(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Err(Fault::other("stuck"))
    }
}

#[tokio::test]
async fn a_components_contents_are_dotted_in_topics_and_plain_in_payloads() {
    let mut wire = Wire::start().await;
    let store = room::Store::new(room::Properties { area: 20, ..Default::default() });
    let _properties = room::maintain(&wire.device, store).await.unwrap();
    let _commands = room::execute(&wire.device, Valves).await.unwrap();
    let consumer = room::Consumer::new(&wire.panel, "device").unwrap();

    assert_eq!(consumer.read_area().await, Ok(20));
    wire.saw(&format!("{ROOT}/property/area/read"), "", 200, r#"{"area":20}"#).await;
    consumer.write_north_target(19.5).await.unwrap();
    wire.saw(&format!("{ROOT}/property/north.target/write"), r#"{"target":19.5}"#, 204, "").await;
    room::Invoker::new(&wire.panel, "device").unwrap().north_bleed(3).await.unwrap();
    wire.saw(&format!("{ROOT}/command/north.bleed"), r#"{"seconds":3}"#, 204, "").await;
    room::Sender::new(&wire.device).unwrap().send_south_flow(2).await.unwrap();
    let sent = wire.next().await;
    assert_eq!(
        (&*sent.topic, text(&sent)),
        (&*format!("{ROOT}/telemetry/south.flow"), r#"{"flow":2}"#)
    );
}

#[tokio::test]
async fn aggregates_nest_under_the_components_name() {
    let mut wire = Wire::start().await;
    let _server = together::maintain(&wire.device, together::Store::default()).await.unwrap();
    let consumer = together::Consumer::new(&wire.panel).unwrap();

    consumer
        .write(together::Patch { south_target: Some(18.0), ..Default::default() })
        .await
        .unwrap();
    wire.saw("room/write", r#"{"south":{"target":18.0}}"#, 204, "").await;
    assert_eq!(wire.ask("room/write", r#"{"north":{"target":17},"south":null}"#).await.0, 204);
    let expected =
        together::Properties { north_target: 17.0, south_target: 18.0, ..Default::default() };
    assert_eq!(consumer.read().await, Ok(expected));
    wire.saw(
        "room/read",
        "",
        200,
        r#"{"area":0,"north":{"target":17.0},"south":{"target":18.0},"target":0.0}"#,
    )
    .await;

    let telemetry = together::Telemetry { north_flow: Some(1), south_flow: None };
    together::Sender::new(&wire.device).unwrap().send(telemetry).await.unwrap();
    assert_eq!(text(&wire.next().await), r#"{"north":{"flow":1}}"#);

    let partial =
        serde_json::from_str::<together::Properties>(r#"{"area":0,"target":0,"north":{}}"#);
    assert_eq!(partial.unwrap_err().to_string(), "missing field `north.target`");
}
