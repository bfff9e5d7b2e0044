//! What a lasting session acknowledges while it closes.

use dtdl::protocol::Invoker;
use dtdl::{Connection, Payload, Receive};
use dtdl_tests::ScriptedBroker;
use rumqttc::{Packet, PubAck, Publish, QoS};

#[tokio::test]
async fn a_call_that_closing_will_fail_makes_nothing_give_way() {
    let broker = ScriptedBroker::start().await;
    let connect = Connection::connect(broker.url(), "me").clean_start(false).receive_maximum(1);
    let (connection, (mut socket, _)) =
        tokio::join!(connect.into_future(), broker.accept(false, &[]));
    let connection = connection.unwrap();
    let receive = Receive::new(&connection, "heat", None, &[], |_, payload| Ok(payload));
    let (_unread, _) =
        tokio::join!(receive.endpoint(&[]).into_future(), socket.grant_subscription());

    let invoker = Invoker::new(&connection, "work", None, &[]).unwrap();
    tokio::spawn(invoker.call_raw(&[], Payload::default()).into_future());
    socket.grant_subscription().await;
    let request = socket.receive_publish().await;

    // Closing waits for the request's confirmation, and meanwhile the window fills.
    let (closed, ()) = tokio::join!(connection.close(), async move {
        let reading = Publish::new("heat", QoS::AtLeastOnce, "180", None);
        socket.send(Packet::Publish(Publish { pkid: 1, ..reading })).await;
        socket.send(Packet::PubAck(PubAck::new(request.pkid, None))).await;
        let next = socket.receive().await;
        assert!(matches!(next, Some(Packet::Disconnect(_))), "{next:?}");
    });
    closed.unwrap();
}
