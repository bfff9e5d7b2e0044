//! Naming the protocol in the TLS handshake.

use dtdl::Connection;
use dtdl::transport::TransportError;
use dtdl_tests::{ScriptedBroker, naming, trials};
use libtest_mimic::Trial;

use crate::listener::Listener;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        only_the_given_protocol_is_offered,
        a_broker_that_lacks_the_protocol_is_a_tls_error,
        an_unusable_protocol_is_reported_as_a_setting,
    ]
}

async fn only_the_given_protocol_is_offered() {
    let (listener, certificate) = (Listener::start().await, naming("127.0.0.1"));
    let longest = "x".repeat(255);
    let known = ["h2", "mqtt", &longest];
    for (connect, expected) in [
        (listener.client(), None),
        (listener.client().alpn("h2").alpn("mqtt"), Some("mqtt")),
        (listener.client().alpn(&longest), Some(&longest)),
    ] {
        let (connection, stream) =
            tokio::join!(connect.into_future(), listener.accept(&certificate, &known));
        connection.unwrap();
        assert_eq!(stream.unwrap().get_ref().1.alpn_protocol(), expected.map(str::as_bytes));
    }
}

async fn a_broker_that_lacks_the_protocol_is_a_tls_error() {
    let (listener, certificate) = (Listener::start().await, naming("127.0.0.1"));
    let connect = listener.client().alpn("mqtt").into_future();
    let error = tokio::join!(connect, listener.accept(&certificate, &["h2"])).0.unwrap_err();
    assert!(matches!(&error, TransportError::Tls(text) if text.contains("Protocol")), "{error}");
}

async fn an_unusable_protocol_is_reported_as_a_setting() {
    let (listener, plain) = (Listener::start().await, ScriptedBroker::start().await);
    for (connect, problem) in [
        (Connection::connect(plain.url(), "c").alpn("mqtt"), "TLS is off"),
        (listener.client().alpn(""), "is empty"),
        (listener.client().alpn("x".repeat(256)), "over 255 bytes"),
    ] {
        let error = connect.await.unwrap_err();
        assert!(
            matches!(&error, TransportError::Settings(text) if text.contains(problem)),
            "{error}"
        );
    }
}
