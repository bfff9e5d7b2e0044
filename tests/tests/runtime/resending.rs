//! A request that a restarted server asks for again.

use dtdl::protocol::Invoker;
use dtdl::transport::Message;
use dtdl::{Connection, Payload};
use dtdl_tests::{Script, settle};

use crate::support::*;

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
