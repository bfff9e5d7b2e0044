//! Sending and receiving telemetry.

use dtdl::protocol::Sender;
use dtdl::transport::{InProcess, Message, QoS};
use dtdl::{CloudEvent, Connection, Error, Limits, Publish, Receive, Receiver};
use dtdl_tests::{Answer, Operation};

use crate::support::*;

const PATTERN: &str = "{senderId}/{telemetryName}";

/// Yields the endpoint's index and the body, as in `0:body`.
pub(crate) fn receive(connection: &Connection) -> Receive<String> {
    let receive = Receive::new(connection, PATTERN, Some(JSON), &[], |endpoint, payload| {
        Ok(format!("{endpoint}:{}", String::from_utf8_lossy(payload.bytes())))
    });
    (receive.endpoint(&[("telemetryName", "heat")])).endpoint(&[("telemetryName", "door")])
}

pub(crate) fn reading(body: &str) -> Message {
    Message::new("oven/heat", body.to_owned())
}

fn send(connection: &Connection, name: &str, body: &str) -> Publish {
    let sender = Sender::new(connection, PATTERN, &[]).unwrap();
    sender.send(&[("telemetryName", name)], Ok(json(body)))
}

/// The values that have arrived and are unread.
pub(crate) async fn drain(receiver: &mut Receiver<String>) -> Vec<String> {
    let mut values = Vec::new();
    while let Ok(Some(message)) = tokio::time::timeout(seconds(1), receiver.recv()).await {
        values.push(message.into_value());
    }
    values
}

#[tokio::test(start_paused = true)]
async fn options_reach_the_wire() {
    let (connection, script) = scripted();
    let send = || send(&connection, "heat", "1");
    send().await.unwrap();
    let usual = script.next_publish().await;
    assert_eq!((&*usual.topic, usual.expiry), ("me/heat", Some(10)));
    assert_eq!((usual.qos, usual.retain), (QoS::AtLeastOnce, false));
    assert_eq!(header_names(&usual), ["__protVer", "__srcId", "__ts"]);

    send().at_most_once().retain().expiry(seconds(90)).namespace("n").await.unwrap();
    let cheap = script.next_publish().await;
    assert_eq!((&*cheap.topic, cheap.expiry), ("n/me/heat", Some(90)));
    assert_eq!((cheap.qos, cheap.retain), (QoS::AtMostOnce, true));

    let event = CloudEvent::new("urn:oven").with_time("2031-04-09T07:05:00.9Z".parse().unwrap());
    send().persist().never_expire().cloud_event(event).await.unwrap();
    let lasting = script.next_publish().await;
    assert_eq!((lasting.retain, lasting.expiry), (true, None));
    assert_eq!(lasting.user_property("aio-persistence"), Some("true"));
    assert_eq!(lasting.user_property("time"), Some("2031-04-09T07:05:00Z"));

    script.answer(Operation::Publish, Answer::Silence);
    assert_eq!(send().timeout(seconds(2)).await, Err(Error::Timeout(seconds(2))));
}

#[tokio::test(start_paused = true)]
async fn a_message_tells_where_it_came_from() {
    let broker = InProcess::new();
    let oven = broker.connect("oven");
    send(&oven, "door", "open").retain().metadata("shift", "night").await.unwrap();
    let mut receiver = receive(&broker.connect("panel")).await.unwrap();
    let message = receiver.recv().await.unwrap();
    assert_eq!((message.value().as_str(), message.sender_id()), ("1:open", Some("oven")));
    assert_eq!(message.token("telemetryName"), Some("door"));
    assert_eq!(message.metadata().iter().collect::<Vec<_>>(), [("shift", "night")]);
    assert!(message.is_retained() && message.timestamp().is_some());
}

#[tokio::test(start_paused = true)]
async fn receivers_on_one_connection_each_get_their_messages_once() {
    let broker = InProcess::new();
    let panel = broker.connect("panel");
    let mut all = receive(&panel).await.unwrap();
    let mut one = receive(&panel).sender("a").await.unwrap();
    drop(receive(&panel).await.unwrap());
    for id in ["a", "b", "a"] {
        send(&broker.connect(id), "heat", id).await.unwrap();
    }
    assert_eq!(drain(&mut all).await, ["0:a", "0:b", "0:a"]);
    assert_eq!(drain(&mut one).await, ["0:a", "0:a"]);
}

