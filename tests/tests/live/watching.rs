//! What a watch gives, for each shape of model.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use dtdl::transport::Message;
use dtdl::{Connection, Context, Error, Fault, MapPatch};
use dtdl_tests::Script;
use tokio::time::{Instant, sleep};

use crate::support::*;

dtdl::dtdl_interface!("models/pump.json", name = avro, payload_format = "Avro/1.11.0");
dtdl::dtdl_interface!(
    "models/pump.json",
    name = together,
    property_topic = "{maintainerId}/{action}",
    view(Gauge(read(Speed))),
);
dtdl::dtdl_interface!(
    "models/pump.json",
    name = avro_together,
    property_topic = "{maintainerId}/{action}",
    payload_format = "Avro/1.11.0",
    peers = dtdl,
);
dtdl::dtdl_interface!("models/building/room.json", include = ["models/building"]);
dtdl::dtdl_interface!("models/well.json", name = clash, view(Keeper(read, invoke)));

macro_rules! all_properties_can_be_watched {
    ($($module:ident)*) => {$(
        let (device, panel) = pair();
        let store = $module::Store::default();
        let _server = $module::maintain(&device, store.clone()).publish_changes().await.unwrap();
        let consumer = $module::Consumer::new(&panel, "device").unwrap();
        let mut watch = consumer.watch().poll_every(NEVER).await.unwrap();
        assert_eq!(next(&mut watch).await, Ok(store.get()));

        store.set(|it| &mut it.pressure, 2.5);
        assert_eq!(next(&mut watch).await, Ok(store.get()));
        let tags = MapPatch::new().set("a", 1);
        store.apply($module::Patch { tags, ..Default::default() }).unwrap();
        assert_eq!(next(&mut watch).await, Ok(store.get()));
        assert_eq!(consumer.read().await, Ok(store.get()));
        assert_quiet(&mut watch).await;
    )*};
}

#[tokio::test(start_paused = true)]
async fn both_layouts_and_formats_work_alike() {
    all_properties_can_be_watched!(pump avro together avro_together);
}

#[tokio::test(start_paused = true)]
async fn a_fragmented_property_is_watched_whole() {
    let (device, panel) = pair();
    let _server = pump::maintain(&device, pump::Store::default()).publish_changes().await.unwrap();
    let pump = pump::Consumer::new(&panel, "device").unwrap();
    pump.write_tags(MapPatch::new().set("a", 1)).await.unwrap();
    let mut tags = pump.watch_tags().poll_every(NEVER).await.unwrap();
    assert_eq!(next(&mut tags).await.unwrap().len(), 1);
    pump.write_tags(MapPatch::new().set("b", 2)).await.unwrap();
    assert_eq!(next(&mut tags).await.unwrap().into_values().collect::<Vec<_>>(), [1, 2]);
}

#[tokio::test(start_paused = true)]
async fn a_property_of_a_component_is_watched() {
    let (device, panel) = pair();
    let _server = room::maintain(&device, room::Store::default()).publish_changes().await.unwrap();
    let room = room::Consumer::new(&panel, "device").unwrap();
    let mut north = room.watch_north_target().poll_every(NEVER).await.unwrap();
    assert_eq!(next(&mut north).await, Ok(0.0));
    room.write_south_target(1.0).await.unwrap();
    room.write_north_target(2.0).await.unwrap();
    assert_eq!(next(&mut north).await, Ok(2.0));
}

#[tokio::test(start_paused = true)]
async fn a_view_sees_only_changes_of_its_part() {
    let (device, panel) = pair();
    let store = together::Store::default();
    let _server = together::maintain(&device, store.clone()).publish_changes().await.unwrap();
    let mut watch = together::Gauge::new(&panel, "device").unwrap().watch().await.unwrap();
    assert_eq!(next(&mut watch).await.unwrap().speed, 0);
    store.set(|it| &mut it.pressure, 1.0);
    assert_quiet(&mut watch).await;
    store.set(|it| &mut it.speed, 7);
    assert_eq!(next(&mut watch).await.unwrap().speed, 7);
}

#[tokio::test(start_paused = true)]
async fn only_the_acl_for_watching_has_the_topic_of_changes() {
    let gauge = pump::Gauge::new(&pair().1, "p7").unwrap();
    let (plain, watching) = (gauge.acl().unwrap(), gauge.acl_with_watches().unwrap());
    assert_eq!(plain.publish, watching.publish);
    let added: Vec<_> = watching.subscribe.difference(&plain.subscribe).collect();
    assert_eq!(added, ["pumps/p7/Speed/changed"]);
}

#[tokio::test(start_paused = true)]
async fn a_command_keeps_a_name_that_a_watch_would_take() {
    let (device, panel) = pair();
    let _server = serve_well(&device, "north", "w").await.unwrap();
    let keeper = clash::Keeper::new(&panel, "north", "w").unwrap();
    assert_eq!(keeper.watch_level().fail_fast().await, Err(Error::NoResponder));
    assert_eq!(next(&mut keeper.watch_level_().await.unwrap()).await, Ok(0));
}

/// Everything but its pressure is in a store, to which it forwards by hand.
struct Dry(pump::Store);

macro_rules! forward {
    ($($method:ident($($value:ident: $type:ty)?) -> $result:ty;)*) => {$(
        async fn $method(&self, context: &Context $(, $value: $type)?) -> $result {
            self.0.$method(context $(, $value)?).await
        }
    )*};
}

