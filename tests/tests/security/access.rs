//! Passwords, and what the broker forbids.

use std::time::Duration;

use dtdl::Connection;
use dtdl::transport::{ReasonCode, TransportError};
use dtdl_tests::{
    Clerk, Ledger, Mosquitto, Proxy, ScriptedBroker, eventually, needing_mosquitto, soon,
    transport_error, trials,
};
use libtest_mimic::Trial;
use rumqttc::Packet;

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials =
        trials![a_refused_subscription_is_an_error, a_password_in_the_url_is_refused_unquoted];
    trials.extend(needing_mosquitto(trials![
        only_the_right_password_connects,
        a_rotated_password_is_used_on_reconnecting,
        a_forbidden_publish_is_an_error,
        a_views_topics_are_enough_for_it_and_for_no_more,
    ]));
    trials
}

const REFUSED: TransportError = TransportError::ConnectRefused(ReasonCode::NOT_AUTHORIZED);

async fn only_the_right_password_connects() {
    let broker = Mosquitto::new().users(&[("device", "right")]).start();
    let anonymous = Connection::connect(broker.url(), "c").wait_for_broker(Duration::MAX);
    anonymous.clone().credentials("device", "right").await.unwrap();
    assert_eq!(soon(anonymous.clone().credentials("device", "wrong")).await.unwrap_err(), REFUSED);
    assert_eq!(soon(anonymous).await.unwrap_err(), REFUSED);
}

async fn a_rotated_password_is_used_on_reconnecting() {
    let [before, after] =
        ["old", "new"].map(|word| Mosquitto::new().users(&[("device", word)]).start());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old\n").unwrap();
    let link = Proxy::start(&before).await;
    let connect = Connection::connect(link.url(), "c").username("device");
    let connection = connect.password_file(file.path()).await.unwrap();

    link.open(&after);
    link.cut();
    let refused = dtdl::transport::ConnectionState::Reconnecting { cause: REFUSED };
    eventually(|| connection.state() == refused).await;
    std::fs::write(&file, "new\r\n").unwrap();
    eventually(|| connection.state().is_connected()).await;
}

async fn a_forbidden_publish_is_an_error() {
    let rules = "topic readwrite clients/#\ntopic read ledger/#\ntopic write ledger/command\n";
    let broker = Mosquitto::new().file("acl_file", rules).start();
    let connection = broker.connect("c").await;
    let _server = Ledger::default().serve(&connection).await.unwrap();
    let (write, command) = (Clerk::new(&connection).call(2), Clerk::new(&connection).call(1));
    assert_eq!(
        transport_error(write.await),
        TransportError::PublishRefused(ReasonCode::NOT_AUTHORIZED)
    );
    command.await.unwrap();
}

dtdl::dtdl_interface!("models/kiln.json", view(Dashboard(read(setpoint))));

async fn a_views_topics_are_enough_for_it_and_for_no_more() {
    let offline = dtdl::transport::InProcess::new().connect("panel");
    let acl = kiln::Dashboard::new(&offline, "kiln").unwrap().acl().unwrap();
    let publish = acl.publish.iter().map(|topic| format!("topic write {topic}\n"));
    let subscribe = acl.subscribe.iter().map(|filter| format!("topic read {filter}\n"));
    let rules: String = publish.chain(subscribe).collect();
    let rules = format!("user panel\n{rules}user kiln\ntopic readwrite #\n");
    let broker =
        Mosquitto::new().users(&[("panel", "p"), ("kiln", "p")]).file("acl_file", &rules).start();
    let connect =
        async |user| Connection::connect(broker.url(), user).credentials(user, "p").await.unwrap();
    let _server = kiln::maintain(&connect("kiln").await, kiln::Store::default()).await.unwrap();

    let consumer = kiln::Consumer::new(&connect("panel").await, "kiln").unwrap();
    assert_eq!(
        transport_error(consumer.write_setpoint(1.0).await),
        TransportError::PublishRefused(ReasonCode::NOT_AUTHORIZED)
    );
    assert_eq!(kiln::Dashboard::from(consumer).read_setpoint().await, Ok(0.0));
}

// Mosquitto's ACL file grants every subscription, and withholds the messages instead.
async fn a_refused_subscription_is_an_error() {
    let broker = ScriptedBroker::start().await;
    let connect = tokio::spawn(Connection::connect(broker.url(), "c").into_future());
    let (mut socket, _) = broker.accept(false, &[]).await;
    let connection = connect.await.unwrap().unwrap();
    tokio::spawn(async move {
        while let Some(packet) = socket.receive().await {
            if let Packet::Subscribe(subscribe) = packet {
                let [high, low] = subscribe.pkid.to_be_bytes();
                socket.send_bytes(&[0x90, 4, high, low, 0, 0x87]).await;
            }
        }
    });

    let refused = TransportError::SubscribeRefused(ReasonCode::NOT_AUTHORIZED);
    assert_eq!(transport_error(soon(Ledger::default().serve(&connection)).await), refused);
    assert_eq!(transport_error(Clerk::new(&connection).call(1).await), refused);
}

async fn a_password_in_the_url_is_refused_unquoted() {
    let broker = ScriptedBroker::start().await;
    let connect = Connection::connect(broker.url().replace("//", "//device:swordfish@"), "c");
    let shown = format!("{connect:?} {}", connect.clone().await.unwrap_err());
    assert!(shown.contains("must not hold credentials") && !shown.contains("swordfish"), "{shown}");

    let connect = Connection::connect(broker.url(), "c").credentials("device", "swordfish");
    let shown = format!("{:?}", connect.certificate_pem("chain", "swordfish"));
    assert!(shown.contains("password: Some(<hidden>)") && !shown.contains("swordfish"), "{shown}");
}