#[tokio::test(start_paused = true)]
async fn a_copy_for_each_overlapping_subscription_counts_once() {
    let (connection, script) = scripted();
    let mut all = receive(&connection).await.unwrap();
    let _one = receive(&connection).sender("oven").await.unwrap();
    for id in [1, 1, 2, 2] {
        script.deliver(with(reading("x"), |copy| {
            copy.correlation_data = Some(vec![id].into());
        }));
    }
    assert_eq!(drain(&mut all).await.len(), 2);
    assert_eq!(script.record().acknowledged.len(), 4);
}

#[tokio::test(start_paused = true)]
async fn a_slow_receiver_withholds_acknowledgements_and_sheds_qos_0() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).capacity(2).await.unwrap();
    for body in ["a", "b", "c", "d"] {
        script.deliver(reading(body));
    }
    script.deliver(with(reading("e"), |message| message.qos = QoS::AtMostOnce));
    assert_eq!(script.record().acknowledged, [1, 2]);
    receiver.recv().await.unwrap();
    assert_eq!(script.record().acknowledged, [1, 2, 3]);
    assert_eq!(drain(&mut receiver).await, ["0:b", "0:c", "0:d"]);
    assert_eq!(script.record().acknowledged, [1, 2, 3, 4]);
}

#[tokio::test(start_paused = true)]
async fn reconnecting_does_not_pile_up_redeliveries() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).capacity(1).await.unwrap();
    script.deliver(reading("acknowledged"));
    for _ in 0..5 {
        script.reconnect();
        script.deliver(reading("waiting"));
    }
    assert_eq!(drain(&mut receiver).await, ["0:acknowledged", "0:waiting"]);
}

#[tokio::test(start_paused = true)]
async fn manual_acknowledgements_leave_in_arrival_order() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).manual_ack().await.unwrap();
    let mut next = async || {
        script.deliver(reading("x"));
        receiver.recv().await.unwrap()
    };
    let (first, second, stale) = (next().await, next().await, next().await);
    second.ack();
    assert!(script.record().acknowledged.is_empty());
    first.ack();
    assert_eq!(script.record().acknowledged, [1, 2]);

    script.reconnect();
    let fresh = next().await;
    stale.ack();
    assert_eq!(script.record().acknowledged, [1, 2]);
    drop(fresh);
    assert_eq!(script.record().acknowledged, [1, 2, 4]);
}

#[tokio::test(start_paused = true)]
async fn invalid_messages_are_skipped_but_drifting_ones_are_not() {
    let (connection, script) = scripted_with(Limits::new().max_payload_size(8));
    let mut receiver = receive(&connection).await.unwrap();
    script.deliver(reading("far too long"));
    script.deliver(with_header(reading("garbled"), "__ts", "noon"));
    script.deliver(with_header(reading("ahead"), "__ts", &timestamp(seconds(3600), 0)));
    assert_eq!(drain(&mut receiver).await, ["0:ahead"]);
    assert_eq!(script.record().acknowledged, [1, 2, 3]);
}

#[tokio::test(start_paused = true)]
async fn a_closed_receiver_yields_what_it_has_and_ends() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).service_group("g").await.unwrap();
    script.deliver(reading("last"));
    receiver.close().await.unwrap();
    assert_eq!(script.record().unsubscribed, ["$share/g/+/heat", "$share/g/+/door"]);
    assert_eq!(receiver.recv().await.unwrap().value(), "0:last");
    assert!(receiver.recv().await.is_none());
}

#[tokio::test(start_paused = true)]
async fn a_message_tells_whether_it_is_a_redelivery() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).await.unwrap();
    for duplicate in [false, true] {
        let mut message = reading("1");
        message.duplicate = duplicate;
        script.deliver(message);
        assert_eq!(receiver.recv().await.unwrap().is_duplicate(), duplicate);
    }
}

