//! Closing, shutting down and dropping.

use std::time::Duration;

use dtdl::Payload;
use dtdl::protocol::Sender;
use dtdl::transport::{ConnectionState, TransportError};
use dtdl_tests::{Broker, Clerk, Ledger, reconnecting, soon, transport_error, trials};
use libtest_mimic::Trial;

use crate::plant::{Plant, eager};

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        shutdown_answers_the_call_in_flight_despite_a_cut,
        closing_offline_fails_waiting_calls,
        closing_offline_sends_the_queue_or_says_that_it_could_not,
        closing_ends_on_a_half_open_link,
        closing_keeps_only_a_session_that_is_to_be_resumed,
        dropping_the_last_handle_disconnects,
        handles_outlive_their_runtime,
    ]
}

async fn shutdown_answers_the_call_in_flight_despite_a_cut() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    let call = plant.stall(1).await;
    let shutdown = tokio::spawn(plant.server.shutdown());
    plant.device_link.cut();
    plant.ledger.set_paused(false);
    soon(shutdown).await.unwrap().unwrap();
    plant.device.close().await.unwrap();
    call.await.unwrap().unwrap();
    assert_eq!(plant.ledger.runs(1), 1);
}

async fn closing_offline_fails_waiting_calls() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    let call = plant.stall(1).await;
    plant.panel_link.turn_away();
    plant.panel_link.cut();
    reconnecting(&plant.panel).await;

    soon(plant.panel.close()).await.unwrap();
    assert_eq!(transport_error(call.await.unwrap()), TransportError::Closed);
    assert_eq!(transport_error(plant.clerk.call(2).await), TransportError::Closed);
}

async fn closing_offline_sends_the_queue_or_says_that_it_could_not() {
    for broker_returns in [true, false] {
        let broker = Broker::start();
        let plant = Plant::start(&broker).await;
        plant.panel_link.turn_away();
        plant.panel_link.cut();
        reconnecting(&plant.panel).await;
        let sent = crate::news::message(&plant.panel, 1).into_future();
        let reopen = async { broker_returns.then(|| plant.panel_link.open(&broker)) };
        let (sent, closed, _) =
            soon(async { tokio::join!(biased; sent, plant.panel.close(), reopen) }).await;
        assert_eq!((sent.is_ok(), closed.is_ok()), (broker_returns, broker_returns));
    }
}

async fn closing_ends_on_a_half_open_link() {
    let broker = Broker::start();
    let plant = Plant::with(&broker, |connect| connect.keep_alive(Duration::ZERO)).await;
    plant.panel_link.freeze();
    let sender = Sender::new(&plant.panel, "news", &[]).unwrap();
    let publish = sender.send(&[], Ok(Payload::text("lost"))).timeout(Duration::from_mins(1));
    let (sent, closed) =
        soon(async { tokio::join!(publish.into_future(), plant.panel.close()) }).await;
    assert_eq!(transport_error(sent), TransportError::Closed);
    closed.unwrap();
}

async fn closing_keeps_only_a_session_that_is_to_be_resumed() {
    let broker = Broker::start();
    for (clean_start, session_resumed) in [(true, false), (false, true)] {
        let id = format!("clean-{clean_start}");
        let first = eager(broker.url(), &id).clean_start(clean_start).await.unwrap();
        first.close().await.unwrap();
        let second = eager(broker.url(), &id).clean_start(false).await.unwrap();
        assert_eq!(second.state(), ConnectionState::Connected { session_resumed });
    }
}

async fn dropping_the_last_handle_disconnects() {
    let broker = dtdl_tests::ScriptedBroker::start().await;
    let connect = eager(broker.url(), "c").into_future();
    let (connection, (mut socket, _)) = tokio::join!(connect, broker.accept(false, &[]));
    let connection = connection.unwrap();
    std::thread::spawn(|| drop(connection)).join().unwrap();
    assert!(matches!(socket.receive().await, Some(rumqttc::Packet::Disconnect(_))));
}

async fn handles_outlive_their_runtime() {
    #[tokio::main(flavor = "current_thread")]
    async fn short_lived(broker: &Broker) -> (dtdl::Server, dtdl::Connection) {
        let connection = broker.connect("device").await;
        (Ledger::default().serve(&connection).await.unwrap(), connection)
    }

    let broker = Broker::start();
    let outside_tokio = move || {
        let (server, connection) = short_lived(&broker);
        drop(server);
        connection
    };
    let connection = std::thread::spawn(outside_tokio).join().unwrap();
    assert_eq!(soon(connection.closed()).await, TransportError::Closed);
    assert_eq!(transport_error(Clerk::new(&connection).call(1).await), TransportError::Closed);
}
