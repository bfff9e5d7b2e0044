//! The link breaks at each point of a call.

use std::time::Duration;

use dtdl::Error;
use dtdl::transport::{ConnectionState, TransportError};
use dtdl_tests::Direction::{ToBroker, ToClient};
use dtdl_tests::{Broker, eventually, reconnecting, soon, trials};
use libtest_mimic::Trial;
use rumqttc::PacketType::{PubAck, Publish};

use crate::plant::Plant;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_call_survives_a_cut_at_any_of_its_packets,
        a_call_survives_a_cut_while_its_handler_runs,
        a_half_open_link_is_noticed_and_replaced,
        a_request_that_expires_offline_is_never_sent,
        the_state_follows_the_link,
    ]
}

async fn a_call_survives_a_cut_at_any_of_its_packets() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    let mut number = 0;
    for link in [&plant.device_link, &plant.panel_link] {
        for direction in [ToBroker, ToClient] {
            for (kind, bytes) in [(Publish, 0), (Publish, 20), (Publish, usize::MAX), (PubAck, 0)] {
                let connections = link.connections();
                link.cut_at(direction, kind, bytes);
                number += 1;
                plant.assert_runs_once(number).await;
                eventually(|| link.connections() > connections).await;
            }
        }
    }
    // By its end, whatever was to be redelivered has been.
    plant.assert_runs_once(number + 1).await;
    assert!((0..=number).all(|number| plant.ledger.runs(number) == 1));
}

async fn a_call_survives_a_cut_while_its_handler_runs() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    let call = plant.stall(1).await;
    plant.device_link.cut();
    eventually(|| plant.device_link.connections() == 2 && plant.device.state().is_connected())
        .await;

    plant.ledger.set_paused(false);
    call.await.unwrap().unwrap();
    plant.assert_runs_once(3).await;
    assert_eq!(plant.ledger.runs(1), 1);
}

async fn a_half_open_link_is_noticed_and_replaced() {
    let broker = Broker::start();
    let plant = Plant::with(&broker, |connect| connect.keep_alive(Duration::from_secs(2))).await;
    plant.panel_link.freeze();
    plant.assert_runs_once(1).await;
    assert!(plant.panel_link.connections() > 1);
}

async fn a_request_that_expires_offline_is_never_sent() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    plant.panel_link.turn_away();
    plant.panel_link.cut();
    reconnecting(&plant.panel).await;

    let outcome = soon(plant.clerk.call(2).timeout(Duration::from_secs(1))).await;
    assert!(matches!(outcome, Err(Error::Timeout(_))), "{outcome:?}");
    tokio::time::sleep(Duration::from_millis(500)).await;
    plant.panel_link.open(&broker);
    plant.assert_runs_once(4).await;
    assert_eq!(plant.ledger.runs(2), 0);
}

async fn the_state_follows_the_link() {
    let broker = Broker::start();
    let Plant { device, device_link, .. } = Plant::start(&broker).await;
    let connected = |session_resumed| ConnectionState::Connected { session_resumed };
    assert_eq!(device.state(), connected(false));

    device_link.turn_away();
    device_link.cut();
    assert!(matches!(reconnecting(&device).await, TransportError::Network(_)));
    device_link.open(&broker);
    eventually(|| device.state() == connected(true)).await;

    device.close().await.unwrap();
    let cause = TransportError::Closed;
    assert_eq!(device.state(), ConnectionState::Closed { cause });
}
