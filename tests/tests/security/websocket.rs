//! `ws://` and `wss://`.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use dtdl::protocol::Sender;
use dtdl::transport::{ConnectionState, TransportError};
use dtdl::{Connect, Connection, Receive};
use dtdl_tests::{Authority, Clerk, Ledger, Mosquitto, Relay, needing_mosquitto, soon, trials};
use libtest_mimic::Trial;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = trials![
        a_refusal_is_clear_and_keeps_the_query_secret,
        only_a_passing_refusal_is_waited_out,
    ];
    trials.extend(needing_mosquitto(trials![
        calls_pass_over_ws,
        calls_pass_over_wss,
        an_oversize_message_is_skipped,
    ]));
    trials
}

async fn calls_pass_over_ws() {
    calls_pass(Mosquitto::new(), |address| Connection::connect(format!("ws://{address}"), "c"))
        .await;
}

async fn calls_pass_over_wss() {
    let authority = Authority::new();
    calls_pass(authority.mosquitto(), |address| {
        Connection::connect(format!("wss://{address}/mqtt?a=b"), "c").ca_pem(authority.pem())
    })
    .await;
}

/// Large ones, many at once, and after a cut.
async fn calls_pass(mosquitto: Mosquitto, connect: impl Fn(SocketAddr) -> Connect) {
    let broker = mosquitto.websocket().start();
    let relay = Relay::start(broker.address(), None).await;
    let connection = connect(relay.address()).await.unwrap();
    let (ledger, clerk) = (Ledger::default(), Clerk::new(&connection));
    let _server = ledger.serve(&connection).await.unwrap();

    // Mosquitto 2.0.11 takes half a minute to deliver this much, so it goes one way only.
    let sender = Sender::new(&connection, "nobody", &[]).unwrap();
    sender.send(&[], Ok(Clerk::payload(0, 1_000_000))).await.unwrap();
    let answer = clerk.call_padded(0, 100_000).await.unwrap();
    assert!(answer.bytes() == Clerk::payload(0, 100_000).bytes());
    let calls: Vec<_> = (1..200).map(|n| tokio::spawn(clerk.call(n).into_future())).collect();
    for call in calls {
        call.await.unwrap().unwrap();
    }
    assert_eq!(relay.connections().await, 1);

    relay.cut().await;
    clerk.call(200).await.unwrap();
    assert_eq!(connection.state(), ConnectionState::Connected { session_resumed: true });
    assert!((0..=200).all(|number| ledger.runs(number) == 1));
    soon(connection.close()).await.unwrap();
}

async fn an_oversize_message_is_skipped() {
    let broker = Mosquitto::new().websocket().start();
    let url = format!("ws://{}", broker.address());
    let small = Connection::connect(&url, "small").max_packet_size(1024).await.unwrap();
    let receive = Receive::new(&small, "in", None, &[], |_, payload| Ok(payload));
    let mut receiver = receive.endpoint(&[]).await.unwrap();

    let large = Connection::connect(&url, "large").await.unwrap();
    let sender = Sender::new(&large, "in", &[]).unwrap();
    for size in [100_000, 4] {
        sender.send(&[], Ok(Clerk::payload(0, size))).await.unwrap();
    }
    assert_eq!(soon(receiver.recv()).await.unwrap().value().bytes().len(), 4);
    assert_eq!(small.state(), ConnectionState::Connected { session_resumed: false });
}

struct WebServer(TcpListener);

impl WebServer {
    async fn start() -> Self {
        Self(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap())
    }

    fn client(&self) -> Connect {
        Connection::connect(
            format!("ws://{}/mqtt?token=hunter2", self.0.local_addr().unwrap()),
            "c",
        )
    }

    /// Answers one request, and gives it.
    async fn answer(&self, response: &str) -> String {
        let (mut stream, _) = soon(self.0.accept()).await.unwrap();
        let mut request = String::new();
        while !request.ends_with("\r\n\r\n") {
            request.push(soon(stream.read_u8()).await.unwrap().into());
        }
        // The client need not read to the end.
        let _ = soon(stream.write_all(response.as_bytes())).await;
        request
    }
}

async fn a_refusal_is_clear_and_keeps_the_query_secret() {
    let server = WebServer::start().await;
    assert!(!format!("{:?}", server.client()).contains("hunter2"));
    let endless = format!("HTTP/1.1 101 OK\r\nA: {}", "a".repeat(70_000));
    for (response, problem) in [
        ("HTTP/1.1 403 hunter2\r\n\r\nhunter2", "with HTTP 403 Forbidden"),
        ("HTTP/1.1 302 Found\r\nLocation: /?token=hunter2\r\n\r\n", "with HTTP 302 Found"),
        ("HTTP/1.1 101 OK\r\nSec-WebSocket-Accept: hunter2\r\n\r\n", "as a WebSocket"),
        ("hunter2\r\n\r\n", "as a WebSocket"),
        (&endless, "as a WebSocket"),
        ("", "hung up"),
    ] {
        let (outcome, request) =
            tokio::join!(server.client().into_future(), server.answer(response));
        assert!(request.starts_with("GET /mqtt?token=hunter2 HTTP/1.1\r\n"), "{request}");
        assert!(request.contains("\r\nSec-WebSocket-Protocol: mqtt\r\n"), "{request}");
        let error = format!("{:?}", outcome.unwrap_err());
        assert!(error.contains(problem) && !error.contains("hunter2"), "{error}");
    }
}

async fn only_a_passing_refusal_is_waited_out() {
    let server = WebServer::start().await;
    let connect = tokio::spawn(server.client().wait_for_broker(Duration::MAX).into_future());
    for status in [503, 429, 404] {
        server.answer(&format!("HTTP/1.1 {status} No\r\n\r\n")).await;
    }
    let error = soon(connect).await.unwrap().unwrap_err();
    assert!(matches!(&error, TransportError::Settings(text) if text.contains("404")), "{error}");
}
