//! What the user is told about a wrong value, name or address.

use std::time::Duration;

use dtdl_tests::{Broker, Mosquitto, Proxy, needing_mosquitto, trials};
use libtest_mimic::Trial;

use crate::command::{Shell, simulate};

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        a_wrong_value_is_pointed_into_and_nothing_is_sent,
        a_wrong_name_or_flag_says_what_would_be_right,
        no_answer_names_the_topic_and_the_devices_that_there_are,
        a_value_without_quotes_gets_advice_that_suits_its_schema,
        no_answer_blames_a_link_that_was_lost,
        no_broker_is_status_4,
    ];
    trials.extend(needing_mosquitto(trials![no_answer_says_whether_anyone_is_subscribed]));
    trials
}

async fn a_wrong_value_is_pointed_into_and_nothing_is_sent() {
    let broker = Broker::start();
    let (mut tap, shell) = (broker.tap("#").await, Shell::on(&broker.url()));
    let deep = format!("call crane.json lift '{}{}'", "[".repeat(200), "]".repeat(200));
    for (line, messages) in [
        (
            r#"call crane.json moveTo '{"x":1,"y":2.5}'"#,
            &["<value>:1:12", "y: expected", "whole number"][..],
        ),
        (r#"call crane.json moveTo '{"x":1,"yy":2}'"#, &["<value>:1:8", r#"no "yy""#]),
        (r#"call crane.json moveTo '{"y":2}'"#, &[r#"the Required "x" is missing"#]),
        (r#"call crane.json moveTo '{"x":1,"x":2}'"#, &["<value>:1:8"]),
        ("call crane.json lift null", &["found null"]),
        ("call crane.json lift 1e999", &["out of range"]),
        ("call crane.json weigh 2147483648", &["to 2147483647"]),
        ("call crane.json survey ''", &["expected a JSON value"]),
        (&deep, &["DTDL0601"]),
        (
            r#"write oven.json timers '{"a":null}' --option 'restrict(timers(delete = false))'"#,
            &["forbidden to delete"],
        ),
        (r#"write pump.json Mode '"fast"'"#, &["its values are"]),
    ] {
        shell.run(&format!("{line} --id c")).await.says(1, messages);
    }
    assert!(tap.next_within(Duration::from_millis(100)).await.is_none());
}

async fn a_value_without_quotes_gets_advice_that_suits_its_schema() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    for (line, help) in [
        ("call crane.json survey north", r#"shell leaves: '"north"'"#),
        ("call crane.json survey 123", r#"shell leaves: '"123"'"#),
        ("call crane.json survey ''", r#"shell leaves: '""'"#),
        ("write oven.json setpoint hot", "help: write a number"),
        ("write pump.json Mode fast", "its values are"),
        ("write oven.json timers {bread:3}", r#"write JSON such as '{"tray":1}'"#),
    ] {
        shell.run(&format!("{line} --id c")).await.says(1, &[help]);
    }
    let run = shell.run(r#"write oven.json timers '{"a":;}' --id c"#).await;
    assert!(run.status == 1 && !run.stderr.contains("model"), "{run:#?}");
}

async fn a_wrong_name_or_flag_says_what_would_be_right() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    for (line, message) in [
        ("read oven.json setpont --id 7", r#"did you mean "setpoint"?"#),
        ("read oven.json humidity --id 7", r#"it has "temperature", "setpoint", "timers""#),
        ("read crane.json --id 7", "the model has no Property"),
        ("call oven.json setpoint --id 7", "is a Property"),
        ("watch crane.json halt", "use `dtdl call`"),
        ("write oven.json temperature 1 --id 7", "read-only"),
        ("call crane.json halt --idd", "no flag of this verb"),
        ("read oven.json", "add --id ID"),
        ("read meter.json --id 7 --token site=a", "add --token line=VALUE"),
        ("read meter.json --id 7 --token sight=a", "no token \"sight\""),
        ("read meter.json --token maintainerId=7", "give it with --id"),
        ("serve weather.json", "add --token region=VALUE"),
        ("serve oven.json --port 0 --broker mqtt://127.0.0.1:0", "cannot be used with"),
        ("read oven.json --option include=a/b", "in single quotes, as in --option"),
        ("read oven.json --id 7 --timeout soon", "such as 2s"),
        ("read oven.json --id 7 --broker http://127.0.0.1", "invalid connection settings"),
        ("call crane.json halt --id 7 --content-type a/b", "custom/0"),
    ] {
        shell.run(line).await.says(2, &[message]);
    }
    shell.run("read absent.json").await.says(1, &["absent.json"]);
    let part = shell.run("read building/room.json").await;
    part.says(1, &["the option `include`", "as in --option"]);
}

async fn no_answer_names_the_topic_and_the_devices_that_there_are() {
    let (_server, shell) = simulate("oven.json --id oven-7 --namespace north").await;
    let (misspelt, elsewhere) = tokio::join!(
        shell.run("read oven.json setpoint --id oven-8 --timeout 1s"),
        shell.run("read oven.json --id oven-7 --timeout 1s"),
    );
    misspelt.says(4, &["ovens/oven-8/setpoint/read", "subscribed", r#"did you mean "oven-7"?"#]);
    elsewhere.says(4, &["online with --namespace north"]);
    assert_eq!(elsewhere.stderr.matches("timed out").count(), 1, "{elsewhere:#?}");
}

async fn no_answer_blames_a_link_that_was_lost() {
    let broker = Broker::start();
    let (mut tap, proxy) = (broker.tap("cranes/#").await, Proxy::start(&broker).await);
    let call = Shell::on(&proxy.url()).start("call crane.json halt --id c --timeout 2s");
    tap.next().await;
    proxy.turn_away();
    proxy.cut();
    let run = call.end().await;
    run.says(4, &["the connection to the broker was lost"]);
    let outages: Vec<_> = run.stderr.lines().filter(|it| it.ends_with("; trying again")).collect();
    assert!(!outages.is_empty() && outages.windows(2).all(|it| it[0] != it[1]), "{run:#?}");
    assert!(!run.stderr.contains("reconnecting"), "{run:#?}");
}

async fn no_answer_says_whether_anyone_is_subscribed() {
    let broker = Mosquitto::new().start();
    let (_tap, shell) = (broker.tap("cranes/mute/halt").await, Shell::on(&broker.url()));
    let (absent, mute) = tokio::join!(
        shell.run("call crane.json halt --id absent --timeout 1s"),
        shell.run("call crane.json halt --id mute --timeout 1s"),
    );
    absent.says(4, &["cranes/absent/halt", "out: nobody is subscribed"]);
    mute.says(4, &["cranes/mute/halt", "somebody is subscribed"]);
}

async fn no_broker_is_status_4() {
    // Bound and never listening, so that the port is nobody else's.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let shell = Shell::on(&format!("mqtt://{}", socket.local_addr().unwrap()));
    for line in ["read oven.json --id 7", "watch oven.json", "list oven.json", "serve oven.json"] {
        shell.run(line).await.says(4, &["no connection to the broker"]);
    }
    // An address that no topic can hold is wrong with any broker.
    for (line, message) in [
        ("read oven.json --id a+b", "invalid {maintainerId}"),
        ("list oven.json --id a/b", "invalid {maintainerId}"),
        ("watch oven.json --namespace #", "invalid namespace"),
        ("watch well.json --token site=#", "invalid {ex:site}"),
        ("serve weather.json --token region=a --id ''", "invalid {senderId}"),
    ] {
        shell.run(line).await.says(2, &[message]);
    }
}
