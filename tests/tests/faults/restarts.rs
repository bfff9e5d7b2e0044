//! The broker or the serving process goes away and comes back.

use std::net::Ipv4Addr;
use std::time::Duration;

use dtdl::transport::{ConnectionState, ReasonCode, TransportError};
use dtdl::{Connection, Error};
use dtdl_tests::{
    Broker, Clerk, Ledger, Mosquitto, Proxy, eventually, needing_mosquitto, reconnecting, soon,
    trials,
};
use libtest_mimic::Trial;
use tokio::net::TcpSocket;
use tokio::task::JoinSet;

use crate::plant::{Plant, eager};

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        a_broker_that_is_down_at_the_start_is_an_error,
        a_broker_that_is_down_at_the_start_can_be_awaited,
        subscriptions_return_after_the_broker_forgets_them,
        a_restarted_process_serves_what_was_sent_in_between,
        a_restarted_process_starts_clean_by_default,
        two_clients_with_one_id_do_not_race,
    ];
    trials.extend(needing_mosquitto(trials![
        a_call_survives_the_restart_of_a_persistent_broker,
        calls_outlast_a_restart_after_which_their_server_returns_last,
        a_response_waits_for_a_caller_that_returns_last,
        a_request_in_its_last_second_runs,
    ]));
    trials
}

async fn a_broker_that_is_down_at_the_start_is_an_error() {
    // Bound but not listening: the port refuses, and nothing else can take it.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
    let address = socket.local_addr().unwrap().to_string();
    for patience in [Duration::ZERO, Duration::from_millis(200)] {
        let connect = Connection::connect(format!("mqtt://{address}"), "c");
        let error = soon(connect.wait_for_broker(patience)).await.unwrap_err();
        assert!(
            matches!(&error, TransportError::Network(text) if text.contains(&address)),
            "{error}"
        );
    }
}

async fn a_broker_that_is_down_at_the_start_can_be_awaited() {
    let broker = Broker::start();
    let link = Proxy::start(&broker).await;
    link.turn_away();
    let connect = tokio::spawn(eager(link.url(), "c").wait_for_broker(Duration::MAX).into_future());
    eventually(|| link.connections() >= 3).await;
    link.open(&broker);
    assert!(soon(connect).await.unwrap().unwrap().state().is_connected());
}

async fn kill(broker: Broker, plant: &Plant) {
    plant.device_link.turn_away();
    plant.panel_link.turn_away();
    drop(broker);
    reconnecting(&plant.device).await;
    reconnecting(&plant.panel).await;
}

async fn subscriptions_return_after_the_broker_forgets_them() {
    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    kill(broker, &plant).await;
    let made_offline = tokio::spawn(plant.clerk.call(1).into_future());

    let broker = Broker::start();
    plant.device_link.open(&broker);
    let fresh = ConnectionState::Connected { session_resumed: false };
    eventually(|| plant.device.state() == fresh).await;
    // The device restores its subscriptions before it sends anything else.
    Clerk::new(&plant.device).call(2).await.unwrap();

    plant.panel_link.open(&broker);
    made_offline.await.unwrap().unwrap();
    assert_eq!(plant.ledger.runs(1), 1);
}

async fn a_call_survives_the_restart_of_a_persistent_broker() {
    let mosquitto = Mosquitto::new().persistent();
    let broker = mosquitto.start();
    // Mosquitto 2.0.11 does not save a session that began with a clean start.
    let plant = Plant::with(&broker, |connect| connect.clean_start(false)).await;
    let call = plant.stall(1).await;
    // Once this is through, the broker has saved all that came before.
    broker.tap("other").await;
    kill(broker, &plant).await;
    plant.ledger.set_paused(false);

    let broker = mosquitto.start();
    plant.device_link.open(&broker);
    plant.panel_link.open(&broker);
    call.await.unwrap().unwrap();
    plant.assert_runs_once(3).await;
    assert_eq!(plant.ledger.runs(1), 1);
    assert_eq!(plant.device.state(), ConnectionState::Connected { session_resumed: true });
}

