//! The release and today's build call each other. `.ci/release` builds the peer and runs these.
//!
//! A test has each [`Build`] play some of the [`roles`]. What only today's build can do belongs in
//! the test itself, since the roles must also compile against the release.

mod builds;
mod roles;

use std::time::Duration;

use dtdl_tests::{Broker, soon};

use crate::builds::Build;

dtdl::dtdl_interface!("models/hoist.json");

const BOTH_WAYS: [(Build, Build); 2] =
    [(Build::Release, Build::Today), (Build::Today, Build::Release)];

#[tokio::test]
#[ignore = "needs the release's peer: run .ci/release"]
async fn each_operates_the_others_json_device() {
    for (device, panel) in BOTH_WAYS {
        let broker = Broker::start();
        let _device = device.play(&broker, "json-device", roles::DEVICE_ID).await;
        panel.play(&broker, "json-panel", "panel").await;
    }
}

#[tokio::test]
#[ignore = "needs the release's peer: run .ci/release"]
async fn each_operates_the_others_avro_device() {
    for (device, panel) in BOTH_WAYS {
        let broker = Broker::start();
        let _device = device.play(&broker, "avro-device", roles::DEVICE_ID).await;
        panel.play(&broker, "avro-panel", "panel").await;
    }
}

#[tokio::test]
#[ignore = "needs the release's peer: run .ci/release"]
async fn both_share_the_calls_to_one_service_group() {
    for foreman in [Build::Release, Build::Today] {
        let broker = Broker::start();
        let _old = Build::Release.play(&broker, "worker", "old").await;
        let _new = Build::Today.play(&broker, "worker", "new").await;
        foreman.play(&broker, "foreman", "foreman").await;
    }
}

#[tokio::test]
#[ignore = "needs the release's peer: run .ci/release"]
async fn a_watch_follows_the_release_by_polling() {
    let broker = Broker::start();
    let _device = Build::Release.play(&broker, "json-device", roles::DEVICE_ID).await;
    let hoist = hoist::Consumer::new(&broker.connect("panel").await, roles::DEVICE_ID).unwrap();
    let mut limit = hoist.watch_limit().poll_every(Duration::from_millis(20)).await.unwrap();
    let first = soon(limit.recv()).await.unwrap().unwrap();
    hoist.write_limit(first + 1).await.unwrap();
    assert_eq!(soon(limit.recv()).await, Some(Ok(first + 1)));
}
