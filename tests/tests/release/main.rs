//! The release and today's build call each other. `.ci/release` builds the peer and runs these.
//!
//! A test has each [`Build`] play some of the [`roles`]. What only today's build can do belongs in
//! the test itself, since the roles must also compile against the release.

mod builds;
mod roles;

use dtdl_tests::Broker;

use crate::builds::Build;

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
