//! How a server schedules its handlers, starts and stops.

use dtdl::protocol::{Endpoint, Reply};
use dtdl::transport::QoS;
use dtdl::{Limits, Serve};
use dtdl_tests::{Answer, Operation, settle};
use tokio::time::{Instant, sleep};

use crate::support::*;

/// The order in which requests that sleep for 3, 1 and 2 s finish, and how long they take in all.
async fn schedule(configure: impl FnOnce(&dtdl::Connection, Endpoint) -> Serve) -> (String, u64) {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = configure(&connection, worker.endpoint()).await.unwrap();
    let start = Instant::now();
    for (id, body) in [(1, "3"), (2, "1"), (3, "2")] {
        script.deliver(request(id, body));
    }
    for _ in 0..3 {
        script.next_publish().await;
    }
    settle().await;
    assert_eq!(script.record().acknowledged, [1, 2, 3]);
    (worker.finished().concat(), start.elapsed().as_secs())
}

#[tokio::test(start_paused = true)]
async fn handlers_overlap_unless_told_otherwise() {
    assert_eq!(schedule(serve).await, ("123".to_owned(), 3));
    let ordered = schedule(|connection, endpoint| serve(connection, endpoint.ordered()));
    assert_eq!(ordered.await, ("312".to_owned(), 6));
    let single = schedule(|connection, endpoint| serve(connection, endpoint).concurrency(1));
    assert_eq!(single.await.1, 6);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn arrival_order_holds_across_threads() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let server = serve(&connection, worker.endpoint().ordered()).await.unwrap();
    let bodies: Vec<_> = (0..=u8::MAX).map(|id| format!("write {id}")).collect();
    for (id, body) in (0..=u8::MAX).zip(&bodies) {
        script.deliver(with(request(id, body), |message| {
            message.expiry = Some(600);
        }));
    }
    server.shutdown().await.unwrap();
    assert_eq!(worker.finished(), bodies);
    assert_eq!(script.record().acknowledged, (1..=256).collect::<Vec<_>>());
}

#[tokio::test(start_paused = true)]
async fn a_stalled_or_panicking_handler_lets_the_next_request_run() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let server = serve(&connection, worker.endpoint().ordered());
    let _server = server.execution_timeout(seconds(2)).await.unwrap();
    for (id, body) in [(1, "9999"), (2, "panic"), (3, "x")] {
        script.deliver(request(id, body));
    }
    let stopped = script.next_publish().await;
    assert_eq!(status(&stopped), 408);
    assert_eq!(stopped.user_property("__propName"), Some("ExecutionTimeout"));
    assert_eq!(stopped.user_property("__propVal"), Some("PT2S"));
    assert_eq!(status(&script.next_publish().await), 500);
    assert_eq!(status(&script.next_publish().await), 200);
}

#[tokio::test(start_paused = true)]
async fn past_its_deadline_a_request_is_neither_started_nor_answered() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint().ordered()).await.unwrap();
    for (id, body) in [(1, "5"), (2, "late")] {
        script.deliver(with(request(id, body), |message| message.expiry = Some(2)));
    }
    assert_eq!([script.next_ack().await, script.next_ack().await], [1, 2]);
    assert_eq!(worker.finished(), ["5"]);
    assert!(script.record().published.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_request_is_acknowledged_only_after_its_response_is() {
    let (connection, script) = scripted();
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    script.answer(Operation::Publish, Answer::Silence);
    script.deliver(request(1, "x"));
    sleep(seconds(5)).await;
    assert!(script.record().acknowledged.is_empty());
    script.confirm_all();
    settle().await;
    assert_eq!(script.record().acknowledged, [1]);
}

#[tokio::test(start_paused = true)]
async fn requests_beyond_the_limit_get_503() {
    let (connection, script) = scripted_with(Limits::new().max_requests_in_flight(2));
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    for id in 0..3 {
        script.deliver(with(request(id, "1"), |message| {
            message.qos = QoS::AtMostOnce;
        }));
    }
    sleep(seconds(2)).await;
    script.deliver(request(3, "x"));
    settle().await;
    let statuses: Vec<_> = script.record().published.iter().map(status).collect();
    assert_eq!(statuses, [503, 200, 200, 200]);
}

#[tokio::test(start_paused = true)]
async fn shutdown_finishes_what_is_in_flight() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let server = serve(&connection, worker.endpoint()).await.unwrap();
    script.deliver(request(1, "5"));
    server.shutdown().await.unwrap();
    let record = script.record();
    assert_eq!((record.unsubscribed, record.acknowledged), (vec!["work".to_owned()], vec![1]));
    assert_eq!(status(&record.published[0]), 200);

    script.deliver(request(2, "x"));
    settle().await;
    assert_eq!(worker.finished(), ["5"]);
}