#[tokio::test(start_paused = true)]
async fn without_identifiers_copies_are_told_by_their_content() {
    let (connection, script) = scripted();
    let mut all = receive(&connection).await.unwrap();
    let mut one = receive(&connection).sender("oven").await.unwrap();
    // One copy for each subscription, then one for both with the same correlation data throughout.
    for body in ["a", "a", "a", "a", "b", "b"] {
        script.deliver(reading(body));
    }
    for body in ["c", "d", "e"] {
        script.deliver(with(reading(body), |message| message.correlation_data = Some("x".into())));
    }
    for receiver in [&mut all, &mut one] {
        assert_eq!(drain(receiver).await, ["0:a", "0:a", "0:b", "0:c", "0:d", "0:e"]);
    }
}

#[tokio::test(start_paused = true)]
async fn without_identifiers_a_group_gets_only_the_second_copies() {
    let (connection, script) = scripted();
    let mut plain = receive(&connection).await.unwrap();
    let mut member = receive(&connection).service_group("g").await.unwrap();
    for body in ["a", "b", "b", "c"] {
        script.deliver(reading(body));
    }
    assert_eq!(drain(&mut plain).await, ["0:a", "0:b", "0:c"]);
    assert_eq!(drain(&mut member).await, ["0:b"]);
}

#[tokio::test(start_paused = true)]
async fn what_was_queued_waits_for_a_late_receiver_within_a_bound() {
    for (limits, kept) in [(Limits::new(), 1100), (Limits::new().backlog_size(0), 1024)] {
        let script = dtdl_tests::Script::default();
        let connection = Connection::with_limits(script.transport("me", true), limits);
        for number in 0..1100 {
            script.deliver(reading(&number.to_string()));
        }
        tokio::time::sleep(seconds(3600)).await;
        assert_eq!(script.record().acknowledged.len(), 1100 - kept);
        let values = drain(&mut receive(&connection).await.unwrap()).await;
        assert_eq!((values.len(), values.last().unwrap().as_str()), (kept, "0:1099"));
    }
}

#[tokio::test(start_paused = true)]
async fn requests_that_have_expired_within_a_cover_push_nothing_out() {
    let script = dtdl_tests::Script::default();
    let limits = Limits::new().backlog_size(100_000);
    let connection = Connection::with_limits(script.transport("me", false), limits);
    let _cover = connection.cover("#").await.unwrap();
    let mut retained = reading("kept");
    retained.retain = true;
    script.deliver(retained);
    for _ in 0..2000 {
        let mut request = Message::new("another/gateway", "");
        (request.response_topic, request.expiry) = (Some("reply".into()), Some(1));
        script.deliver(request);
        tokio::time::sleep(seconds(1)).await;
    }
    assert_eq!(drain(&mut receive(&connection).await.unwrap()).await, ["0:kept"]);
}

#[tokio::test(start_paused = true)]
async fn a_broker_that_overruns_the_window_costs_no_message() {
    let script = dtdl_tests::Script::default();
    let limits = Limits::new().backlog_size(1000);
    let connection = Connection::with_limits(script.transport("me", false), limits);
    let mut receiver = receive(&connection).capacity(10).await.unwrap();
    for _ in 0..2000 {
        script.deliver(reading("1"));
    }
    assert_eq!(drain(&mut receiver).await.len(), 2000);
}

#[tokio::test(start_paused = true)]
async fn a_message_that_a_worker_panicked_over_comes_again() {
    let (connection, script) = scripted();
    let mut receiver = receive(&connection).manual_ack().await.unwrap();
    script.deliver(reading("x"));
    let message = receiver.recv().await;
    let worker = tokio::spawn(async move {
        let _held = message;
        std::panic::resume_unwind(Box::new("quietly"));
    });
    assert!(worker.await.unwrap_err().is_panic());
    let again = receiver.recv().await.unwrap();
    assert!(again.is_duplicate() && script.record().acknowledged.is_empty());
    again.ack();
    assert_eq!(script.record().acknowledged, [1]);
}
