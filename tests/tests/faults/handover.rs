//! What one process leaves to the next in a lasting session.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use dtdl::{Connection, Server};
use dtdl_tests::{Broker, Clerk, Ledger, Proxy, eventually, reconnecting, soon, trials};
use libtest_mimic::Trial;
use tokio::task::JoinSet;

use crate::news::{all, publish, read, read_rest, receive};
use crate::plant::eager;

/// Makes this program a device for the broker at that URL.
pub(crate) const DEVICE_FOR: &str = "DTDL_TEST_DEVICE_FOR";

/// The call that the device's first process never finishes.
const ENDLESS: u32 = 1;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        answered_calls_do_not_run_again_after_a_kill,
        answered_calls_do_not_run_again_after_closing_even_behind_unread_telemetry,
        a_lone_interrupted_request_runs_again,
        requests_that_had_not_started_on_closing_run_in_the_next_process,
        a_draining_member_of_a_group_loses_no_call,
        draining_finishes_what_runs_and_leaves_the_rest_to_the_next_process,
        a_panicking_consumer_leaves_everything_to_the_next_process,
        a_panicking_consumer_leaves_everything_to_the_next_receiver,
        a_panicking_consumer_within_a_cover_loses_nothing,
        what_is_unread_is_left_to_the_next_process,
        a_lost_session_keeps_what_had_arrived,
    ]
}

async fn lasting(url: String) -> Connection {
    eager(url, "device").clean_start(false).receive_maximum(16).await.unwrap()
}

async fn start(url: String, ledger: &Ledger) -> (Connection, Server) {
    let device = lasting(url).await;
    let server = ledger.serve(&device).execution_timeout(Duration::from_mins(1)).await.unwrap();
    (device, server)
}

#[tokio::main]
pub(crate) async fn be_a_device(url: String) {
    let ledger = Ledger::default();
    ledger.stall(ENDLESS);
    let _running = start(url, &ledger).await;
    println!("serving");
    eventually(|| ledger.runs(ENDLESS) == 1).await;
    println!("stalled");
    tokio::time::sleep(Duration::from_mins(1)).await;
}

