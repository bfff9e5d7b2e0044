//! Large messages and the keep-alive. `DTDL_SLOW_LINK=full` sends 1 MB at 100 kbit/s.

use std::time::Duration;

use dtdl_tests::{Broker, Clerk, Ledger, Mosquitto, Relay, needing_mosquitto, trials};
use libtest_mimic::Trial;

use crate::plant::{Plant, eager};

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![a_large_message_that_has_arrived_excuses_no_silence];
    trials.extend(needing_mosquitto(trials![a_message_may_take_many_keep_alives_to_arrive]));
    trials
}

async fn a_message_may_take_many_keep_alives_to_arrive() {
    let full = std::env::var("DTDL_SLOW_LINK").is_ok_and(|scale| scale == "full");
    let (size, bytes_a_second, keep_alive) =
        if full { (1_000_000, 12_500, 30) } else { (300_000, 40_000, 2) };
    let broker = Mosquitto::new().start();
    let (device, ledger) = (broker.connect("device").await, Ledger::default());
    let _server = ledger.serve(&device).await.unwrap();
    let uplink = Relay::start(broker.address(), Some(bytes_a_second)).await;
    let panel = eager(format!("mqtt://{}", uplink.address()), "panel");
    let panel = panel.keep_alive(Duration::from_secs(keep_alive)).await.unwrap();

    let call = Clerk::new(&panel).call_padded(1, size);
    let answer = call.timeout(Duration::from_secs(if full { 200 } else { 60 })).await.unwrap();
    assert_eq!((answer.bytes().len(), ledger.runs(1)), (size, 1));
    assert_eq!(uplink.connections().await, 1);
}

async fn a_large_message_that_has_arrived_excuses_no_silence() {
    let broker = Broker::start();
    let plant = Plant::with(&broker, |connect| connect.keep_alive(Duration::from_secs(2))).await;
    plant.clerk.call_padded(1, 200_000).await.unwrap();
    plant.assert_runs_once(2).await;
    plant.panel_link.freeze();
    plant.assert_runs_once(3).await;
}