#[tokio::test(start_paused = true)]
async fn a_server_that_fails_to_start_leaves_nothing_behind() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    script.answer(Operation::Subscribe, Answer::Refuse);
    let refused = serve(&connection, worker.endpoint()).await;
    assert!(matches!(refused, Err(dtdl::Error::Transport(_))));
    script.answer(Operation::Subscribe, Answer::Silence);
    let ignored = serve(&connection, worker.endpoint()).await;
    assert!(matches!(ignored, Err(dtdl::Error::Timeout(_))));

    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    assert_eq!(blamed(serve(&connection, worker.endpoint()).await), "topic");
    script.deliver(request(1, "x"));
    assert_eq!(status(&script.next_publish().await), 200);
}

#[tokio::test(start_paused = true)]
async fn options_shape_the_subscriptions() {
    let (connection, script) = scripted();
    let server = || {
        let pattern = "{modelId}/{executorId}/{ex:zone}/{invokerClientId}/{commandName}";
        let idle = |_, payload| Box::pin(async { Ok(Reply::new(payload)) }) as _;
        Serve::new(&connection, pattern, None, &[("modelId", "dtmi:a:B;1")])
            .endpoint(Endpoint::new(&[("commandName", "go")], idle))
    };
    drop(server().await.unwrap());
    let narrowed = server().id("oven").token("zone", "a/b").namespace("x/y").service_group("g");
    drop(narrowed.await.unwrap());
    let filters = ["dtmi:a:B;1/me/+/+/go", "$share/g/x/y/dtmi:a:B;1/oven/a/b/+/go"];
    assert_eq!(script.record().subscribed, filters);
    assert_eq!(script.record().unsubscribed, filters);

    for (server, setting) in [
        (server().id("a/b"), "{executorId}"),
        (server().token("zone", "#"), "{ex:zone}"),
        (server().token("zome", "a"), "token"),
        (server().token("commandName", "stop"), "token"),
        (server().namespace("$SYS"), "namespace"),
        (server().service_group("a/b"), "service group"),
        (server().concurrency(0), "concurrency"),
        (server().allow_response_topics("a#"), "response topic filter"),
    ] {
        assert_eq!(blamed(server.await), setting);
    }
}

#[tokio::test(start_paused = true)]
async fn of_overlapping_servers_the_most_specific_answers() {
    let (connection, script) = scripted();
    let (general, specific) = (Worker::default(), Worker::default());
    let any_topic = Serve::new(&connection, "{ex:any}", None, &[]).endpoint(general.endpoint());
    let _servers =
        (any_topic.await.unwrap(), serve(&connection, specific.endpoint()).await.unwrap());
    script.deliver(request(1, "a"));
    script.deliver(with(request(2, "b"), |message| {
        message.topic = "rest".into();
    }));
    settle().await;
    assert_eq!([specific.finished(), general.finished()], [["a"], ["b"]]);
}

#[tokio::test(start_paused = true)]
async fn a_slow_request_holds_back_the_next_acknowledgement_for_100_ms() {
    let (connection, script) = scripted();
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    let start = Instant::now();
    script.deliver(request(1, "9"));
    script.deliver(request(2, "x"));
    assert_eq!([script.next_ack().await, script.next_ack().await], [1, 2]);
    assert_eq!(start.elapsed().as_millis(), 100);
}

#[tokio::test(start_paused = true)]
async fn only_a_broker_that_ignores_its_window_has_requests_refused() {
    let (connection, script) =
        scripted_with(Limits::new().max_requests_in_flight(1).backlog_size(0));
    let _server = serve(&connection, Worker::default().endpoint().repeatable()).await.unwrap();
    for _ in 0..1 + 1024 + 3 {
        script.deliver(request(1, "9"));
    }
    sleep(seconds(1)).await;
    let record = script.record();
    assert_eq!(record.published.iter().map(status).collect::<Vec<_>>(), [503; 3]);
    assert_eq!(record.acknowledged, [1]);
}

#[tokio::test(start_paused = true)]
async fn giving_up_on_a_drain_closes_the_connection() {
    let connection = dtdl::transport::InProcess::new().connect("me");
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    let invoker = dtdl::protocol::Invoker::new(&connection, "work", None, &[]).unwrap();
    tokio::spawn(invoker.call_raw(&[], json("9")).into_future());
    sleep(seconds(1)).await;
    assert!(tokio::time::timeout(seconds(1), connection.drain()).await.is_err());
    assert_eq!(connection.closed().await, dtdl::transport::TransportError::Closed);
}
