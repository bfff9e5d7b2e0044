//! The exact packets, against a broker that the test plays.

use std::time::Duration;

use dtdl::protocol::Sender;
use dtdl::transport::{ReasonCode, TransportError};
use dtdl::{Connect, Connection, Error, Payload, Receive, Receiver};
use dtdl_tests::{
    Ledger, PacketSocket, ScriptedBroker, reconnecting, soon, transport_error, trials,
};
use libtest_mimic::Trial;
use rumqttc::{Packet, PubAck, Publish, PublishProperties, QoS, RetainForwardRule};
use tokio::task::JoinHandle;

use crate::plant::eager;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_silent_broker_times_out,
        an_old_broker_is_a_clear_error,
        a_takeover_closes_the_connection,
        a_takeover_by_our_own_abandoned_attempt_does_not,
        an_unconfirmed_message_is_resent_with_its_id_and_the_time_left,
        the_receive_maximum_of_the_broker_is_kept,
        what_the_broker_lacks_is_refused_unsent,
        a_message_that_ends_every_connection_is_given_up,
        a_response_that_ends_every_connection_starts_no_redelivery_loop,
        a_blocked_write_does_not_hide_a_dead_link,
        unusable_messages_are_acknowledged_in_their_turn,
        receipts_of_an_earlier_connection_acknowledge_nothing,
        subscriptions_are_restored_only_when_the_session_is_gone,
        a_lost_connack_cannot_hide_a_lost_session,
        a_refused_restoration_is_tried_again,
        rubbish_from_the_broker_costs_one_reconnection,
    ]
}

const RECEIVE_MAXIMUM_2: &[u8] = &[0x21, 0, 2];
const SERVER_KEEP_ALIVE_1: &[u8] = &[0x13, 0, 1];
const NO_RETAIN: &[u8] = &[0x25, 0];
const MAXIMUM_QOS_0: &[u8] = &[0x24, 0];

struct Script {
    broker: ScriptedBroker,
    socket: PacketSocket,
    client: Connection,
}

impl Script {
    async fn start(granted: &[u8]) -> Self {
        Self::with(granted, |connect| connect).await
    }

    async fn with(granted: &[u8], configure: impl FnOnce(Connect) -> Connect) -> Self {
        let broker = ScriptedBroker::start().await;
        let connect = configure(eager(broker.url(), "c")).into_future();
        let (client, (socket, _)) = tokio::join!(connect, broker.accept(false, granted));
        Self { broker, socket, client: client.unwrap() }
    }

    async fn reconnect(&mut self, session_present: bool) {
        self.socket.hang_up().await;
        let (socket, connect) = self.broker.accept(session_present, &[]).await;
        assert!(!connect.clean_start);
        self.socket = socket;
    }

    fn message(&self, payload: impl Into<bytes::Bytes>) -> dtdl::Publish {
        let sender = Sender::new(&self.client, "out", &[]).unwrap();
        let publish = sender.send(&[], Ok(Payload::new(payload)));
        publish.expiry(Duration::from_secs(100)).timeout(Duration::from_secs(100))
    }

    fn send(&self, payload: &'static str) -> JoinHandle<Result<(), Error>> {
        tokio::spawn(self.message(payload).into_future())
    }

    async fn receiver(&mut self) -> Receiver<Payload> {
        let receive = Receive::new(&self.client, "in", None, &[], |_, payload| Ok(payload));
        let receive = receive.endpoint(&[]).manual_ack().into_future();
        tokio::join!(receive, self.socket.grant_subscription()).0.unwrap()
    }

    async fn deliver(&mut self, pkid: u16, size: usize) {
        let publish = Publish::new("in", QoS::AtLeastOnce, vec![0; size], None);
        self.socket.send(Packet::Publish(Publish { pkid, ..publish })).await;
    }

    /// Shows that the client had nothing else to send, by making it send something now.
    async fn assert_quiet(&mut self) {
        let sent = self.send("marker");
        assert_eq!(self.socket.confirm_publish().await.payload, "marker");
        sent.await.unwrap().unwrap();
    }

    async fn assert_acknowledged(&mut self, pkid: u16) {
        assert_eq!(self.socket.receive().await, Some(Packet::PubAck(PubAck::new(pkid, None))));
    }
}

async fn a_silent_broker_times_out() {
    let broker = ScriptedBroker::start().await;
    let error = soon(eager(broker.url(), "c").connect_timeout(Duration::from_millis(100))).await;
    assert!(error.unwrap_err().to_string().ends_with("did not answer in 100ms"));
}

