//! `serve`.

use dtdl::{Connection, Error, RemoteErrorKind, Status};
use dtdl_tests::{Broker, soon, trials};
use libtest_mimic::Trial;

use crate::command::{Shell, simulate};

dtdl::dtdl_interface!("../../runtime/examples/oven.json");

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_generated_client_finds_watches_and_writes_it,
        first_values_come_from_a_file_and_are_checked,
        it_keeps_to_the_options_and_logs_a_refusal,
        it_goes_on_when_nobody_reads_its_log,
        a_port_that_is_taken_is_an_error,
        a_port_overrules_the_variable_that_names_a_broker,
        it_warns_of_a_device_that_has_its_address,
        it_is_listed_once_with_the_tokens_of_all_its_topics,
    ]
}

async fn a_generated_client_finds_watches_and_writes_it() {
    let (mut server, url) = Shell::bare().serve("oven.json --id oven-7 --port 0").await;
    let panel = Connection::connect(url, "panel").await.unwrap();
    let device = soon(dtdl::discover(&panel, oven::MODEL_ID).await.unwrap().recv()).await.unwrap();
    assert_eq!((device.id(), device.status()), ("oven-7", Status::Online));

    let oven = oven::Consumer::new(&panel, device.id()).unwrap();
    let mut setpoint = oven.watch_setpoint().await.unwrap();
    assert_eq!(soon(setpoint.recv()).await, Some(Ok(1.5)));
    let revision = oven.read_setpoint().with_response().await.unwrap().revision().unwrap();
    oven.write_setpoint(180.0).if_revision(revision).await.unwrap();
    assert_eq!(soon(setpoint.recv()).await, Some(Ok(180.0)));
    let stale = oven.write_setpoint(0.0).if_revision(revision).await;
    assert!(matches!(stale, Err(Error::Remote(it)) if it.kind() == RemoteErrorKind::Conflict));

    server.says("read setpoint from panel").await;
    server.says("write setpoint 180.0 from panel").await;
}

async fn first_values_come_from_a_file_and_are_checked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("values.json");
    let arguments = format!("oven.json --id 7 --values '{}'", path.display());
    // As Windows PowerShell saves the output of `dtdl read`.
    let utf16 = "\u{feff}{\"temperature\": 21, \"timers\": {}}\r\n".encode_utf16();
    std::fs::write(&path, utf16.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    let (_server, shell) = simulate(&arguments).await;
    assert_eq!(
        shell.output("read oven.json --id 7").await,
        r#"{"setpoint":1.5,"temperature":21.0,"timers":{}}"#
    );

    std::fs::write(&path, "{\n  \"temprature\": 21\n}").unwrap();
    let run = shell.run(&format!("serve {arguments}")).await;
    run.says(1, &["values.json:2:3", r#"did you mean "temperature"?"#]);
}

async fn it_keeps_to_the_options_and_logs_a_refusal() {
    let (mut server, shell) =
        simulate("oven.json --id 7 --option 'restrict(timers(insert = false))'").await;
    let run = shell.run(r#"write oven.json timers '{"new":1,"tray":9}' --id 7"#).await;
    run.says(3, &[r#"forbidden to insert the entry "new""#]);
    server.says("refused ovens/7/timers/write").await;
    assert_eq!(shell.output("read oven.json timers --id 7").await, r#"{"tray":1}"#);
}

async fn a_port_that_is_taken_is_an_error() {
    let holder = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = holder.local_addr().unwrap().port();
    let run = Shell::bare().run(&format!("serve oven.json --port {port}")).await;
    run.says(4, &[&format!("cannot start a broker: port {port}: "), "choose another --port"]);
}

async fn a_port_overrules_the_variable_that_names_a_broker() {
    let broker = Broker::start();
    let (_server, url) = Shell::on(&broker.url()).serve("lamp.json --port 0").await;
    assert_ne!(url, broker.url());
    assert_eq!(Shell::on(&url).output("read lamp.json brightness --id simulator").await, "1.5");
}

async fn it_warns_of_a_device_that_has_its_address() {
    let (_first, shell) = simulate("lamp.json --id 1").await;
    for (address, is_twin) in [("--id 2", false), ("--id 1 --namespace n", false), ("--id 1", true)]
    {
        let (mut server, _) = shell.serve(&format!("lamp.json {address}")).await;
        let first_line = server.says("").await;
        assert_eq!(first_line.contains(r#"another "1" is online"#), is_twin, "{first_line}");
    }
}

async fn it_is_listed_once_with_the_tokens_of_all_its_topics() {
    let well = r#"well.json --option 'command_topic = "flush/{ex:crew}/{executorId}"'"#;
    let (_server, shell) = simulate(&format!("{well} --id w --token site=a --token crew=b")).await;
    assert_eq!(
        shell.output(&format!("list {well}")).await,
        r#"{"id":"w","tokens":{"crew":"b","site":"a"},"status":"online"}"#
    );
}

async fn it_goes_on_when_nobody_reads_its_log() {
    let (_server, url) = Shell::bare().serve("oven.json --id 7 --port 0").await;
    let oven = oven::Consumer::new(&Connection::connect(url, "panel").await.unwrap(), "7").unwrap();
    let tray = "x".repeat(10_000);
    for minutes in 0..40 {
        oven.write_timers(dtdl::MapPatch::new().set(&tray, minutes)).await.unwrap();
    }
    assert_eq!(oven.read_timers().await.unwrap()[&tray], 39);
}
