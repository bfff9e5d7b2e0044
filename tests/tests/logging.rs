//! What reaches `tracing`. A subscriber is global, so this has a process to itself.

use std::io::{self, Write};
use std::sync::Mutex;

use dtdl::transport::Message;
use dtdl::{Connection, Context, Fault};
use dtdl_tests::{Broker, Proxy, eventually, soon};

dtdl::dtdl_interface!("models/workers.json");

static LOG: Mutex<String> = Mutex::new(String::new());

struct Log;

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        LOG.lock().unwrap().push_str(&String::from_utf8_lossy(line));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Waits for a line that has all of `parts`.
async fn logged(parts: &[&str]) {
    let has_all = |line: &str| parts.iter().all(|part| line.contains(part));
    eventually(|| LOG.lock().unwrap().lines().any(has_all)).await;
}

struct Clumsy;

impl workers::Executor for Clumsy {
    async fn work(&self, _: &Context) -> Result<String, Fault> {
        panic!("dropped the spanner")
    }
}

#[tokio::test]
async fn calls_dropped_messages_and_reconnects_are_logged() {
    tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).with_writer(|| Log).init();
    let broker = Broker::start();
    let proxy = Proxy::start(&broker).await;
    let connection = Connection::connect(proxy.url(), "shop").await.unwrap();
    let _server = workers::execute(&connection, Clumsy).await.unwrap();
    let mut receiver = workers::receive(&connection).await.unwrap();

    workers::Invoker::new(&connection).unwrap().work().await.unwrap_err();
    logged(&["ERROR", "request{", "workers/work", "dropped the spanner"]).await;
    logged(&["DEBUG", "call{", "workers/work", "call failed"]).await;

    let mut peer = broker.raw_client().await;
    for payload in ["not JSON", "{}"] {
        peer.publish(Message::new("workers/peer/jobs", payload)).await;
    }
    soon(receiver.recv()).await.unwrap();
    logged(&["WARN", "workers/peer/jobs", "dropped"]).await;

    proxy.cut();
    logged(&["WARN", "mqtt{", "reconnect"]).await;
}
