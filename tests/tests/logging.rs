//! What reaches `tracing`. A subscriber is global, so this has a process to itself.

use std::io::{self, Write};
use std::sync::{Mutex, Once};
use std::time::Duration;

use dtdl::protocol::{Endpoint, Invoker};
use dtdl::transport::{ConnectionState, InProcess, Message, TransportError};
use dtdl::{ClientOptions, Connection, Context, Fault, Payload, Receive, Serve};
use dtdl_tests::{Broker, Proxy, eventually, soon};

dtdl::dtdl_interface!("models/workers.json");
dtdl::dtdl_interface!("models/well.json");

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

fn start_logging() {
    static STARTED: Once = Once::new();
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG);
    STARTED.call_once(|| subscriber.with_writer(|| Log).init());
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
    start_logging();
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

    let options = ClientOptions::new().token("zome", "north");
    workers::Sender::new(&connection).unwrap().with_options(options).unwrap();
    logged(&["WARN", "zome", "ignored a token"]).await;

    proxy.cut();
    logged(&["WARN", "mqtt{", "reconnect"]).await;
}

#[derive(Debug)]
struct Jammed(io::Error);

impl std::fmt::Display for Jammed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the valve is jammed")
    }
}

impl std::error::Error for Jammed {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

#[tokio::test(start_paused = true)]
async fn timeouts_causes_and_unheard_messages_are_logged() {
    start_logging();
    let connection = InProcess::new().connect("shop");
    let call = |topic| {
        Invoker::new(&connection, topic, None, &[]).unwrap().call_raw(&[], Payload::default())
    };
    let jam = |_, _| Box::pin(async { Err(Fault::other(Jammed(io::Error::other("rust")))) }) as _;
    let hang = |_, _| Box::pin(std::future::pending()) as _;
    let serve = |topic, endpoint| Serve::new(&connection, topic, None, &[]).endpoint(endpoint);
    let _jammed = serve("jammed", Endpoint::new(&[], jam)).await.unwrap();
    let _hung = serve("hung", Endpoint::new(&[], hang)).await.unwrap();

    call("jammed").await.unwrap_err();
    logged(&["WARN", "the valve is jammed", "rust"]).await;
    call("absent").await.unwrap_err();
    logged(&["WARN", "absent", "timed out", "nobody is subscribed"]).await;
    call("hung").timeout(Duration::from_secs(1)).await.unwrap_err();
    logged(&["WARN", "hung", "timed out", "somebody is subscribed"]).await;

    let script = dtdl_tests::Script::default();
    let _connection = Connection::new(script.transport("shop", false));
    script.deliver(Message::new("stray", ""));
    logged(&["WARN", "stray", "dropped"]).await;
}

fn receive(connection: &Connection, topic: &str) -> Receive<()> {
    Receive::new(connection, topic, None, &[], |_, _| Ok(())).endpoint(&[])
}

#[tokio::test(start_paused = true)]
async fn a_receiver_that_holds_back_the_broker_is_logged() {
    start_logging();
    let script = dtdl_tests::Script::default();
    let connection = Connection::new(script.transport("shop", false));
    let _receiver = receive(&connection, "unread").capacity(1).await.unwrap();
    for _ in 0..=1024 {
        script.deliver(Message::new("unread", ""));
    }
    logged(&["WARN", "the broker is held back"]).await;
}

#[tokio::test(start_paused = true)]
async fn what_is_left_to_the_next_process_is_not_logged_as_dropped() {
    start_logging();
    let script = dtdl_tests::Script::default();
    let connection = Connection::new(script.transport("shop", true));
    let receiver = receive(&connection, "heirloom").await.unwrap();
    script.deliver(Message::new("heirloom", ""));
    script.change_state(ConnectionState::Closed { cause: TransportError::Closed });
    drop((receiver, connection));
    assert!(script.record().acknowledged.is_empty());
    assert!(!LOG.lock().unwrap().contains("heirloom"));
}

#[tokio::test(start_paused = true)]
async fn a_watch_of_an_absent_device_gives_no_warnings() {
    start_logging();
    let script = dtdl_tests::Script::default();
    let connection = Connection::new(script.transport("shop", false));
    let well = well::Consumer::new(&connection, "north", "dry-well").unwrap();
    let mut level = well.watch_level().await.unwrap();
    let read = script.next_publish().await;
    level.recv().await.unwrap().unwrap_err();
    let mut late = Message::new(read.response_topic.unwrap(), "");
    late.correlation_data = read.correlation_data;
    script.deliver(late);

    logged(&["DEBUG", "dry-well", "timed out"]).await;
    logged(&["DEBUG", "dry-well", "too late"]).await;
    let is_warning = |line: &str| line.contains("WARN") && line.contains("dry-well");
    assert!(!LOG.lock().unwrap().lines().any(is_warning));
}