/// Kills a device process that has answered `calls` while another is running, and starts the next.
async fn kill_after(calls: &[u32]) -> Ledger {
    let broker = Broker::start();
    let mut process = Command::new(std::env::current_exe().unwrap());
    let mut process = process.env(DEVICE_FOR, broker.url()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
    let mut next_line = || tokio::task::block_in_place(|| lines.next().unwrap().unwrap());
    assert_eq!(next_line(), "serving");
    let clerk = Clerk::new(&broker.connect("panel").await);
    tokio::spawn(clerk.call(ENDLESS).into_future());
    assert_eq!(next_line(), "stalled");
    for &number in calls {
        clerk.call(number).await.unwrap();
    }
    process.kill().unwrap();
    process.wait().unwrap();

    let ledger = Ledger::default();
    let _next = start(broker.url(), &ledger).await;
    clerk.call(99).await.unwrap();
    ledger
}

async fn answered_calls_do_not_run_again_after_a_kill() {
    let calls = [2, 3, 4, 5, 6];
    let next = kill_after(&calls).await;
    assert_eq!(calls.map(|number| next.runs(number)), [0; 5]);
}

async fn a_lone_interrupted_request_runs_again() {
    let next = kill_after(&[]).await;
    eventually(|| next.runs(ENDLESS) == 1).await;
}

async fn answered_calls_do_not_run_again_after_closing_even_behind_unread_telemetry() {
    for unread in [0, 3] {
        let (broker, ledger) = (Broker::start(), Ledger::default());
        let (device, _server) = start(broker.url(), &ledger).await;
        let _receiver = receive(&device).manual_ack().await.unwrap();
        let panel = broker.connect("panel").await;
        let clerk = Clerk::new(&panel);
        publish(&panel, 0..unread).await;
        ledger.stall(ENDLESS);
        let interrupted = tokio::spawn(clerk.call(ENDLESS).into_future());
        eventually(|| ledger.runs(ENDLESS) == 1).await;
        for number in 2..7 {
            clerk.call(number).await.unwrap();
        }
        device.close().await.unwrap();

        let next = Ledger::default();
        let (device, _server) = start(broker.url(), &next).await;
        assert_eq!(
            read(&mut receive(&device).await.unwrap(), unread as usize).await,
            all(0..unread)
        );
        clerk.call(99).await.unwrap();
        if unread > 0 {
            // It never gave way, and its caller still wants it.
            interrupted.await.unwrap().unwrap();
        }
        assert!((2..7).all(|number| next.runs(number) == 0));
    }
}

async fn draining_finishes_what_runs_and_leaves_the_rest_to_the_next_process() {
    for clean_start in [false, true] {
        let (broker, ledger) = (Broker::start(), Ledger::default());
        let connect = || eager(broker.url(), "device").clean_start(clean_start);
        let device = connect().await.unwrap();
        let server = ledger.serve(&device).await.unwrap();
        let clerk = Clerk::new(&broker.connect("panel").await);
        ledger.set_paused(true);
        let running = tokio::spawn(clerk.call(1).into_future());
        eventually(|| ledger.runs(1) == 1).await;

        let mut drain = Box::pin(device.drain());
        assert!(tokio::time::timeout(Duration::ZERO, &mut drain).await.is_err());
        let mut tap = broker.tap("ledger/command").await;
        let late = tokio::spawn(clerk.call(3).into_future());
        tap.next().await;
        drop(tap);
        tokio::time::sleep(Duration::from_millis(50)).await;
        ledger.set_paused(false);
        soon(drain).await.unwrap();
        drop(server);
        running.await.unwrap().unwrap();

        let next = Ledger::default();
        let _server = next.serve(&connect().await.unwrap()).await.unwrap();
        // The embedded broker never says that nobody is subscribed.
        if !clean_start || broker.says_when_nobody_is_subscribed() {
            late.await.unwrap().unwrap();
            assert_eq!(next.runs(3), 1);
        }
        assert_eq!((ledger.runs(3), next.runs(1)), (0, 0));
    }
}

async fn requests_that_had_not_started_on_closing_run_in_the_next_process() {
    let (broker, ledger) = (Broker::start(), Ledger::default());
    let device = lasting(broker.url()).await;
    let _server = ledger.serve(&device).concurrency(1).await.unwrap();
    let clerk = Clerk::new(&broker.connect("panel").await);
    ledger.stall(ENDLESS);
    tokio::spawn(clerk.call(ENDLESS).into_future());
    eventually(|| ledger.runs(ENDLESS) == 1).await;
    let calls: JoinSet<_> = (2..12).map(|number| clerk.call(number).into_future()).collect();
    // Long enough for all but the last to give way.
    tokio::time::sleep(Duration::from_millis(300)).await;
    device.close().await.unwrap();

    let next = Ledger::default();
    let _next = start(broker.url(), &next).await;
    assert!(calls.join_all().await.iter().all(Result::is_ok));
    assert!((2..12).all(|number| (ledger.runs(number), next.runs(number)) == (0, 1)));
}

async fn a_draining_member_of_a_group_loses_no_call() {
    let (broker, ledger) = (Broker::start(), Ledger::default());
    let (leaving, staying) = (broker.connect("leaving").await, broker.connect("staying").await);
    let _leaving = ledger.serve(&leaving).service_group("g").await.unwrap();
    let _staying = ledger.serve(&staying).service_group("g").await.unwrap();
    let clerk = Clerk::new(&broker.connect("panel").await);
    let calls: JoinSet<_> = (0..600).map(|number| clerk.call(number).into_future()).collect();
    eventually(|| ledger.runs(0) == 1).await;
    leaving.drain().await.unwrap();
    assert!(calls.join_all().await.iter().all(Result::is_ok));
    assert!((0..600).all(|number| ledger.runs(number) == 1));
}

/// Has a task panic over the first of 110 messages.
async fn panic_over_a_message(broker: &Broker) -> Connection {
    let device = lasting(broker.url()).await;
    let mut receiver = receive(&device).manual_ack().await.unwrap();
    let sender = broker.connect("sender").await;
    publish(&sender, 0..100).await;
    let consumer = tokio::spawn(async move {
        let _message = receiver.recv().await;
        std::panic::resume_unwind(Box::new("quietly"));
    });
    assert!(consumer.await.unwrap_err().is_panic());
    publish(&sender, 100..110).await;
    device
}

async fn a_panicking_consumer_leaves_everything_to_the_next_process() {
    let broker = Broker::start();
    panic_over_a_message(&broker).await.close().await.unwrap();
    let mut receiver = receive(&lasting(broker.url()).await).manual_ack().await.unwrap();
    assert_eq!(read(&mut receiver, 110).await, all(0..110));
}

async fn a_panicking_consumer_leaves_everything_to_the_next_receiver() {
    let broker = Broker::start();
    let mut receiver = receive(&panic_over_a_message(&broker).await).manual_ack().await.unwrap();
    assert_eq!(read(&mut receiver, 110).await, all(0..110));
}

async fn a_panicking_consumer_within_a_cover_loses_nothing() {
    let broker = Broker::start();
    let (device, sender) = (lasting(broker.url()).await, broker.connect("sender").await);
    let _cover = device.cover("news/#").await.unwrap();
    let mut witness = receive(&device).sender("device").await.unwrap();
    let receiver = receive(&device).sender("sender").await.unwrap();
    let consumer = tokio::spawn(async move {
        let _receiver = receiver;
        std::panic::resume_unwind(Box::new("quietly"));
    });
    assert!(consumer.await.unwrap_err().is_panic());
    publish(&sender, 0..10).await;
    publish(&device, 0..1).await;
    read(&mut witness, 1).await;
    device.close().await.unwrap();

    let device = lasting(broker.url()).await;
    let _cover = device.cover("news/#").await.unwrap();
    assert_eq!(read(&mut receive(&device).sender("sender").await.unwrap(), 10).await, all(0..10));
}

async fn what_is_unread_is_left_to_the_next_process() {
    let broker = Broker::start();
    let device = lasting(broker.url()).await;
    let mut receiver = receive(&device).await.unwrap();
    publish(&broker.connect("sender").await, 0..50).await;
    assert_eq!(read(&mut receiver, 10).await, all(0..10));
    device.close().await.unwrap();

    // This one never starts a receiver.
    let idle = lasting(broker.url()).await;
    tokio::time::sleep(Duration::from_millis(200)).await;
    idle.close().await.unwrap();

    let mut receiver = receive(&lasting(broker.url()).await).await.unwrap();
    assert_eq!(read(&mut receiver, 40).await, all(10..50));
}

async fn a_lost_session_keeps_what_had_arrived() {
    let broker = Broker::start();
    let link = Proxy::start(&broker).await;
    let device = eager(link.url(), "device").await.unwrap();
    let mut receiver = receive(&device).capacity(10).await.unwrap();
    let mut witness = receive(&device).await.unwrap();
    publish(&broker.connect("sender").await, 0..50).await;
    read(&mut witness, 50).await;

    // First the session resumes, and the broker sends 40 again. Then it is lost.
    link.cut();
    read(&mut witness, 40).await;
    link.turn_away();
    drop(broker);
    reconnecting(&device).await;
    let broker = Broker::start();
    link.open(&broker);
    publish(&device, 50..51).await;
    assert_eq!(read(&mut receiver, 51).await, all(0..51));
    assert!(read_rest(&mut receiver).await.is_empty());
}
