//! Signals, and readers that leave or stall.

use dtdl_tests::{Broker, trials};
use libtest_mimic::Trial;

use crate::command::{Shell, simulate};

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        a_signal_ends_each_verb_and_removes_the_device,
        a_watch_tells_a_shutdown_from_a_death,
        a_closed_pipe_ends_a_watch_that_has_nothing_to_print,
        a_signal_ends_a_watch_whose_reader_has_stalled,
    ]
}

async fn a_signal_ends_each_verb_and_removes_the_device() {
    let broker = Broker::start();
    let (mut tap, shell) = (broker.tap("cranes/#").await, Shell::on(&broker.url()));
    for signal in ["INT", "TERM"] {
        let (server, _) = shell.serve("kiln.json --id k").await;
        let watch = shell.watch("kiln.json").await;
        let call = shell.start("call crane.json halt --id absent --timeout 1h");
        tap.next().await;
        for (process, status) in [(watch, 0), (server, 0), (call, 4)] {
            process.signal(signal).await;
            let run = process.end().await;
            assert_eq!((run.status, run.stderr.contains("may still carry")), (status, status == 4));
            assert!(status == 4 || !run.stderr.contains("error"), "{run:#?}");
        }
        assert_eq!(shell.output("list kiln.json").await, "");
    }
}

async fn a_watch_tells_a_shutdown_from_a_death() {
    let broker = Broker::start();
    let shell = Shell::on(&broker.url());
    let (server, _) = shell.serve("lamp.json --id 1").await;
    let mut watch = shell.watch("lamp.json").await;
    watch.line().await;
    server.signal("INT").await;
    assert_eq!(watch.says(r#"note: "1""#).await, r#"note: "1" has shut down"#);
}

async fn a_closed_pipe_ends_a_watch_that_has_nothing_to_print() {
    let (_server, shell) = simulate("lamp.json --id 1").await;
    let mut watch = shell.watch("lamp.json --id 1").await;
    watch.line().await;
    watch.stdout = None;
    let run = watch.end().await;
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

async fn a_signal_ends_a_watch_whose_reader_has_stalled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("values.json");
    std::fs::write(&path, format!(r#"{{"timers":{{"{}":1}}}}"#, "x".repeat(150_000))).unwrap();
    let (_server, shell) =
        simulate(&format!("oven.json --id 7 --values '{}'", path.display())).await;
    let mut watch = shell.watch("oven.json timers --id 7").await;
    // The line is longer than a pipe holds, so the watch is stuck once it has begun.
    tokio::io::AsyncBufReadExt::fill_buf(watch.stdout.as_mut().unwrap().get_mut()).await.unwrap();
    watch.signal("INT").await;
    assert_eq!(dtdl_tests::soon(watch.child.wait()).await.unwrap().code(), Some(0));
}