async fn an_old_broker_is_a_clear_error() {
    let broker = ScriptedBroker::start().await;
    let connect = tokio::spawn(eager(broker.url(), "c").into_future());
    let (mut socket, _) = broker.listen().await;
    socket.send_bytes(&[0x20, 2, 0, 1]).await;
    assert_eq!(
        connect.await.unwrap().unwrap_err().to_string(),
        "the broker refused the connection: unsupported protocol version (0x84)"
    );
}

async fn a_takeover_closes_the_connection() {
    let mut script = Script::start(&[]).await;
    script.socket.send_bytes(&[0xE0, 1, 0x8E]).await;
    let cause = soon(script.client.closed()).await;
    assert_eq!(cause, TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER));
}

async fn a_takeover_by_our_own_abandoned_attempt_does_not() {
    const TAKEN_OVER: &[u8] = &[0xE0, 1, 0x8E];
    let impatient = |connect: Connect| connect.connect_timeout(Duration::from_secs(2));
    let mut script = Script::with(&[], impatient).await;
    script.socket.hang_up().await;
    let _unanswered = script.broker.listen().await;
    (script.socket, _) = script.broker.accept(true, &[]).await;

    script.socket.send_bytes(TAKEN_OVER).await;
    script.reconnect(true).await;
    script.socket.send_bytes(TAKEN_OVER).await;
    let cause = TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER);
    assert_eq!(soon(script.client.closed()).await, cause);
}

async fn an_unconfirmed_message_is_resent_with_its_id_and_the_time_left() {
    let mut script = Script::start(&[]).await;
    let sent = script.send("x");
    let first = script.socket.receive_publish().await;
    tokio::time::sleep(Duration::from_secs(1)).await;
    script.reconnect(true).await;
    let second = script.socket.confirm_publish().await;
    sent.await.unwrap().unwrap();

    assert_eq!((first.dup, second.dup, second.pkid), (false, true, first.pkid));
    assert!(second.properties.unwrap().message_expiry_interval.unwrap() < 100);
}

async fn the_receive_maximum_of_the_broker_is_kept() {
    let mut script = Script::start(RECEIVE_MAXIMUM_2).await;
    let _sends = ["a", "b", "c"].map(|payload| script.send(payload));
    script.socket.receive_publish().await;
    let second = script.socket.receive_publish().await;
    let early = tokio::time::timeout(Duration::from_millis(200), script.socket.receive()).await;
    assert!(early.is_err(), "{early:?}");
    script.socket.send(Packet::PubAck(PubAck::new(second.pkid, None))).await;
    script.socket.receive_publish().await;
}

async fn what_the_broker_lacks_is_refused_unsent() {
    for (granted, code) in [(NO_RETAIN, 0x9A), (MAXIMUM_QOS_0, 0x9B)] {
        let mut script = Script::start(granted).await;
        let error = transport_error(script.message("a").retain().await);
        assert_eq!(error, TransportError::PublishRefused(ReasonCode(code)));
        script.message("b").at_most_once().await.unwrap();
        assert_eq!(script.socket.receive_publish().await.payload, "b");
    }
}

async fn a_message_that_ends_every_connection_is_given_up() {
    // With a reason, and without.
    for (farewell, connections) in [(&[0xE0, 1, 0x99][..], 2), (&[], 6)] {
        let mut script = Script::start(&[]).await;
        let poison = script.send("poison");
        script.socket.receive_publish().await;
        let innocent = script.send("innocent");
        script.socket.receive_publish().await;
        for connection in 1..=connections {
            script.socket.send_bytes(farewell).await;
            script.reconnect(true).await;
            if connection < connections {
                assert_eq!(script.socket.receive_publish().await.payload, "poison");
            }
        }
        transport_error(poison.await.unwrap());
        assert_eq!(script.socket.confirm_publish().await.payload, "innocent");
        innocent.await.unwrap().unwrap();
    }
}

