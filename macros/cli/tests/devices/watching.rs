//! `watch` and `list`.

use std::collections::BTreeSet;

use dtdl_tests::{Broker, Proxy, trials};
use libtest_mimic::Trial;
use serde_json::json;

use crate::command::{Shell, simulate};

dtdl::dtdl_interface!("../../tests/models/lamp.json");

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        without_an_id_every_device_is_followed,
        aggregated_properties_show_only_what_changed,
        telemetry_is_followed_by_sender_and_token,
        a_watch_outlasts_a_killed_device_and_a_cut_link,
        every_kind_of_watch_tells_when_its_device_goes_and_returns,
        a_value_is_printed_again_after_a_failure,
        a_count_that_is_not_reached_in_time_is_status_4,
        where_the_topic_has_no_id_only_telemetry_tells_its_sender,
        list_tells_devices_apart_and_knows_the_dead,
    ]
}

async fn without_an_id_every_device_is_followed() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    let _announced = shell.serve("lamp.json --id announced").await;
    let _elsewhere = shell.serve("lamp.json --id elsewhere --namespace north").await;
    let (connection, store) = (broker.connect("silent").await, lamp::Store::default());
    let _silent = lamp::maintain(&connection, store.clone()).publish_changes().await.unwrap();

    let event = |id, value| json!({ "id": id, "name": "brightness", "value": value });
    let mut watch = shell.watch("lamp.json --count 5").await;
    assert_eq!(watch.json().await, event("announced", 1.5));
    for value in [0.25, 0.5] {
        store.set(|lamp| &mut lamp.brightness, value);
        assert_eq!(watch.json().await, event("silent", value));
    }
    let _late = shell.serve("lamp.json --id late").await;
    assert_eq!(watch.json().await, event("late", 1.5));
    shell.output("write lamp.json brightness 2 --id announced").await;
    assert_eq!(watch.json().await, event("announced", 2.0));
    watch.end().await.says(0, &[]);
}

