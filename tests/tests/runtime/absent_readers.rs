//! What becomes of a receiver's messages while it is away and another on their topic is not.

use dtdl::protocol::Sender;
use dtdl::transport::InProcess;
use dtdl::{Connection, Payload, Receive, Receiver};
use dtdl_tests::{PacketSocket, ScriptedBroker};
use rumqttc::{Packet, Publish, PublishProperties, QoS};

use crate::support::seconds;

fn receive(connection: &Connection, pattern: &str) -> Receive<Payload> {
    Receive::new(connection, pattern, None, &[], |_, payload| Ok(payload)).endpoint(&[])
}

async fn count(receiver: &mut Receiver<Payload>) -> usize {
    let mut count = 0;
    while let Ok(Some(_)) = tokio::time::timeout(seconds(1), receiver.recv()).await {
        count += 1;
    }
    count
}

#[tokio::test(start_paused = true)]
async fn a_merged_copy_is_kept_for_the_receiver_that_is_away() {
    let broker = InProcess::new();
    let logger = broker.connect("logger");
    let mut all = receive(&logger, "{senderId}/heat").await.unwrap();
    let narrow = receive(&logger, "oven/heat").await.unwrap();
    let crash = tokio::spawn(async move {
        let _held = narrow;
        panic!("the consumer fails");
    });
    crash.await.unwrap_err();

    let sender = Sender::new(&broker.connect("oven"), "oven/heat", &[]).unwrap();
    sender.send(&[], Ok(Payload::text("180"))).await.unwrap();
    assert_eq!(count(&mut all).await, 1);
    let mut narrow = receive(&logger, "oven/heat").await.unwrap();
    assert_eq!((count(&mut narrow).await, count(&mut all).await), (1, 0));
}

/// Starts a receiver, and gives the Subscription Identifier that it asked for.
async fn start(socket: &mut PacketSocket, receive: Receive<Payload>) -> (Receiver<Payload>, usize) {
    let (receiver, subscribe) = tokio::join!(receive.into_future(), socket.answer_filters(|_| 1));
    (receiver.unwrap(), subscribe.properties.unwrap().id.unwrap())
}

#[tokio::test]
async fn a_lasting_session_keeps_what_a_dropped_receiver_left() {
    let broker = ScriptedBroker::start().await;
    let connect = Connection::connect(broker.url(), "logger").clean_start(false).into_future();
    let (logger, (mut socket, _)) = tokio::join!(connect, broker.accept(false, &[]));
    let logger = logger.unwrap();
    let (mut all, all_id) = start(&mut socket, receive(&logger, "{senderId}/heat")).await;
    let (narrow, narrow_id) = start(&mut socket, receive(&logger, "oven/heat")).await;
    for (pkid, id) in [(1, narrow_id), (2, all_id)] {
        let properties =
            PublishProperties { subscription_identifiers: vec![id], ..Default::default() };
        let copy = Publish::new("oven/heat", QoS::AtLeastOnce, "180", Some(properties));
        socket.send(Packet::Publish(Publish { pkid, ..copy })).await;
    }
    all.recv().await.unwrap();

    drop(narrow);
    let next = socket.receive().await;
    assert!(matches!(next, Some(Packet::Unsubscribe(_))), "{next:?}");
    let (mut narrow, _) = start(&mut socket, receive(&logger, "oven/heat")).await;
    assert_eq!(narrow.recv().await.unwrap().value().bytes(), "180");
}
