//! Slow work in a small window.

use std::time::Duration;

use dtdl::protocol::{Endpoint, Invoker, Reply};
use dtdl::{Fault, Limits, Payload, Serve};
use dtdl_tests::{Broker, Clerk, Ledger, eventually, soon, trials};
use libtest_mimic::Trial;
use tokio::task::JoinSet;

use crate::news::{publish, read, receive};
use crate::plant::eager;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_slow_command_does_not_stop_other_calls,
        a_burst_beyond_the_limit_waits_and_is_not_refused,
        handlers_that_call_out_all_finish,
        a_reader_that_calls_out_gets_its_answers,
    ]
}

fn echo(connection: &dtdl::Connection) -> Serve {
    let echo = Endpoint::new(&[], |_, request| Box::pin(async { Ok(Reply::new(request)) }));
    Serve::new(connection, "echo", None, &[]).endpoint(echo.repeatable())
}

fn call(connection: &dtdl::Connection, topic: &str) -> dtdl::Call<Payload> {
    let invoker = Invoker::new(connection, topic, None, &[]).unwrap();
    invoker.call_raw(&[], Payload::default()).timeout(Duration::from_secs(30))
}

async fn a_slow_command_does_not_stop_other_calls() {
    for (clean_start, window) in [(true, 16), (false, 16), (true, 1), (false, 1)] {
        let broker = Broker::start();
        let device = eager(broker.url(), "device").clean_start(clean_start);
        let device = device.receive_maximum(window).await.unwrap();
        let (panel, ledger) = (broker.connect("panel").await, Ledger::default());
        let slow = ledger.serve(&device).execution_timeout(Duration::from_mins(5));
        let _servers = (slow.await.unwrap(), echo(&device).await.unwrap());

        ledger.set_paused(true);
        let command = tokio::spawn(Clerk::new(&panel).call(1).into_future());
        eventually(|| ledger.runs(1) == 1).await;
        for _ in 0..100 {
            call(&panel, "echo").await.unwrap();
        }
        ledger.set_paused(false);
        command.await.unwrap().unwrap();
    }
}

async fn a_burst_beyond_the_limit_waits_and_is_not_refused() {
    let broker = Broker::start();
    let device = eager(broker.url(), "device").limits(Limits::new().max_requests_in_flight(8));
    let device = device.receive_maximum(16).await.unwrap();
    let (clerk, ledger) = (Clerk::new(&broker.connect("panel").await), Ledger::default());
    let _server = ledger.serve(&device).await.unwrap();

    ledger.set_paused(true);
    let numbers = || (1..400).step_by(2);
    let calls: JoinSet<_> = numbers().map(|number| clerk.call(number).into_future()).collect();
    let started = || numbers().map(|number| ledger.runs(number)).sum::<u32>();
    eventually(|| started() == 8).await;
    tokio::time::sleep(Duration::from_millis(300)).await;
    assert_eq!(started(), 8);
    ledger.set_paused(false);
    assert!(calls.join_all().await.iter().all(Result::is_ok));
    assert_eq!(started(), 200);
}

async fn handlers_that_call_out_all_finish() {
    for (clean_start, in_flight) in [(true, 1024), (false, 1024), (true, 3), (false, 3)] {
        let broker = Broker::start();
        let gateway = eager(broker.url(), "gateway").clean_start(clean_start).receive_maximum(32);
        let gateway =
            gateway.limits(Limits::new().max_requests_in_flight(in_flight)).await.unwrap();
        let own = gateway.clone();
        let relay = Endpoint::new(&[], move |_, _| {
            let answer = call(&own, "echo");
            Box::pin(async { answer.await.map(Reply::new).map_err(Fault::other) })
        });
        let _relay = Serve::new(&gateway, "relay", None, &[]).endpoint(relay).await.unwrap();
        let _echo = echo(&broker.connect("device").await).await.unwrap();

        let panel = broker.connect("panel").await;
        let calls: JoinSet<_> = (0..80).map(|_| call(&panel, "relay").into_future()).collect();
        for outcome in soon(calls.join_all()).await {
            outcome.unwrap();
        }
    }
}

async fn a_reader_that_calls_out_gets_its_answers() {
    let broker = Broker::start();
    let archive =
        eager(broker.url(), "archive").clean_start(false).receive_maximum(8).await.unwrap();
    let mut receiver = receive(&archive).await.unwrap();
    let device = broker.connect("device").await;
    let _echo = echo(&device).await.unwrap();
    publish(&device, 0..50).await;
    for number in 0..50 {
        assert_eq!(read(&mut receiver, 1).await, [number]);
        call(&archive, "echo").await.unwrap();
    }
}