async fn calls_outlast_a_restart_after_which_their_server_returns_last() {
    let mosquitto = Mosquitto::new();
    let broker = mosquitto.start();
    let plant = Plant::start(&broker).await;
    kill(broker, &plant).await;
    let calls: JoinSet<_> = (1..=20).map(|number| plant.clerk.call(number).into_future()).collect();

    let broker = mosquitto.start();
    plant.panel_link.open(&broker);
    assert_eq!(plant.clerk.call(21).fail_fast().await, Err(Error::NoResponder));
    plant.device_link.open(&broker);
    assert!(calls.join_all().await.iter().all(Result::is_ok));
    assert!((1..=21).all(|number| plant.ledger.runs(number) == u32::from(number < 21)));
}

async fn a_response_waits_for_a_caller_that_returns_last() {
    let mosquitto = Mosquitto::new();
    let broker = mosquitto.start();
    let plant = Plant::start(&broker).await;
    let call = plant.stall(1).await;
    kill(broker, &plant).await;
    plant.ledger.set_paused(false);

    let broker = mosquitto.start();
    plant.device_link.open(&broker);
    Clerk::new(&plant.device).call(2).await.unwrap();
    plant.panel_link.open(&broker);
    call.await.unwrap().unwrap();
}

async fn a_request_in_its_last_second_runs() {
    let broker = Mosquitto::new().start();
    let plant = Plant::start(&broker).await;
    plant.device_link.turn_away();
    plant.device_link.cut();
    reconnecting(&plant.device).await;
    // Mosquitto counts in whole seconds, so it is in the last second of one of these.
    let mut calls = JoinSet::new();
    for number in 1..=15 {
        calls.spawn(plant.clerk.call(number).timeout(Duration::from_secs(1)).into_future());
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    plant.device_link.open(&broker);
    for outcome in calls.join_all().await {
        assert!(matches!(outcome, Ok(_) | Err(Error::Timeout(_))), "{outcome:?}");
    }
}

/// Crashes the device, makes call 1, and starts another device that serves a new ledger.
async fn restart_device(broker: &Broker, clean_start: bool) -> (Plant, Ledger) {
    let mut plant = Plant::with(broker, |connect| connect.clean_start(clean_start)).await;
    plant.device_link.turn_away();
    plant.device_link.cut();
    reconnecting(&plant.device).await;
    let mut tap = broker.tap("ledger/command").await;
    tokio::spawn(plant.clerk.call(1).into_future());
    tap.next().await;

    let ledger = Ledger::default();
    plant.device = eager(broker.url(), "device").clean_start(clean_start).await.unwrap();
    plant.server = ledger.serve(&plant.device).await.unwrap();
    (plant, ledger)
}

async fn a_restarted_process_serves_what_was_sent_in_between() {
    let broker = Broker::start();
    let (plant, ledger) = restart_device(&broker, false).await;
    plant.clerk.call(3).await.unwrap();
    eventually(|| ledger.runs(1) == 1).await;
}

async fn a_restarted_process_starts_clean_by_default() {
    let broker = Broker::start();
    let (plant, ledger) = restart_device(&broker, true).await;
    plant.clerk.call(3).await.unwrap();
    assert_eq!((ledger.runs(1), ledger.runs(3)), (0, 1));
}

async fn two_clients_with_one_id_do_not_race() {
    let broker = Broker::start();
    let link = Proxy::start(&broker).await;
    let first = Connection::connect(link.url(), "twin").await.unwrap();
    let second = Connection::connect(link.url(), "twin").await.unwrap();
    let started = tokio::time::Instant::now();
    if let Ok(cause) = tokio::time::timeout(Duration::from_secs(3), first.closed()).await {
        assert_eq!(cause, TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER));
        assert!(second.state().is_connected());
    }
    // A broker that hangs up without a reason leaves them taking turns, ever more slowly.
    assert!(link.connections() as u64 <= 12 + 4 * started.elapsed().as_secs());
}
