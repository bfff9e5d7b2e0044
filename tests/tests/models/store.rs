//! The ready-made Maintainer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dtdl::transport::InProcess;
use dtdl::{Context, Fault, MapPatch};
use dtdl_tests::soon;

use crate::wire::status;

dtdl::dtdl_interface!("models/pump.json");
dtdl::dtdl_interface!("models/pump.json", name = together, property_topic = "pump/{action}");

use pump::{Mode, Patch, Properties, Store, WriteErrors};

#[test]
fn a_refused_write_changes_nothing() {
    let store = Store::default().with_validator(|current, patch| match patch.speed {
        Some(speed) if speed < current.speed => Err(Fault::other("no slowing down")),
        _ => Ok(()),
    });
    store.update(|pump| pump.speed = 5);
    let patch = |speed| Patch {
        mode: Some(Mode::Boost),
        speed: Some(speed),
        tags: MapPatch::new().set("a", 1),
        ..Patch::default()
    };
    assert!(store.apply(patch(4)).is_err());
    assert_eq!(store.get(), Properties { speed: 5, ..Properties::default() });
    store.apply(patch(6)).unwrap();
    assert_eq!((store.get().mode, store.get().speed, store.get().tags.len()), (Mode::Boost, 6, 1));
}

#[test]
fn a_panicking_update_changes_nothing() {
    let store = Store::default();
    let update = || {
        store.update(|pump| {
            pump.speed = 1;
            panic!("half done");
        });
    };
    assert!(catch_unwind(AssertUnwindSafe(update)).is_err());
    assert_eq!(store.update(|pump| (pump.speed, store.get().speed)), (0, 0));
}

#[tokio::test]
async fn changes_follow_remote_and_local_writes_until_the_store_is_gone() {
    let connection = InProcess::new().connect("pump");
    let store = Store::default();
    let mut changes = store.changes();
    let server = pump::maintain(&connection, store.clone()).await.unwrap();

    pump::Consumer::new(&connection, "pump").unwrap().write_speed(3).await.unwrap();
    assert_eq!(soon(changes.recv()).await.unwrap().speed, 3);
    store.update(|pump| pump.speed = 4);
    store.update(|pump| pump.speed += 1);
    assert_eq!(soon(changes.recv()).await.unwrap().speed, 5);

    server.shutdown().await.unwrap();
    drop(store);
    assert_eq!(soon(changes.recv()).await, None);
}

#[tokio::test]
async fn a_refusal_that_does_not_name_the_property_is_a_plain_failure() {
    let connection = InProcess::new().connect("pump");
    let store = Store::default().with_validator(|_, _| Err(WriteErrors::default().into()));
    let _server = pump::maintain(&connection, store.clone()).await.unwrap();
    let pump = pump::Consumer::new(&connection, "pump").unwrap();
    assert_eq!(status(pump.write_speed(1).await), 500);
    assert_eq!(status(pump.write_mode(Mode::Boost).await), 500);
    assert_eq!(store.get(), Properties::default());
}

#[tokio::test]
async fn a_maintainer_can_be_served_through_an_arc() {
    let connection = InProcess::new().connect("pump");
    let shared = std::sync::Arc::new(Store::default());
    let _server = pump::maintain(&connection, shared.clone()).await.unwrap();
    pump::Consumer::new(&connection, "pump").unwrap().write_speed(3).await.unwrap();
    assert_eq!(shared.get().speed, 3);
}

#[test]
fn a_command_passes_a_refusal_on_as_a_bad_request() {
    let speed = Some(pump::DriveError { message: Some("too fast".into()), limit: None });
    let fault: Fault = Fault::from(WriteErrors { speed, valves: None }).into_bad_request();
    assert!(matches!(fault, Fault::BadRequest(message) if message == "Speed: too fast"));
}

#[tokio::test]
async fn one_property_is_read_and_written_when_awaited() {
    use pump::Maintainer;

    let (store, context) = (Store::default(), Context::new());
    let read = store.read_speed(&context);
    let write = store.write_speed(&context, 3);
    drop(store.write_tags(&context, MapPatch::new().set("a", 1)));
    assert_eq!(store.get(), Properties::default());
    write.await.unwrap();
    assert_eq!(read.await.unwrap(), 3);
}

#[tokio::test]
async fn all_properties_are_read_and_written_when_awaited() {
    use together::Maintainer;

    let (store, context) = (together::Store::default(), Context::new());
    let speed = |rpm| together::Patch { speed: Some(rpm), ..Default::default() };
    let read = store.read(&context);
    let write = store.write(&context, speed(3));
    drop(store.write(&context, speed(4)));
    assert_eq!(store.get(), together::Properties::default());
    write.await.unwrap();
    assert_eq!(read.await.unwrap().speed, 3);
}

#[tokio::test]
async fn a_write_is_validated_against_the_values_when_it_is_awaited() {
    use pump::Maintainer;

    let store = Store::default().with_validator(|current, _| match current.mode {
        Mode::Boost => Err(Fault::other("busy")),
        Mode::Eco => Ok(()),
    });
    let context = Context::new();
    let write = store.write_speed(&context, 3);
    store.update(|pump| pump.mode = Mode::Boost);
    assert!(write.await.is_err());
    assert_eq!(store.get().speed, 0);
}