async fn aggregated_properties_show_only_what_changed() {
    let oven = r#"oven.json --option 'property_topic = "o/{maintainerId}/{action}"'"#;
    let (_server, shell) = simulate(&format!("{oven} --id 7")).await;
    let mut watch = shell.watch(&format!("{oven} setpoint temperature")).await;
    assert_eq!(
        [watch.json().await["name"].take(), watch.json().await["name"].take()],
        ["temperature", "setpoint"]
    );
    shell.output(&format!(r#"write {oven} timers '{{"a":1}}' --id 7"#)).await;
    shell.output(&format!("write {oven} setpoint 9 --id 7")).await;
    assert_eq!(watch.line().await, r#"{"id":"7","name":"setpoint","value":9.0}"#);
}

async fn telemetry_is_followed_by_sender_and_token() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    let _north = shell.serve("weather.json --id a --token region=north --every 20ms").await;
    let _south = shell.serve("weather.json --id b --token ex:region=south --every 20ms").await;
    for (narrowing, expected) in [
        ("", &["a north", "b south"][..]),
        ("--id b", &["b south"]),
        ("--token region=north", &["a north"]),
    ] {
        let (mut watch, mut senders) =
            (shell.watch(&format!("weather.json {narrowing}")).await, BTreeSet::new());
        for count in 0.. {
            let event = watch.json().await;
            senders
                .insert(format!("{} {}", event["id"], event["tokens"]["region"]).replace('"', ""));
            if count >= 20 && senders.len() >= expected.len() {
                break;
            }
        }
        assert_eq!(Vec::from_iter(senders), expected);
    }
    assert_eq!(
        shell.output("list weather.json --id a").await,
        r#"{"id":"a","tokens":{"region":"north"},"status":"online"}"#
    );
}

async fn a_watch_outlasts_a_killed_device_and_a_cut_link() {
    let broker = Broker::start();
    let proxy = Proxy::start(&broker).await;
    let shell = Shell::on(&broker.url());
    let (mut first, _) = shell.serve("lamp.json --id 1").await;
    let mut watch = Shell::on(&proxy.url()).watch("lamp.json").await;
    shell.output("write lamp.json brightness 3 --id 1").await;
    while watch.json().await["value"] != 3.0 {}

    first.child.kill().await.unwrap();
    watch.says(r#""1" is offline"#).await;
    proxy.cut();
    watch.says("connected again").await;
    let _second = shell.serve("lamp.json --id 1").await;
    shell.output("write lamp.json brightness 4 --id 1").await;
    while watch.json().await["value"] != 4.0 {}
}

async fn every_kind_of_watch_tells_when_its_device_goes_and_returns() {
    let broker = Broker::start();
    let (shell, well) = (Shell::on(&broker.url()), "well.json --id w --token site=a");
    let (mut first, _) = shell.serve(well).await;
    let _elsewhere = shell.serve(&format!("{well} --namespace n")).await;
    let mut watches = Vec::new();
    for arguments in ["well.json level", "well.json flow", &format!("{well} level")] {
        let mut watch = shell.start(&format!("watch {arguments}"));
        watch.says("it needs --namespace n").await;
        watch.line().await;
        watches.push(watch);
    }
    first.child.kill().await.unwrap();
    for watch in &mut watches {
        watch.says(r#""w" (site=a) is offline"#).await;
    }
    let _second = shell.serve(well).await;
    for watch in &mut watches {
        watch.says(r#""w" (site=a) is online again"#).await;
    }
    assert_eq!(watches[0].json().await["value"], 1);
}

async fn a_value_is_printed_again_after_a_failure() {
    let broker = Broker::start();
    let (shell, mut tap) = (Shell::on(&broker.url()), broker.tap("lamps/1/+/changed").await);
    let _server = shell.serve("lamp.json --id 1").await;
    let change = tap.next().await;
    let mut watch = shell.watch("lamp.json --id 1").await;
    assert_eq!(watch.json().await["value"], 1.5);

    let (mut device, mut garbled) = (broker.raw_client().await, change.clone());
    garbled.payload = "?".into();
    device.publish(garbled).await;
    watch.says("warning: lamps/1/brightness/read").await;
    device.publish(change).await;
    assert_eq!(watch.json().await["value"], 1.5);
}

async fn a_count_that_is_not_reached_in_time_is_status_4() {
    let (_server, shell) = simulate("lamp.json --id 1").await;
    let run = shell.run("watch lamp.json --id absent --count 1 --timeout 1s").await;
    run.says(4, &["nothing new came within 1s"]);
}

async fn list_tells_devices_apart_and_knows_the_dead() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    shell.run("list lamp.json").await.says(0, &["no such device"]);
    let (mut killed, _) = shell.serve("lamp.json --id 1").await;
    let _twin = shell.serve("lamp.json --id 1 --namespace north").await;
    let _other = shell.serve("oven.json --id 2").await;
    killed.child.kill().await.unwrap();
    let (dead, twin) =
        (r#"{"id":"1","status":"offline"}"#, r#"{"id":"1","namespace":"north","status":"online"}"#);
    assert_eq!(shell.output("list lamp.json").await, format!("{dead}\n{twin}"));
    assert_eq!(shell.output("list lamp.json --namespace north").await, twin);
}

async fn where_the_topic_has_no_id_only_telemetry_tells_its_sender() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    let _cameras = (
        shell.serve("camera.json --id a --every 10ms").await,
        shell.serve("camera.json --id b --every 10ms").await,
    );
    let frames = shell.output("watch camera.json --id b --count 10").await;
    assert!(frames.lines().all(|line| line.starts_with(r#"{"id":"b","#)), "{frames}");

    let lamp = r#"lamp.json --option 'property_topic = "lamp/{action}"'"#;
    let _lamp = shell.serve(lamp).await;
    let run = shell.run(&format!("watch {lamp} --id other --count 1")).await;
    run.says(0, &["--id has no effect"]);
    assert!(run.stdout.starts_with(r#"{"id":null,"#), "{run:#?}");
}
