//! The packets that subscriptions cause, against a broker that the test plays.

use std::time::Duration;

use dtdl::protocol::{Endpoint, Reply};
use dtdl::transport::{ReasonCode, TransportError};
use dtdl::{Connect, Connection, Serve};
use dtdl_tests::{PacketSocket, ScriptedBroker, soon, transport_error, trials};
use libtest_mimic::Trial;
use rumqttc::Packet;

use crate::news::{message, receive};
use crate::plant::eager;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        filters_travel_eight_to_a_packet,
        one_refused_filter_fails_its_server,
        routes_within_a_cover_subscribe_to_nothing,
        identifiers_are_used_only_where_the_broker_has_them,
        joining_a_group_shortens_the_default_session,
        an_explicit_session_expiry_stands,
    ]
}

const NO_SUBSCRIPTION_IDS: &[u8] = &[0x29, 0];

async fn connect(
    broker: &ScriptedBroker,
    granted: &[u8],
    configure: impl FnOnce(Connect) -> Connect,
) -> (Connection, PacketSocket, Option<u32>) {
    let connect = configure(eager(broker.url(), "c")).into_future();
    let (client, (socket, connect)) = tokio::join!(connect, broker.accept(false, granted));
    (client.unwrap(), socket, connect.properties.unwrap().session_expiry_interval)
}

/// A server for the topics `p/0`, `p/1` and so on.
fn server(connection: &Connection, endpoints: usize) -> Serve {
    (0..endpoints).fold(Serve::new(connection, "p/{ex:n}", None, &[]), |server, number| {
        let echo = |_, request| Box::pin(async { Ok(Reply::new(request)) }) as _;
        server.endpoint(Endpoint::new(&[("n", &number.to_string())], echo))
    })
}

async fn assert_batches(socket: &mut PacketSocket) {
    for count in [8, 8, 4] {
        assert_eq!(socket.answer_filters(|_| 1).await.filters.len(), count);
    }
}

async fn filters_travel_eight_to_a_packet() {
    let broker = ScriptedBroker::start().await;
    let (client, mut socket, _) = connect(&broker, &[], |connect| connect).await;
    let (started, ()) =
        tokio::join!(server(&client, 20).into_future(), assert_batches(&mut socket));
    let _server = started.unwrap();

    socket.hang_up().await;
    assert_batches(&mut broker.accept(false, &[]).await.0).await;
}

async fn one_refused_filter_fails_its_server() {
    let broker = ScriptedBroker::start().await;
    let (client, mut socket, _) = connect(&broker, &[], |connect| connect).await;
    let answer = socket.answer_filters(|filter| if filter == "p/2" { 0x97 } else { 1 });
    let (started, _) = tokio::join!(server(&client, 4).into_future(), answer);
    assert_eq!(transport_error(started), TransportError::SubscribeRefused(ReasonCode(0x97)));
}

async fn routes_within_a_cover_subscribe_to_nothing() {
    let broker = ScriptedBroker::start().await;
    let (client, mut socket, _) = connect(&broker, &[], |connect| connect).await;
    let (cover, filter) = tokio::join!(client.cover("p/+"), socket.grant_subscription());
    assert_eq!(filter, "p/+");
    let server = soon(server(&client, 60)).await.unwrap();
    drop(cover);
    tokio::join!(message(&client, 0).into_future(), socket.confirm_publish()).0.unwrap();

    drop(server);
    assert!(
        matches!(socket.receive().await, Some(Packet::Unsubscribe(it)) if it.filters == ["p/+"])
    );
}

async fn identifiers_are_used_only_where_the_broker_has_them() {
    for (granted, expected) in [(&[][..], true), (NO_SUBSCRIPTION_IDS, false)] {
        let broker = ScriptedBroker::start().await;
        let (client, mut socket, _) = connect(&broker, granted, |connect| connect).await;
        let (_, subscribe) =
            tokio::join!(receive(&client).into_future(), socket.answer_filters(|_| 1));
        assert_eq!(subscribe.properties.is_some_and(|it| it.id.is_some()), expected);
    }
}

async fn joining_a_group_shortens_the_default_session() {
    let broker = ScriptedBroker::start().await;
    let (client, mut socket, expiry) = connect(&broker, &[], |it| it.clean_start(false)).await;
    assert_eq!(expiry, Some(3600));
    let states = client.watch_state();
    let member = tokio::spawn(server(&client, 1).service_group("g").into_future());
    assert!(
        matches!(socket.receive().await, Some(Packet::Disconnect(it)) if it.properties.is_none())
    );
    drop(socket);

    let (mut socket, connect) = broker.listen().await;
    assert!(states.borrow().is_connected() && !connect.clean_start);
    assert_eq!(connect.properties.unwrap().session_expiry_interval, Some(25));
    socket.send_bytes(&[0x20, 3, 1, 0, 0]).await;
    assert_eq!(socket.grant_subscription().await, "$share/g/p/0");

    // Outside any group again, it leaves the session for as long as any other.
    drop((member.await.unwrap().unwrap(), client));
    let Some(Packet::Unsubscribe(unsubscribe)) = socket.receive().await else { panic!() };
    let [high, low] = unsubscribe.pkid.to_be_bytes();
    socket.send_bytes(&[0xB0, 4, high, low, 0, 0]).await;
    let Some(Packet::Disconnect(goodbye)) = socket.receive().await else { panic!() };
    assert_eq!(goodbye.properties.unwrap().session_expiry_interval, Some(3600));
}

async fn an_explicit_session_expiry_stands() {
    let broker = ScriptedBroker::start().await;
    let hour = |connect: Connect| connect.session_expiry(Duration::from_hours(1));
    let (client, mut socket, expiry) = connect(&broker, &[], hour).await;
    let member = server(&client, 1).service_group("g").into_future();
    assert_eq!(tokio::join!(member, socket.grant_subscription()).1, "$share/g/p/0");
    assert_eq!(expiry, Some(3600));
}
