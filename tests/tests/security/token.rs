//! `K8S-SAT` authentication, which only a scripted broker can check here.

use std::fs;

use dtdl::Connection;
use dtdl::transport::TransportError;
use dtdl_tests::{PacketSocket, ScriptedBroker, trials};
use libtest_mimic::Trial;
use rumqttc::{AuthReasonCode, Connect, Packet};

pub(crate) fn trials() -> Vec<Trial> {
    trials![a_changed_token_is_sent_without_reconnecting, a_missing_or_empty_token_is_an_error]
}

/// The CONNACK property that confirms the authentication method.
pub(crate) const METHOD_GRANTED: &[u8] = b"\x15\x00\x07K8S-SAT";

pub(crate) fn assert_presents(connect: Connect, token: &str) {
    let properties = connect.properties.unwrap();
    assert_eq!(properties.authentication_method.unwrap(), "K8S-SAT");
    assert_eq!(properties.authentication_data.unwrap(), token);
}

async fn assert_reauthenticates(socket: &mut PacketSocket, token: &str) {
    let Some(Packet::Auth(auth)) = socket.receive().await else {
        panic!("expected AUTH");
    };
    assert_eq!(auth.code, AuthReasonCode::ReAuthenticate);
    let properties = auth.properties.unwrap();
    assert_eq!(properties.method.unwrap(), "K8S-SAT");
    assert_eq!(properties.data.unwrap(), token);
}

async fn a_changed_token_is_sent_without_reconnecting() {
    let (broker, file) = (ScriptedBroker::start().await, tempfile::NamedTempFile::new().unwrap());
    fs::write(&file, "first\n").unwrap();
    let connect = Connection::connect(broker.url(), "c").token_file(file.path()).into_future();
    let (_connection, (mut socket, connect)) =
        tokio::join!(connect, broker.accept(false, METHOD_GRANTED));
    assert_presents(connect, "first");

    fs::write(&file, "second").unwrap();
    assert_reauthenticates(&mut socket, "second").await;
    socket.send_bytes(&[0xF0, 0]).await;
    fs::write(&file, "third").unwrap();
    assert_reauthenticates(&mut socket, "third").await;

    // The broker turns that one down, and the next connection has the newest.
    fs::write(&file, "fourth").unwrap();
    socket.send_bytes(&[0xE0, 1, 0x87]).await;
    assert_presents(broker.listen().await.1, "fourth");
}

async fn a_missing_or_empty_token_is_an_error() {
    let (broker, file) = (ScriptedBroker::start().await, tempfile::NamedTempFile::new().unwrap());
    for path in [file.path().to_owned(), file.path().with_extension("missing")] {
        let error = Connection::connect(broker.url(), "c").token_file(&path).await.unwrap_err();
        let name = path.to_str().unwrap();
        assert!(matches!(&error, TransportError::Settings(text) if text.contains(name)), "{error}");
    }
}