impl pump::Maintainer for Dry {
    async fn read_pressure(&self, context: &Context) -> Result<f64, Fault<pump::SensorError>> {
        match self.0.read_pressure(context).await? {
            ..0.0 => Err(pump::SensorError { message: Some("dry".into()) }.into()),
            bar => Ok(bar),
        }
    }

    forward! {
        read_serial() -> Result<String, Fault>;
        read_mode() -> Result<pump::Mode, Fault>;
        write_mode(value: pump::Mode) -> Result<(), Fault>;
        read_speed() -> Result<i32, Fault<pump::DriveError>>;
        write_speed(value: i32) -> Result<(), Fault<pump::DriveError>>;
        read_tags() -> Result<std::collections::BTreeMap<String, i32>, Fault>;
        write_tags(value: MapPatch<i32>) -> Result<(), Fault>;
        read_valves() -> Result<std::collections::BTreeMap<String, bool>, Fault<pump::SensorError>>;
        write_valves(value: MapPatch<bool>) -> Result<(), Fault<pump::DriveError>>;
    }
}

#[tokio::test(start_paused = true)]
async fn a_modelled_error_is_an_item_like_any_other() {
    let (device, panel) = pair();
    let store = pump::Store::default();
    let _server = pump::maintain(&device, Dry(store.clone())).publish_changes().await.unwrap();
    let pump = pump::Consumer::new(&panel, "device").unwrap();
    let mut pressure = pump.watch_pressure().poll_every(NEVER).await.unwrap();
    assert_eq!(next(&mut pressure).await, Ok(0.0));

    store.set(|it| &mut it.pressure, -1.0);
    let dry = pump::SensorError { message: Some("dry".into()) };
    assert_eq!(next(&mut pressure).await, Err(Error::Modeled(dry.clone())));
    let errors = pump.read().await.unwrap_err().into_modeled().unwrap();
    assert_eq!((errors.pressure, errors.speed), (Some(dry), None));
    store.set(|it| &mut it.pressure, 3.0);
    assert_eq!(next(&mut pressure).await, Ok(3.0));
}

#[tokio::test(start_paused = true)]
async fn a_slow_watcher_gets_the_latest_and_never_what_it_has() {
    let (device, panel) = pair();
    let store = pump::Store::default();
    let _server = pump::maintain(&device, store.clone()).publish_changes().await.unwrap();
    let pump = pump::Consumer::new(&panel, "device").unwrap();
    let mut speed = pump.watch_speed().await.unwrap();
    for rpm in 1..=3000 {
        pump.write_speed(rpm).await.unwrap();
    }
    sleep(Duration::from_millis(1)).await;
    assert_eq!(next(&mut speed).await, Ok(3000));

    for rpm in [5, 3000] {
        pump.write_speed(rpm).await.unwrap();
        sleep(Duration::from_millis(1)).await;
    }
    assert_quiet(&mut speed).await;
}

#[tokio::test(start_paused = true)]
async fn a_maintainer_that_publishes_nothing_is_polled() {
    let (device, panel) = pair();
    let probe = Arc::new(Probe::default());
    let _server = well::maintain(&device, Arc::clone(&probe)).await.unwrap();
    let mut level =
        well::Consumer::new(&panel, "north", "device").unwrap().watch_level().await.unwrap();
    assert_eq!(next(&mut level).await, Ok(0));
    let start = Instant::now();
    probe.level.store(4, Ordering::SeqCst);
    assert_eq!(level.recv().await, Some(Ok(4)));
    assert_eq!((start.elapsed().as_secs(), probe.reads.load(Ordering::SeqCst)), (30, 2));

    drop(level);
    sleep(Duration::from_mins(5)).await;
    assert_eq!(probe.reads.load(Ordering::SeqCst), 2);
}

#[tokio::test(start_paused = true)]
async fn an_absent_device_is_one_error_and_closing_ends_the_stream() {
    let (device, panel) = pair();
    let pump = pump::Consumer::new(&panel, "device").unwrap();
    let mut speed = pump.watch_speed().poll_every(NEVER).await.unwrap();
    assert_eq!(next(&mut speed).await, Err(Error::Timeout(Duration::from_secs(10))));
    assert_quiet(&mut speed).await;

    let start = Instant::now();
    let _server = pump::maintain(&device, pump::Store::default()).publish_changes().await.unwrap();
    assert_eq!((next(&mut speed).await, start.elapsed()), (Ok(0), Duration::ZERO));
    panel.close().await.unwrap();
    assert_eq!(speed.recv().await, None);
    assert!(matches!(pump.watch_speed().poll_every(Duration::ZERO).await, Err(Error::Config(_))));
}

#[tokio::test(start_paused = true)]
async fn an_unchanged_value_that_is_published_again_ends_an_error() {
    let script = Script::default();
    let panel = Connection::new(script.transport("panel", false));
    let well = well::Consumer::new(&panel, "north", "w").unwrap();
    let mut level = well.watch_level().poll_every(Duration::from_secs(1)).await.unwrap();
    let level_at = |topic: &str| {
        let mut message = Message::new(topic, r#"{"level":3}"#);
        let headers = [("__stat", "200"), ("dtdl-revision", "1:1:1")];
        message.user_properties = headers.map(|(name, value)| (name.into(), value.into())).into();
        message
    };
    let read = script.next_publish().await;
    let mut response = level_at(&read.response_topic.unwrap());
    response.correlation_data = read.correlation_data;
    script.deliver(response);
    assert_eq!(next(&mut level).await, Ok(3));
    assert!(matches!(next(&mut level).await, Err(Error::Timeout(_))));

    script.deliver(level_at("wells/north/w/_/level/changed"));
    assert_eq!(next(&mut level).await, Ok(3));
}
