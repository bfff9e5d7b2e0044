//! A request that a restarted server asks for again.

use dtdl::protocol::Invoker;
use dtdl::transport::Message;
use dtdl::{Connection, Payload};
use dtdl_tests::{Script, settle};

use crate::support::*;
use crate::telemetry::{reading, receive};

/// What a new process answers when it is given `request` again, behind Telemetry.
async fn ask_for(request: &Message) -> Message {
    let script = Script::default();
    let connection = Connection::new(script.transport("device", true));
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    for message in [Message::new("heat", "180"), request.clone()] {
        script.deliver(with(message, |message| message.duplicate = true));
    }
    script.next_publish().await
}

#[tokio::test(start_paused = true)]
async fn each_attempt_is_replaced_once_however_many_processes_ask() {
    let (connection, script) = scripted();
    let invoker = Invoker::new(&connection, "work", None, &[]).unwrap();
    let _call = tokio::spawn(invoker.call_raw(&[], Payload::default()).into_future());
    let first = script.next_publish().await;
    script.deliver(ask_for(&first).await);
    let second = script.next_publish().await;

    script.deliver(ask_for(&first).await);
    settle().await;
    let third = tokio::time::timeout(seconds(2), script.next_publish()).await;
    assert!(third.is_err(), "two attempts could now run, in different processes");

    script.deliver(ask_for(&second).await);
    assert_eq!(script.next_publish().await.correlation_data, first.correlation_data);
}

#[tokio::test(start_paused = true)]
async fn a_request_in_doubt_is_acknowledged_with_the_telemetry_before_it() {
    let script = Script::default();
    let connection = Connection::new(script.transport("device", true));
    let ids = [reading("180"), request(1, "x")]
        .map(|message| script.deliver(with(message, |message| message.duplicate = true)));
    let mut receiver = receive(&connection).await.unwrap();
    receiver.recv().await.unwrap();
    // Left first in line, it would look unanswered to the next process.
    let acknowledged = async { [script.next_ack().await, script.next_ack().await] };
    assert_eq!(tokio::time::timeout(seconds(1), acknowledged).await, Ok(ids));

    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    assert_eq!(status(&script.next_publish().await), 500);
    assert!(worker.finished().is_empty());
}
