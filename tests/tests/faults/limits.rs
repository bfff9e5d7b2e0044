//! Messages that are too large, too many, or more than the broker can bear.

use std::time::Duration;

use dtdl::protocol::Sender;
use dtdl::transport::{Message, TransportError};
use dtdl::{Error, Limits, Payload};
use dtdl_tests::{
    Broker, Clerk, Ledger, Mosquitto, needing_mosquitto, reconnecting, transport_error, trials,
};
use libtest_mimic::Trial;
use tokio::task::JoinSet;

use crate::plant::{Plant, eager};

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        large_payloads_pass,
        a_packet_over_our_limit_is_not_sent,
        packets_over_our_limit_do_not_block_later_ones,
        the_queue_is_bounded_while_offline,
        a_stalled_handler_holds_up_others_only_until_its_timeout,
    ];
    trials.extend(needing_mosquitto(trials![
        a_packet_over_the_announced_limit_is_not_sent,
        a_payload_over_an_unannounced_limit_is_refused,
        a_response_topic_that_the_broker_would_hang_up_on_is_not_used,
    ]));
    trials
}

fn request(number: u32, size: usize, response_topic: &str) -> Message {
    let mut message = Message::new("ledger/command", Clerk::payload(number, size).into_bytes());
    message.correlation_data = Some(u128::from(number).to_be_bytes().to_vec().into());
    message.response_topic = Some(response_topic.into());
    message.expiry = Some(3600);
    message
}

async fn assert_undisturbed(plant: &Plant) {
    plant.assert_runs_once(101).await;
    assert_eq!((plant.device_link.connections(), plant.panel_link.connections()), (1, 1));
}

async fn large_payloads_pass() {
    const SIZE: usize = 17 << 20;
    let broker = Broker::start();
    let limits = Limits::new().max_payload_size(SIZE);
    let plant = Plant::with(&broker, |connect| connect.limits(limits.clone())).await;
    assert_eq!(plant.clerk.call_padded(1, SIZE).await.unwrap().bytes().len(), SIZE);
}

async fn assert_too_large(plant: &Plant) {
    let error = transport_error(plant.clerk.call_padded(1, 5000).await);
    assert!(matches!(error, TransportError::TooLarge { size: 5000.., limit: 4096 }), "{error}");
    assert_undisturbed(plant).await;
}

async fn a_packet_over_our_limit_is_not_sent() {
    let broker = Broker::start();
    assert_too_large(&Plant::with(&broker, |connect| connect.max_packet_size(4096)).await).await;
}

async fn a_packet_over_the_announced_limit_is_not_sent() {
    let broker = Mosquitto::new().option("max_packet_size", "4096").start();
    assert_too_large(&Plant::start(&broker).await).await;
}

async fn packets_over_our_limit_do_not_block_later_ones() {
    let broker = Broker::start();
    let plant =
        Plant::with(&broker, |connect| connect.max_packet_size(4096).receive_maximum(2)).await;
    let mut peer = broker.raw_client().await;
    for number in 1..=5 {
        peer.publish(request(number, 5000, "replies")).await;
    }
    assert_undisturbed(&plant).await;
    assert_eq!(plant.ledger.runs(1), 0);
}

async fn a_payload_over_an_unannounced_limit_is_refused() {
    let broker = Mosquitto::new().option("message_size_limit", "4096").start();
    let plant = Plant::start(&broker).await;
    let error = transport_error(plant.clerk.call_padded(1, 5000).await);
    assert!(matches!(error, TransportError::PublishRefused(_)), "{error}");
    plant.assert_runs_once(3).await;
}

async fn a_response_topic_that_the_broker_would_hang_up_on_is_not_used() {
    let broker = Mosquitto::new().start();
    let plant = Plant::start(&broker).await;
    // Mosquitto passes this on as a property, but takes no topic of more than 200 levels.
    let too_deep = ["level"; 300].join("/");
    broker.raw_client().await.publish(request(1, 0, &too_deep)).await;
    assert_undisturbed(&plant).await;
}

async fn a_stalled_handler_holds_up_others_only_until_its_timeout() {
    let broker = Broker::start();
    let device = eager(broker.url(), "device").receive_maximum(1).await.unwrap();
    let clerk = Clerk::new(&broker.connect("panel").await);
    let ledger = Ledger::default();
    let _server = ledger.serve(&device).execution_timeout(Duration::from_secs(1)).await.unwrap();

    ledger.set_paused(true);
    let outcome = clerk.call(1).await;
    assert!(matches!(&outcome, Err(Error::Remote(error)) if error.status() == 408), "{outcome:?}");
    ledger.set_paused(false);
    clerk.call(2).await.unwrap();
}

async fn the_queue_is_bounded_while_offline() {
    let broker = Broker::start();
    let plant = Plant::with(&broker, |connect| connect.max_queued_bytes(100_000)).await;
    let mut tap = broker.tap("news").await;
    plant.panel_link.turn_away();
    plant.panel_link.cut();
    reconnecting(&plant.panel).await;

    let sender = Sender::new(&plant.panel, "news", &[]).unwrap();
    let mut sends: JoinSet<Result<(), Error>> = (0..10)
        .map(|_| sender.send(&[], Ok(Payload::new(vec![0; 30_000]))))
        .map(|send| send.expiry(Duration::from_mins(1)).into_future())
        .collect();
    for _ in 3..10 {
        let outcome = sends.join_next().await.unwrap().unwrap();
        assert_eq!(transport_error(outcome), TransportError::QueueFull);
    }

    plant.panel_link.open(&broker);
    for outcome in sends.join_all().await {
        outcome.unwrap();
        assert_eq!(tap.next().await.payload.len(), 30_000);
    }
}
