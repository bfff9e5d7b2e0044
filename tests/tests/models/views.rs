//! Clients that have only what they were granted.

use std::collections::BTreeSet;

use dtdl::{ClientOptions, Context, Fault};

use crate::wire::Wire;

dtdl::dtdl_interface!(
    "models/kiln.json",
    view(Dashboard(read), Operator(read(temperature), write(setpoint), invoke(heat)))
);
dtdl::dtdl_interface!(
    "models/kiln.json",
    name = together,
    property_topic = "{ex:type}/{maintainerId}/{action}",
    command_topic = "{executorId}/{my:type}/{ex:type}/{commandName}",
    view(
        Dashboard(read),
        Operator(read(temperature, mode), write(setpoint), invoke),
        Tagger(write(tags))
    ),
);

struct Kiln;

impl kiln::Executor for Kiln {
    async fn configure(&self, _: &Context, _: kiln::Settings) -> Result<kiln::Applied, Fault> {
        Err(Fault::other("not granted"))
    }

    async fn describe(&self, _: &Context, _: String) -> Result<kiln::Description, Fault> {
        Err(Fault::other("not granted"))
    }

    async fn heat(&self, _: &Context, setpoint: f64) -> Result<f64, Fault> {
        Ok(setpoint / 2.0)
    }

    async fn scrap(&self, _: &Context) -> Result<(), Fault> {
        Err(Fault::other("not granted"))
    }
}

fn set<const N: usize>(topics: [&str; N]) -> BTreeSet<String> {
    topics.map(String::from).into()
}

#[tokio::test]
async fn a_view_speaks_as_the_full_client_does_on_the_topics_it_lists() {
    let mut wire = Wire::start().await;
    let _properties = kiln::maintain(&wire.device, kiln::Store::default()).await.unwrap();
    let _commands = kiln::execute(&wire.device, Kiln).await.unwrap();
    let operator = kiln::Operator::new(&wire.panel, "device").unwrap();

    operator.write_setpoint(900.0).await.unwrap();
    wire.saw("kilns/device/setpoint/write", r#"{"setpoint":900.0}"#, 204, "").await;
    assert_eq!((operator.read_temperature().await, operator.heat(10.0).await), (Ok(0.0), Ok(5.0)));

    let acl = operator.acl().unwrap();
    assert_eq!(
        acl.publish,
        set([
            "kilns/device/temperature/read",
            "kilns/device/setpoint/write",
            "kilns/device/run/heat"
        ])
    );
    assert_eq!(acl.subscribe, set(["clients/panel/kilns/+/+/+", "clients/panel/kilns/+/run/+"]));

    let consumer = kiln::Consumer::new(&wire.panel, "device").unwrap();
    assert_eq!(kiln::Dashboard::from(consumer.clone()).read_setpoint().await, Ok(900.0));
    let narrowed =
        kiln::Operator::from((consumer, kiln::Invoker::new(&wire.panel, "other").unwrap()));
    assert!(narrowed.acl().unwrap().publish.contains("kilns/other/run/heat"));
}

#[tokio::test]
async fn an_aggregated_view_has_its_own_patch_and_snapshot() {
    let mut wire = Wire::start().await;
    let store =
        together::Store::new(together::Properties { temperature: 20.0, ..Default::default() });
    let _server = together::maintain(&wire.device, store.clone()).await.unwrap();
    let operator = together::Operator::new(&wire.panel, "east", "device", "night").unwrap();

    operator.write(together::OperatorPatch { setpoint: Some(900.0) }).await.unwrap();
    wire.saw("east/device/write", r#"{"setpoint":900.0,"tags":{}}"#, 204, "").await;
    assert_eq!(
        operator.read().await,
        Ok(together::OperatorProperties { temperature: 20.0, mode: together::Mode::Bake })
    );

    let patch = together::TaggerPatch { tags: dtdl::MapPatch::new().set("a", "b".into()) };
    together::Tagger::new(&wire.panel, "east", "device").unwrap().write(patch).await.unwrap();
    assert_eq!(
        together::Dashboard::new(&wire.panel, "east", "device").unwrap().read().await,
        Ok(store.get())
    );
    assert_eq!(store.get().tags["a"], "b");

    let acl =
        operator.with_options(ClientOptions::new().namespace("plant")).unwrap().acl().unwrap();
    assert!(
        acl.publish.is_superset(&set(["plant/east/device/read", "plant/device/night/east/scrap"]))
    );
    assert_eq!(acl.subscribe, set(["plant/clients/panel/+/+/+", "plant/clients/panel/+/+/+/+"]));
}
