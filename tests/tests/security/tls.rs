//! Each side verifies the other.

use dtdl::transport::TransportError;
use dtdl::{Connect, Connection};
use dtdl_tests::{
    Authority, Broker, Clerk, Ledger, ScriptedBroker, naming, needing_mosquitto, soon, trials,
};
use libtest_mimic::Trial;

use crate::listener::Listener;

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        unusable_certificates_are_reported_as_settings,
        a_certificate_that_is_not_yet_valid_is_waited_for
    ];
    trials.extend(needing_mosquitto(trials![
        calls_pass_over_tls,
        a_broker_that_cannot_prove_its_name_is_refused,
        a_client_certificate_must_come_from_the_brokers_authority,
    ]));
    trials
}

fn secure(broker: &Broker) -> Connect {
    Connection::connect(format!("mqtts://{}", broker.address()), "c")
}

async fn calls_pass_over_tls() {
    let authority = Authority::new();
    let broker = authority.mosquitto().start();
    let connection = secure(&broker).ca_pem(authority.pem()).await.unwrap();
    let _server = Ledger::default().serve(&connection).await.unwrap();
    for (number, size) in [(1, 4), (2, 1_000_000)] {
        let answer = Clerk::new(&connection).call_padded(number, size).await.unwrap();
        assert_eq!(answer.bytes().len(), size);
    }
}

async fn a_broker_that_cannot_prove_its_name_is_refused() {
    let authority = Authority::new();
    let mut expired = naming("127.0.0.1");
    expired.not_after = rcgen::date_time_ymd(2001, 1, 1);
    for (mosquitto, problem) in [
        (Authority::new().mosquitto(), "invalid peer certificate"),
        (authority.mosquitto_as(&naming("other.test")), "not valid for name"),
        (authority.mosquitto_as(&expired), "expired"),
    ] {
        let broker = mosquitto.start();
        let connect =
            secure(&broker).ca_pem(authority.pem()).wait_for_broker(std::time::Duration::MAX);
        let error = soon(connect).await.unwrap_err();
        assert!(matches!(&error, TransportError::Tls(text) if text.contains(problem)), "{error}");
    }
}

async fn a_certificate_that_is_not_yet_valid_is_waited_for() {
    let (listener, valid) = (Listener::start().await, naming("127.0.0.1"));
    let mut early = valid.clone();
    early.not_before = rcgen::date_time_ymd(4000, 1, 1);

    let one_attempt = listener.client().into_future();
    let error = tokio::join!(one_attempt, listener.accept(&early, &[])).0.unwrap_err();
    assert!(matches!(&error, TransportError::Tls(text) if text.contains("clock")), "{error}");

    let patient = listener.client().wait_for_broker(std::time::Duration::MAX);
    let patient = tokio::spawn(patient.into_future());
    for _ in 0..2 {
        listener.accept(&early, &[]).await.unwrap_err();
    }
    let _stream = listener.accept(&valid, &[]).await.unwrap();
    soon(patient).await.unwrap().unwrap();
}

async fn a_client_certificate_must_come_from_the_brokers_authority() {
    let authority = Authority::new();
    let broker = authority.mosquitto().option("require_certificate", "true").start();
    let anonymous = secure(&broker).ca_pem(authority.pem());
    let certified_by = |issuer: &Authority| {
        let identity = issuer.issue(&naming("device.test"));
        anonymous.clone().certificate_pem(identity.certificate, identity.key)
    };

    certified_by(&authority).await.unwrap();
    for connect in [certified_by(&Authority::new()), anonymous.clone()] {
        let error = connect.await.unwrap_err();
        assert!(matches!(error, TransportError::Tls(_)), "{error}");
    }
}

async fn unusable_certificates_are_reported_as_settings() {
    let (authority, broker) = (Authority::new(), ScriptedBroker::start().await);
    let [one, other] = ["one", "other"].map(|name| authority.issue(&naming(name)));
    let folder = tempfile::tempdir().unwrap();
    let plain = Connection::connect(broker.url(), "c");
    let tls =
        || Connection::connect(broker.url().replace("mqtt", "mqtts"), "c").ca_pem(authority.pem());
    for (connect, problem) in [
        (plain.ca_pem(authority.pem()), "TLS is off"),
        (tls().ca_pem("rubbish"), "the CA certificates: expected certificates"),
        (tls().ca_file(folder.path().join("missing.pem")), "missing.pem"),
        (tls().certificate_pem(&one.certificate, "rubbish"), "expected an unencrypted key"),
        (tls().certificate_pem(&one.certificate, &other.key), "the client certificate"),
    ] {
        let error = connect.await.unwrap_err();
        assert!(
            matches!(&error, TransportError::Settings(text) if text.contains(problem)),
            "{error}"
        );
    }
}
