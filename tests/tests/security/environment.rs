//! `Connection::from_env`, in a child process that has its own variables and logs everything.

use std::net::SocketAddr;
use std::process::Command;

use dtdl::Connection;
use dtdl_tests::{Authority, ScriptedBroker, naming, needing_mosquitto, trials};
use libtest_mimic::Trial;
use tempfile::TempDir;
use tokio::task::JoinHandle;

use crate::token::{METHOD_GRANTED, assert_presents};

const CHILD: &str = "DTDL_TEST_CHILD";

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![session_settings_and_the_token_are_taken];
    trials.extend(needing_mosquitto(trials![
        certificates_and_the_password_are_taken_and_never_shown,
        the_system_roots_are_trusted_by_default,
    ]));
    trials
}

pub(crate) fn is_child() -> bool {
    std::env::var_os(CHILD).is_some()
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn child() {
    tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).init();
    let connect = Connection::from_env();
    println!("{connect:?}");
    match connect.await {
        Ok(connection) => println!("success: {connection:?}"),
        Err(error) => println!("failure: {error} {error:?}"),
    }
}

struct Child {
    command: Command,
    folder: TempDir,
}

impl Child {
    fn new(broker: SocketAddr) -> Self {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.env_clear().env(CHILD, "1");
        Self { command, folder: TempDir::new().unwrap() }
            .with("AIO_BROKER_HOSTNAME", &broker.ip().to_string())
            .with("AIO_BROKER_TCP_PORT", &broker.port().to_string())
            .with("AIO_MQTT_CLIENT_ID", "oven-7")
    }

    fn with(mut self, name: &str, value: &str) -> Self {
        self.command.env(name, value);
        self
    }

    fn with_file(self, name: &str, contents: &str) -> Self {
        let path = self.folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        self.with(name, path.to_str().unwrap())
    }

    /// Yields everything that it printed and logged.
    fn spawn(self) -> JoinHandle<String> {
        tokio::task::spawn_blocking(|| self.run())
    }

    fn run(mut self) -> String {
        let output = self.command.output().unwrap();
        assert!(output.status.success());
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }
}

async fn session_settings_and_the_token_are_taken() {
    let broker = ScriptedBroker::start().await;
    let child = Child::new(broker.address())
        .with("AIO_MQTT_USE_TLS", "False")
        .with("AIO_MQTT_CLEAN_START", "true")
        .with("AIO_MQTT_KEEP_ALIVE", "17")
        .with("AIO_MQTT_SESSION_EXPIRY", "99")
        .with_file("AIO_SAT_FILE", "swordfish");
    let output = child.spawn();
    let (_socket, connect) = broker.accept(false, METHOD_GRANTED).await;

    assert_eq!(
        (&*connect.client_id, connect.keep_alive, connect.clean_start),
        ("oven-7", 17, true)
    );
    assert_eq!(connect.properties.as_ref().unwrap().session_expiry_interval, Some(99));
    assert_presents(connect, "swordfish");
    let output = output.await.unwrap();
    assert!(output.contains("success") && !output.contains("swordfish"), "{output}");
}

async fn certificates_and_the_password_are_taken_and_never_shown() {
    let authority = Authority::new();
    let identity = authority.issue(&naming("oven.test"));
    let mosquitto = authority.mosquitto().option("require_certificate", "true");
    let broker = mosquitto.users(&[("oven", "swordfish")]).start();
    for (password, expected) in [("swordfish", "success"), ("swordfish2", "not authorized")] {
        let child = Child::new(broker.address())
            .with("AIO_MQTT_USERNAME", "oven")
            .with_file("AIO_MQTT_PASSWORD_FILE", password)
            .with_file("AIO_TLS_CA_FILE", &authority.pem())
            .with_file("AIO_TLS_CERT_FILE", &identity.certificate)
            .with_file("AIO_TLS_KEY_FILE", &identity.key);
        let output = child.spawn().await.unwrap();
        assert!(output.contains(expected), "{output}");
        for secret in identity.key.lines().chain(["swordfish"]) {
            assert!(!output.contains(secret), "{output}");
        }
    }
}

async fn the_system_roots_are_trusted_by_default() {
    let authority = Authority::new();
    let broker = authority.mosquitto().start();
    for (roots, expected) in [(&authority, "success"), (&Authority::new(), "TLS failed")] {
        let child = Child::new(broker.address()).with_file("SSL_CERT_FILE", &roots.pem());
        let output = child.spawn().await.unwrap();
        assert!(output.contains(expected), "{output}");
    }
}
