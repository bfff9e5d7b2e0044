//! TLS, WebSocket, credentials and the `AIO_*` variables.

use dtdl::transport::ConnectionState;
use dtdl_tests::{Authority, Broker, Mosquitto, naming, needing_mosquitto, trials};
use libtest_mimic::Trial;
use tempfile::TempDir;

use crate::command::Shell;

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        the_aio_variables_name_the_broker_but_the_workload_keeps_its_id,
        an_empty_variable_counts_as_unset
    ];
    trials.extend(needing_mosquitto(trials![
        certificates_come_from_files,
        a_password_comes_from_a_file_or_a_variable_and_is_never_shown
    ]));
    trials
}

fn file(folder: &TempDir, name: &str, contents: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    path.display().to_string()
}

async fn the_aio_variables_name_the_broker_but_the_workload_keeps_its_id() {
    let broker = Broker::start();
    let workload = broker.connect("workload").await;
    let states = workload.watch_state();
    let shell = Shell::bare()
        .with("AIO_BROKER_HOSTNAME", "127.0.0.1")
        .with("AIO_BROKER_TCP_PORT", &broker.address().port().to_string())
        .with("AIO_MQTT_USE_TLS", "false")
        .with("AIO_MQTT_CLIENT_ID", "workload");
    let (mut server, url) = shell.serve("lamp.json --id 1").await;
    assert_eq!(url, broker.url());
    assert_eq!(shell.output("read lamp.json brightness --id 1").await, "1.5");
    server.says("from workload-").await;
    assert!(!states.has_changed().unwrap());
    assert!(matches!(workload.state(), ConnectionState::Connected { .. }));
}

async fn an_empty_variable_counts_as_unset() {
    let broker = Broker::start();
    let names =
        "USERNAME PASSWORD PASSWORD_FILE SAT_FILE CA_FILE CERT_FILE KEY_FILE ALPN CLIENT_ID";
    let shell = (names.split(' '))
        .fold(Shell::on(&broker.url()), |shell, name| shell.with(&format!("DTDL_{name}"), ""));
    assert_eq!(shell.serve("lamp.json").await.1, broker.url());
}

async fn certificates_come_from_files() {
    let (authority, folder) = (Authority::new(), TempDir::new().unwrap());
    let broker = authority.mosquitto().option("require_certificate", "true").start();
    let identity = authority.issue(&naming("operator"));
    let anonymous = Shell::on(&format!("mqtts://{}", broker.address()))
        .with("DTDL_CA_FILE", &file(&folder, "ca", &authority.pem()));
    let (chain, key) =
        (file(&folder, "chain", &identity.certificate), file(&folder, "key", &identity.key));
    let lamp = format!("lamp.json --id 1 --cert-file '{chain}' --key-file '{key}'");
    let _server = anonymous.serve(&lamp).await;
    assert_eq!(anonymous.output(&format!("read {lamp}")).await, r#"{"brightness":1.5}"#);
    anonymous.run("read lamp.json --id 1").await.says(4, &["error"]);
}

async fn a_password_comes_from_a_file_or_a_variable_and_is_never_shown() {
    let folder = TempDir::new().unwrap();
    let broker = Mosquitto::new().users(&[("operator", "hunter2")]).websocket().start();
    let url = format!("ws://{}/mqtt", broker.address());
    let shell = Shell::on(&format!("{url}?signature=hunter")).with("DTDL_USERNAME", "operator");
    let path = file(&folder, "password", "hunter2\n");
    let (_server, printed) =
        shell.serve(&format!("lamp.json --id 1 --password-file '{path}'")).await;
    assert_eq!(printed, url);
    let knowing = shell.clone().with("DTDL_PASSWORD", "hunter2");
    assert_eq!(knowing.output("read lamp.json brightness --id 1").await, "1.5");

    let guessing = shell.with("DTDL_PASSWORD", "hunter3");
    let in_url =
        format!("read lamp.json --id 1 --broker ws://operator:hunter2@{}", broker.address());
    for (line, status) in [("read lamp.json --id 1", 4), ("read --help", 0), (&in_url, 2)] {
        let run = guessing.run(line).await;
        assert!(run.status == status && !format!("{run:?}").contains("hunter"), "{run:#?}");
    }
}
