//! What a server publishes, and when.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use dtdl::transport::Message;
use dtdl::{Connection, Error, RemoteErrorKind, Revision};
use dtdl_tests::{Answer, Broker, Operation, Script, settle, soon};
use tokio::time::sleep;

use crate::support::*;

fn revision(message: &Message) -> Revision {
    message.user_property("dtdl-revision").unwrap().parse().unwrap()
}

/// A publishing well on a scripted transport, whose first values have been taken.
async fn scripted() -> (Script, well::Store, dtdl::Server) {
    let (script, store) = (Script::default(), well::Store::default());
    let device = Connection::new(script.transport("w", false));
    let server = well::maintain(&device, store.clone()).namespace("n").token("site", "north");
    let server = server.publish_changes().await.unwrap();
    assert_eq!(script.record().published.len(), 2);
    script.next_publish().await;
    script.next_publish().await;
    (script, store, server)
}

#[tokio::test(start_paused = true)]
async fn a_change_is_a_read_response_on_a_topic_of_its_own() {
    let (script, store, _server) = scripted().await;
    store.update(|it| it.level = 3);
    let change = script.next_publish().await;
    assert_eq!(
        (&*change.topic, &*change.payload),
        ("n/wells/north/w/_/level/changed", &br#"{"level":3}"#[..])
    );
    assert_eq!(change.content_type.as_deref(), Some("application/json"));
    assert_eq!((change.user_property("__stat"), change.retain), (Some("200"), false));

    store.update(|it| it.level = 3);
    store.set(|it| &mut it.level, 4);
    assert!(revision(&script.next_publish().await) > revision(&change));
    sleep(Duration::from_hours(1)).await;
    assert_eq!(script.record().published.len(), 4);
}

#[tokio::test(start_paused = true)]
async fn changes_faster_than_the_link_are_coalesced() {
    let (script, store, _server) = scripted().await;
    script.answer(Operation::Publish, Answer::Silence);
    for level in 1..=1000 {
        store.set(|it| &mut it.level, level);
        settle().await;
    }
    script.confirm_all();
    settle().await;
    let sent: Vec<_> = script.record().published[2..].iter().map(|it| it.payload.clone()).collect();
    assert_eq!(sent, [r#"{"level":1}"#, r#"{"level":1000}"#]);
}

#[tokio::test(start_paused = true)]
async fn a_change_that_expired_unsent_is_published_again() {
    let (script, store, _server) = scripted().await;
    script.answer(Operation::Publish, Answer::Fail(dtdl::transport::TransportError::Expired));
    store.set(|it| &mut it.level, 1);
    assert_eq!(script.next_publish().await.payload, script.next_publish().await.payload);
}

#[tokio::test(start_paused = true)]
async fn a_server_that_is_not_asked_to_adds_nothing_to_the_wire() {
    let (device, panel) = pair();
    let _server = serve_well(&device, "north", "w").await.unwrap();
    let response =
        well::Consumer::new(&panel, "north", "w").unwrap().read_level().with_response().await;
    assert!(response.unwrap().metadata().is_empty());

    let script = Script::default();
    let server =
        serve_well(&Connection::new(script.transport("w", false)), "north", "w").await.unwrap();
    assert!(matches!(server.sample().await, Err(Error::Config(_))));
    sleep(Duration::from_hours(1)).await;
    assert!(script.record().published.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_token_without_a_value_is_named() {
    let server = well::maintain(&pair().0, well::Store::default()).publish_changes().await;
    assert!(matches!(server, Err(Error::Config(error)) if error.setting() == "{ex:site}"));
}

#[tokio::test(start_paused = true)]
async fn hardware_is_sampled_on_a_timer_on_demand_and_after_a_write() {
    let ((device, panel), probe) = (pair(), Arc::new(Probe::default()));
    let server = well::maintain(&device, Arc::clone(&probe)).token("site", "north");
    let server = server.sample_every(Duration::from_secs(20)).await.unwrap();
    let well = well::Consumer::new(&panel, "north", "device").unwrap();
    let mut level = well.watch_level().poll_every(NEVER).await.unwrap();
    assert_eq!(next(&mut level).await, Ok(0));

    let start = tokio::time::Instant::now();
    probe.level.store(1, Ordering::SeqCst);
    server.sample();
    assert_eq!(next(&mut level).await, Ok(1));
    well.write_target(2).await.unwrap();
    assert_eq!((next(&mut level).await, start.elapsed().as_secs()), (Ok(2), 0));
    probe.level.store(3, Ordering::SeqCst);
    assert_eq!((next(&mut level).await, start.elapsed().as_secs()), (Ok(3), 20));

    for failure in [-1, -2] {
        probe.level.store(failure, Ordering::SeqCst);
        server.sample().await.unwrap();
        assert_eq!(refusal(next(&mut level).await), (500, RemoteErrorKind::Handler));
    }
    probe.level.store(3, Ordering::SeqCst);
    assert_eq!(next(&mut level).await, Ok(3));

    server.shutdown().await.unwrap();
    let reads = probe.reads.load(Ordering::SeqCst);
    sleep(Duration::from_mins(5)).await;
    assert_eq!(probe.reads.load(Ordering::SeqCst), reads);
}

#[tokio::test(start_paused = true)]
async fn a_pattern_without_an_action_gets_a_level_more() {
    use dtdl::protocol::{Endpoint, Reply};

    let script = Script::default();
    let read = |_, _| Box::pin(async { Ok(Reply::new(dtdl::Payload::text("1"))) }) as _;
    let server = dtdl::Serve::new(
        &Connection::new(script.transport("d", false)),
        "a/{maintainerId}",
        None,
        &[],
    );
    let _server =
        server.endpoint(Endpoint::new(&[("action", "read")], read)).publish_changes().await;
    assert_eq!(script.next_publish().await.topic, "a/d/changed");
}

#[tokio::test]
async fn a_sender_has_an_id_of_its_own_and_clears_what_it_retained() {
    let broker = Broker::start();
    let gateway = broker.connect("gateway").await;
    let sender = well::Sender::new(&gateway, "north").unwrap().with_id("w1").unwrap();
    let sender = sender.with_options(dtdl::ClientOptions::new()).unwrap();
    sender.send_flow(1.0).retain().never_expire().await.unwrap();
    let mut early = well::receive(&gateway).await.unwrap();
    assert_eq!(soon(early.recv()).await.unwrap().sender_id(), Some("w1"));

    sender.clear_flow().await.unwrap();
    let mut late = well::receive(&broker.connect("late").await).await.unwrap();
    sender.send_flow(2.0).await.unwrap();
    for receiver in [&mut early, &mut late] {
        assert_eq!(soon(receiver.recv()).await.unwrap().into_value(), well::Telemetry::Flow(2.0));
    }
    assert!(matches!(sender.with_id("a/b"), Err(Error::Config(_))));
}

#[tokio::test(start_paused = true)]
async fn every_value_is_published_again_in_a_resumed_session() {
    let (script, _store, _server) = scripted().await;
    script.reconnect();
    sleep(Duration::from_secs(1)).await;
    let revisions: Vec<_> = script.record().published.iter().map(revision).collect();
    assert_eq!(revisions[..2], revisions[2..]);
}
