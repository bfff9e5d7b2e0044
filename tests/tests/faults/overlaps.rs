//! Subscriptions that match the same messages, and covers.

use dtdl::protocol::{Endpoint, Invoker, Reply};
use dtdl::transport::Message;
use dtdl::{Error, Payload, Receive, Serve};
use dtdl_tests::{Broker, Clerk, Ledger, trials};
use libtest_mimic::Trial;

use crate::news::{all, message, publish, read, read_rest, receive};

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_group_and_a_plain_receiver_each_get_each_message_once,
        a_foreign_sender_is_heard_once_whatever_its_correlation_data,
        a_second_receiver_does_not_repeat_retained_messages_to_the_first,
        a_receiver_beside_a_server_hears_each_request_once,
        routes_within_a_cover_work_and_outlive_its_handle,
        a_cover_keeps_requests_and_retained_messages_for_routes_that_come_late,
        a_group_runs_each_command_once_beside_a_cover_or_a_receiver,
    ]
}

async fn a_group_and_a_plain_receiver_each_get_each_message_once() {
    let broker = Broker::start();
    let (first, second) = (broker.connect("first").await, broker.connect("second").await);
    let mut plain = receive(&first).await.unwrap();
    let mut one = receive(&first).service_group("g").await.unwrap();
    let mut other = receive(&second).service_group("g").await.unwrap();
    publish(&broker.connect("sender").await, 0..100).await;

    assert_eq!(read(&mut plain, 100).await, all(0..100));
    let mut shared = [read_rest(&mut one).await, read_rest(&mut other).await].concat();
    shared.sort_unstable();
    assert_eq!(shared, all(0..100));
    assert!(read_rest(&mut plain).await.is_empty());
}

async fn a_foreign_sender_is_heard_once_whatever_its_correlation_data() {
    let broker = Broker::start();
    let panel = broker.connect("panel").await;
    let mut receivers =
        [receive(&panel).await.unwrap(), receive(&panel).sender("x").await.unwrap()];
    let mut foreigner = broker.raw_client().await;
    for correlation in [None, Some("always the same")] {
        for _ in 0..10 {
            let mut message = Message::new("news/x", "7");
            message.correlation_data = correlation.map(Into::into);
            foreigner.publish(message).await;
        }
    }
    for receiver in &mut receivers {
        assert_eq!(read(receiver, 20).await, [7; 20]);
        assert!(read_rest(receiver).await.is_empty());
    }
}

async fn a_second_receiver_does_not_repeat_retained_messages_to_the_first() {
    let broker = Broker::start();
    let panel = broker.connect("panel").await;
    message(&panel, 1).retain().await.unwrap();
    let mut receivers = [receive(&panel).await.unwrap(), receive(&panel).await.unwrap()];
    for receiver in &mut receivers {
        assert_eq!(read(receiver, 1).await, [1]);
    }
    publish(&panel, 2..3).await;
    for receiver in &mut receivers {
        assert_eq!(read(receiver, 1).await, [2]);
    }
}

async fn a_receiver_beside_a_server_hears_each_request_once() {
    let broker = Broker::start();
    let device = broker.connect("device").await;
    let mut receiver = receive(&device).await.unwrap();
    let echo = Endpoint::new(&[], |_, request| Box::pin(async { Ok(Reply::new(request)) }));
    let _server = Serve::new(&device, "news/x", None, &[]).endpoint(echo).await.unwrap();
    let invoker = Invoker::new(&device, "news/x", None, &[]).unwrap();
    invoker.call_raw(&[], Payload::text("5")).await.unwrap();
    assert_eq!(read(&mut receiver, 1).await, [5]);
    assert!(read_rest(&mut receiver).await.is_empty());
}

async fn routes_within_a_cover_work_and_outlive_its_handle() {
    let broker = Broker::start();
    let (device, ledger) = (broker.connect("device").await, Ledger::default());
    let mut earlier = receive(&device).await.unwrap();
    let cover = device.cover("#").await.unwrap();
    let _server = ledger.serve(&device).await.unwrap();
    let mut later = receive(&device).await.unwrap();
    drop(cover);

    Clerk::new(&device).call(1).await.unwrap();
    publish(&device, 0..5).await;
    for receiver in [&mut earlier, &mut later] {
        assert_eq!(read(receiver, 5).await, all(0..5));
        assert!(read_rest(receiver).await.is_empty());
    }
    assert!(matches!(device.cover("a/#/b").await, Err(Error::Config(_))));
}

async fn a_cover_keeps_requests_and_retained_messages_for_routes_that_come_late() {
    let broker = Broker::start();
    let (device, panel) = (broker.connect("device").await, broker.connect("panel").await);
    message(&panel, 1).retain().await.unwrap();
    let _covers = (device.cover("news/+").await.unwrap(), device.cover("ledger/+").await.unwrap());
    let mut witness = receive(&device).sender("device").await.unwrap();
    let mut tap = broker.tap("ledger/command").await;
    let early = tokio::spawn(Clerk::new(&panel).call(1).into_future());
    tap.next().await;
    message(&panel, 2).retain().await.unwrap();
    publish(&device, 0..1).await;
    read(&mut witness, 1).await;

    let _server = Ledger::default().serve(&device).await.unwrap();
    early.await.unwrap().unwrap();
    assert_eq!(read(&mut receive(&device).await.unwrap(), 1).await, [2]);
}

async fn a_group_runs_each_command_once_beside_a_cover_or_a_receiver() {
    let (broker, ledger) = (Broker::start(), Ledger::default());
    let (first, second) = (broker.connect("first").await, broker.connect("second").await);
    let _cover = first.cover("ledger/#").await.unwrap();
    let audit = Receive::new(&second, "ledger/{action}", None, &[], |_, _| Ok(0));
    let mut audit = audit.endpoint(&[]).await.unwrap();
    let _one = ledger.serve(&first).service_group("g").await.unwrap();
    let _other = ledger.serve(&second).service_group("g").await.unwrap();

    let clerk = Clerk::new(&broker.connect("panel").await);
    for number in 0..20 {
        clerk.call(number).await.unwrap();
    }
    read(&mut audit, 20).await;
    assert!(read_rest(&mut audit).await.is_empty());
    assert_eq!((0..20).map(|number| ledger.runs(number)).collect::<Vec<_>>(), [1; 20]);
}
