//! The life of a connection.

use dtdl::protocol::Invoker;
use dtdl::transport::{InProcess, ReasonCode, TransportError};
use dtdl::{Connection, Error};
use dtdl_tests::{Script, settle};
use tokio::time::{Instant, sleep};

use crate::support::*;
use crate::telemetry::{drain, reading, receive};

#[tokio::test(start_paused = true)]
async fn closing_ends_calls_and_streams_at_once() {
    let connection = InProcess::new().connect("me");
    let mut states = connection.watch_state();
    let mut receiver = receive(&connection).await.unwrap();
    let server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    let invoker = Invoker::new(&connection, "nobody", None, &[]).unwrap();
    let waiting = tokio::spawn(invoker.call_raw(&[], json("")).into_future());
    settle().await;

    let start = Instant::now();
    connection.close().await.unwrap();
    let closed = Err(Error::Transport(TransportError::Closed));
    assert_eq!(waiting.await.unwrap(), closed);
    assert_eq!(invoker.call_raw(&[], json("")).await, closed);
    assert!(receiver.recv().await.is_none());
    assert_eq!(server.shutdown().await, Ok(()));
    states.changed().await.unwrap();
    assert!(!states.borrow().is_connected() && start.elapsed().is_zero());
}

#[tokio::test(start_paused = true)]
async fn closed_tells_why() {
    let broker = InProcess::new();
    let (first, _second) = (broker.connect("me"), broker.connect("me"));
    let cause = TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER);
    assert_eq!(first.closed().await, cause);
}

#[tokio::test(start_paused = true)]
async fn a_resumed_session_waits_for_the_application_to_start() {
    let script = Script::default();
    let connection = Connection::new(script.transport("me", true));
    script.deliver(request(1, "first"));
    script.deliver(reading("queued"));
    script.deliver(request(2, "second"));
    script.deliver(with(reading("x"), |message| {
        message.topic = "no/longer/wanted".into();
    }));
    sleep(seconds(2)).await;

    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint().ordered()).await.unwrap();
    script.deliver(request(3, "third"));
    let mut receiver = receive(&connection).await.unwrap();
    assert_eq!(drain(&mut receiver).await, ["0:queued"]);
    assert_eq!(worker.finished(), ["first", "second", "third"]);
    assert_eq!(script.next_publish().await.expiry, Some(8));
    assert_eq!(script.record().acknowledged, [1, 2, 3]);

    sleep(seconds(58)).await;
    assert_eq!(script.record().acknowledged, [1, 2, 3, 4, 5]);
}

#[test]
fn handles_can_be_dropped_after_their_runtime() {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = builder.enable_time().build().unwrap();
    let (connection, script) = scripted();
    let handles = runtime.block_on(async {
        let server = serve(&connection, Worker::default().endpoint()).await.unwrap();
        let mut receiver = receive(&connection).manual_ack().await.unwrap();
        script.deliver(request(1, "9"));
        script.deliver(reading("read"));
        script.deliver(reading("unread"));
        let invoker = Invoker::new(&connection, "nobody", None, &[]).unwrap();
        let mut call = invoker.call_raw(&[], json("")).into_future();
        tokio::select! {
            _ = &mut call => panic!("nobody answers"),
            () = settle() => (server, receiver.recv().await, receiver, call),
        }
    });
    drop(runtime);
    script.deliver(request(2, "after the runtime"));
    drop((connection, handles));
    assert!(script.record().dropped);
}