async fn a_response_that_ends_every_connection_starts_no_redelivery_loop() {
    let mut script = Script::start(&[]).await;
    let ledger = Ledger::default();
    let server = tokio::spawn(ledger.serve(&script.client).into_future());
    script.socket.grant_subscription().await;
    let _server = server.await.unwrap().unwrap();

    let properties = PublishProperties {
        response_topic: Some("forbidden".into()),
        correlation_data: Some(vec![1; 16].into()),
        message_expiry_interval: Some(3600),
        ..PublishProperties::default()
    };
    let request = Publish::new("ledger/write", QoS::AtLeastOnce, vec![0; 4], Some(properties));
    let request = Packet::Publish(Publish { pkid: 9, ..request });
    for _ in 0..2 {
        script.socket.send(request.clone()).await;
        assert_eq!(script.socket.receive_publish().await.topic, "forbidden");
        script.socket.send_bytes(&[0xE0, 1, 0x87]).await;
        script.reconnect(true).await;
    }
    script.socket.send(request).await;
    script.assert_acknowledged(9).await;
    assert_eq!(ledger.runs(0), 1);
}

async fn a_blocked_write_does_not_hide_a_dead_link() {
    let script = Script::start(SERVER_KEEP_ALIVE_1).await;
    for _ in 0..24 {
        tokio::spawn(script.message(vec![0; 1 << 20]).into_future());
    }
    let cause = reconnecting(&script.client).await;
    assert_eq!(cause, TransportError::Network("no answer to a ping in 1s".into()));
}

async fn unusable_messages_are_acknowledged_in_their_turn() {
    let mut script = Script::with(&[], |connect| connect.max_packet_size(1024)).await;
    let mut receiver = script.receiver().await;
    script.deliver(1, 1).await;
    script.deliver(2, 200_000).await;
    let content_type_not_utf8 = [0x32, 11, 0, 2, b'i', b'n', 0, 3, 4, 0x03, 0, 1, 0xFF];
    script.socket.send_bytes(&content_type_not_utf8).await;
    script.deliver(4, 4).await;

    let first = soon(receiver.recv()).await.unwrap();
    assert_eq!(soon(receiver.recv()).await.unwrap().value().bytes().len(), 4);
    script.assert_quiet().await;
    first.ack();
    for pkid in 1..=4 {
        script.assert_acknowledged(pkid).await;
    }
}

async fn receipts_of_an_earlier_connection_acknowledge_nothing() {
    let mut script = Script::start(&[]).await;
    let mut receiver = script.receiver().await;
    script.deliver(7, 1).await;
    let old = soon(receiver.recv()).await.unwrap();
    script.reconnect(true).await;
    script.deliver(7, 2).await;
    let new = soon(receiver.recv()).await.unwrap();

    old.ack();
    script.assert_quiet().await;
    new.ack();
    script.assert_acknowledged(7).await;
}

async fn subscriptions_are_restored_only_when_the_session_is_gone() {
    let mut script = Script::start(&[]).await;
    let _receiver = script.receiver().await;
    script.reconnect(true).await;
    script.assert_quiet().await;

    // Cut before the SUBACK, so that the session is then present but incomplete.
    script.reconnect(false).await;
    assert!(matches!(script.socket.receive().await, Some(Packet::Subscribe(_))));
    script.reconnect(true).await;
    assert_eq!(script.socket.grant_subscription().await, "in");
    script.assert_quiet().await;
}

async fn a_lost_connack_cannot_hide_a_lost_session() {
    let mut script = Script::start(&[]).await;
    let _receiver = script.receiver().await;
    // This attempt makes a new, empty session, which the next one finds present.
    script.socket.hang_up().await;
    (script.socket, _) = script.broker.listen().await;
    script.reconnect(true).await;
    let subscribe = script.socket.answer_subscription(1).await;
    assert_eq!(subscribe.retain_forward_rule, RetainForwardRule::OnNewSubscribe);
    script.assert_quiet().await;
}

async fn a_refused_restoration_is_tried_again() {
    let mut script = Script::start(&[]).await;
    let _receiver = script.receiver().await;
    script.reconnect(false).await;
    for code in [ReasonCode::NOT_AUTHORIZED.0, ReasonCode::UNSPECIFIED.0, 1] {
        assert_eq!(script.socket.answer_subscription(code).await.path, "in");
    }
    script.assert_quiet().await;
    script.reconnect(true).await;
    script.assert_quiet().await;
}

async fn rubbish_from_the_broker_costs_one_reconnection() {
    let mut script = Script::start(&[]).await;
    for rubbish in
        [&[0x00, 0][..], &[0x30, 0xFF, 0xFF, 0xFF, 0xFF], &[0x40, 1, 0], &[0x20, 3, 0, 0, 0]]
    {
        script.socket.send_bytes(rubbish).await;
        assert_eq!(script.socket.receive().await, None);
        script.reconnect(true).await;
        script.assert_quiet().await;
    }
}
