//! `read`, `write` and `call`, and what each kind of answer comes to.

use dtdl::protocol::{Endpoint, Reply};
use dtdl::{Connection, Fault, Payload, Serve, Server};
use dtdl_tests::{Broker, trials};
use libtest_mimic::Trial;
use tokio::io::AsyncWriteExt;

use crate::command::{Shell, simulate};

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        values_are_bare_in_every_layout_and_format,
        a_components_property_goes_by_both_names,
        a_missing_request_is_the_default_or_null,
        a_modelled_error_is_printed_with_its_headers,
        a_failure_status_and_a_foreign_payload_are_told_apart,
        what_a_device_sends_cannot_steer_the_terminal,
    ]
}

/// Answers every request on `topic` with what `answer` gives.
async fn device(
    connection: &Connection,
    topic: &str,
    answer: fn() -> Result<Reply, Fault>,
) -> Server {
    let endpoint = Endpoint::new(&[], move |_, _| Box::pin(async move { answer() }));
    Serve::new(connection, topic, None, &[]).endpoint(endpoint).await.unwrap()
}

fn json(text: &'static str) -> Reply {
    Reply::new(Payload::text(text).with_content_type("application/json"))
}

async fn values_are_bare_in_every_layout_and_format() {
    for topic in ["o/{maintainerId}/{propertyName}/{action}", "o/{maintainerId}/{action}"] {
        for format in ["Json/ecma/404", "Avro/1.11.0"] {
            let oven = format!(
                r#"oven.json --id 7 --option 'property_topic = "{topic}", payload_format = "{format}"'"#
            );
            let (_server, shell) = simulate(&oven).await;
            assert_eq!(shell.output(&format!("write {oven} setpoint -205e-1")).await, "");
            let mut piped = shell.start(&format!("write {oven} timers -"));
            piped
                .child
                .stdin
                .take()
                .unwrap()
                .write_all(br#"{"bread":35,"tray":null}"#)
                .await
                .unwrap();
            piped.end().await.says(0, &[]);
            assert_eq!(shell.output(&format!("read {oven} setpoint")).await, "-20.5");
            let all = r#"{"setpoint":-20.5,"temperature":1.5,"timers":{"bread":35}}"#;
            assert_eq!(shell.output(&format!("read {oven}")).await, all);
        }
    }
}

async fn a_components_property_goes_by_both_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shed.json");
    let model = r#"{"@context":"dtmi:dtdl:context;4","@id":"dtmi:test:Shed;1","@type":"Interface","contents":[
        {"@type":"Component","name":"fan","schema":{"@id":"dtmi:test:Fan;1","@type":"Interface","contents":[
            {"@type":"Property","name":"speed","schema":"integer","writable":true}]}}]}"#;
    std::fs::write(&path, model).unwrap();
    for option in ["", r#"property_topic = "shed/{action}""#] {
        let shed = format!("'{}' --id 1 --option '{option}'", path.display());
        let (_server, shell) = simulate(&shed).await;
        shell.output(&format!("write {shed} fan::speed 3")).await;
        assert_eq!(shell.output(&format!("read {shed} fan.speed")).await, "3");
        assert_eq!(shell.output(&format!("read {shed}")).await, r#"{"fan":{"speed":3}}"#);
        shell.run(&format!("read {shed} speed")).await.says(2, &[r#"did you mean "fan.speed"?"#]);
    }
}

async fn a_missing_request_is_the_default_or_null() {
    let (mut server, shell) = simulate("crane.json --id c").await;
    assert_eq!(shell.output("call crane.json halt --id c").await, "");
    assert_eq!(shell.output("call crane.json label --id c").await, r#""text""#);
    server.says("call label null from dtdl-").await;
    shell
        .run("call crane.json moveTo --id c")
        .await
        .says(2, &["needs a request", r#"'{"x":1,"y":1}'"#]);
    shell.run("call crane.json halt 1 --id c").await.says(2, &["takes no request"]);

    let plotter = r#"plotter-v2.json --option 'command_topic = "feed"'"#;
    let (mut server, shell) = simulate(plotter).await;
    shell.output(&format!("call {plotter} feed")).await;
    server.says("call feed 3 from").await;
}

async fn a_modelled_error_is_printed_with_its_headers() {
    let broker = Broker::start();
    let (connection, shell) = (broker.connect("device").await, Shell::on(&broker.url()));
    let _locate = device(&connection, "cranes/c/locate", || {
        let reply = json(r#"{"error":{"message":"gone"}}"#);
        Ok(reply.with_application_error("Worn".to_owned(), Some(r#"{"hooks":[2]}"#.to_owned())))
    })
    .await;
    let run = shell.run("call crane.json locate 1 --id c").await;
    run.says(3, &["refused", "gone"]);
    assert_eq!(
        run.stdout,
        "{\"condition\":\"Worn\",\"details\":{\"hooks\":[2]},\"message\":\"gone\"}\n"
    );

    let counted = || Ok(json(r#"{"lifts":4}"#).with_application_error("Worn".to_owned(), None));
    let _count = device(&connection, "cranes/c/count", counted).await;
    let run = shell.run("call crane.json count 1 --id c").await;
    run.says(0, &["error code: Worn"]);
    assert_eq!(run.stdout, "4\n");

    let _all = device(&connection, "o/read", || {
        Ok(json(r#"{"Errors":{"temperature":{"message":"open"}}}"#))
    })
    .await;
    let oven = r#"oven.json --option 'property_topic = "o/{action}"'"#;
    for (name, printed) in [
        ("temperature", r#"{"message":"open"}"#),
        ("timers", r#"{"temperature":{"message":"open"}}"#),
    ] {
        let run = shell.run(&format!("read {oven} {name}")).await;
        assert_eq!((run.status, run.stdout.trim_end()), (3, printed));
    }
}

async fn a_failure_status_and_a_foreign_payload_are_told_apart() {
    let broker = Broker::start();
    let (connection, shell) = (broker.connect("device").await, Shell::on(&broker.url()));
    let _halt =
        device(&connection, "cranes/c/halt", || Err(Fault::forbidden("operators only"))).await;
    let _lift = device(&connection, "cranes/c/lift", || Ok(json(r#"{"height":"tall"}"#))).await;
    for (line, status, message) in
        [("halt", 3, "operators only"), ("lift 2", 1, "height: invalid type")]
    {
        let run = shell.run(&format!("call crane.json {line} --id c")).await;
        run.says(status, &[message]);
        assert_eq!(run.stdout, "");
    }
}

async fn what_a_device_sends_cannot_steer_the_terminal() {
    let broker = Broker::start();
    let connection = broker.connect("device").await;
    let shell = Shell::on(&broker.url()).with("CLICOLOR_FORCE", "1");
    let label = || Ok(json("{\"previous\":\"\\u001b[2J\u{9b}\u{7f}\u{202e}é\"}"));
    let _label = device(&connection, "cranes/c/label", label).await;
    assert_eq!(
        shell.output("call crane.json label --id c").await,
        r#""\u001b[2J\u009b\u007f\u202eé""#
    );

    let _halt = device(&connection, "cranes/c/halt", || Err(Fault::other("up\u{202e}side"))).await;
    let _weigh = device(&connection, "cranes/c/weigh", || {
        Ok(json("{\"error\":{\"message\":\"\u{9b}2J\"}}"))
    })
    .await;
    for line in ["halt", "weigh 1"] {
        let run = shell.run(&format!("call crane.json {line} --id c")).await;
        run.says(3, &["refused"]);
        assert!(!(run.stdout + &run.stderr).contains(['\u{9b}', '\u{202e}']));
    }
}
