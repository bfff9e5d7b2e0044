//! When a request runs again, and when it does not.

use dtdl::Limits;
use dtdl::transport::Message;
use dtdl_tests::{Script, settle};
use tokio::time::sleep;

use crate::support::*;
use crate::telemetry::{reading, receive};

async fn exchange(script: &Script, request: Message) -> Message {
    script.deliver(request);
    script.next_publish().await
}

#[tokio::test(start_paused = true)]
async fn a_response_is_replayed_until_a_minute_after_its_deadline() {
    for body in ["x", "", "fail", "panic"] {
        let (connection, script) = scripted();
        let worker = Worker::default();
        let _server = serve(&connection, worker.endpoint()).await.unwrap();
        let first = exchange(&script, request(1, body)).await;
        sleep(seconds(70)).await;
        let again = exchange(&script, with(request(1, body), |copy| copy.expiry = Some(4))).await;
        assert_eq!((status(&again), &again.payload), (status(&first), &first.payload));
        assert_eq!((again.expiry, worker.finished().len()), (Some(4), 1));

        sleep(seconds(1)).await;
        exchange(&script, request(1, body)).await;
        assert_eq!(worker.finished().len(), 2);
    }
}

#[tokio::test(start_paused = true)]
async fn a_request_redelivered_mid_handler_is_acknowledged_when_the_original_ends() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    script.deliver(request(1, "5"));
    sleep(seconds(1)).await;
    script.reconnect();
    let redelivered = script.deliver(request(1, "5"));
    sleep(seconds(1)).await;
    assert!(script.record().acknowledged.is_empty());

    sleep(seconds(20)).await;
    let record = script.record();
    assert_eq!((record.acknowledged, record.published.len()), (vec![redelivered], 1));
    assert_eq!(worker.finished(), ["5"]);
}

#[tokio::test(start_paused = true)]
async fn responses_outlive_the_server_that_gave_them() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    for _ in 0..2 {
        let server = serve(&connection, worker.endpoint()).await.unwrap();
        assert_eq!(exchange(&script, request(1, "x")).await.payload, "x");
        server.shutdown().await.unwrap();
    }
    assert_eq!(worker.finished(), ["x"]);
}

#[tokio::test(start_paused = true)]
async fn a_full_cache_refuses_new_work_and_forgets_nothing() {
    let (connection, script) = scripted_with(Limits::new().duplicate_cache_size(1000));
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    for correlation in 0..10 {
        assert_eq!(status(&exchange(&script, request(correlation, "")).await), 204);
    }
    assert_eq!(status(&exchange(&script, request(10, "")).await), 503);
    assert_eq!(status(&exchange(&script, request(0, "")).await), 204);
    assert_eq!(worker.finished().len(), 10);

    sleep(seconds(71)).await;
    assert_eq!(status(&exchange(&script, request(11, "")).await), 204);
}

#[tokio::test(start_paused = true)]
async fn reads_take_no_room_and_run_again() {
    let (connection, script) = scripted_with(Limits::new().duplicate_cache_size(0));
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint().repeatable()).await.unwrap();
    for _ in 0..2 {
        assert_eq!(status(&exchange(&script, request(1, "x")).await), 200);
    }
    assert_eq!(worker.finished(), ["x", "x"]);
}

#[tokio::test(start_paused = true)]
async fn a_cacheable_response_answers_equal_requests_for_its_ttl() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint().cacheable(seconds(30))).await.unwrap();
    exchange(&script, request(1, "a")).await;
    sleep(seconds(29)).await;
    let reused = exchange(&script, with_header(request(2, "a"), "__srcId", "other")).await;
    assert_eq!(reused.payload, "a");
    assert_eq!(reused.correlation_data.as_deref(), Some(&[2; 16][..]));
    assert_eq!(worker.finished(), ["a"]);

    exchange(&script, request(3, "b")).await;
    exchange(&script, with_header(request(4, "b"), "language", "fi")).await;
    sleep(seconds(1)).await;
    exchange(&script, request(5, "a")).await;
    assert_eq!(worker.finished(), ["a", "b", "b", "a"]);
}

#[tokio::test(start_paused = true)]
async fn errors_are_not_reused() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint().cacheable(seconds(30))).await.unwrap();
    let bodies = ["fail", "fail", "modeled", "modeled"];
    for (correlation, body) in (0..).zip(bodies) {
        exchange(&script, request(correlation, body)).await;
    }
    assert_eq!(worker.finished(), bodies);
}

#[tokio::test(start_paused = true)]
async fn no_order_of_duplicates_and_cuts_runs_a_request_twice() {
    let mut rng = fastrand::Rng::with_seed(17);
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    let mut last = 0;
    for _ in 0..2000 {
        match rng.u8(..50) {
            0 => script.reconnect(),
            1 => sleep(seconds(1)).await,
            2..10 => settle().await,
            _ => {}
        }
        // Zeros in front tell the requests apart, and leave them sleeping for up to 2 s.
        let id = rng.u8(..100);
        last = script.deliver(request(id, &format!("{:01$}", id % 3, usize::from(id) + 1)));
    }
    sleep(seconds(10)).await;
    let mut lengths: Vec<_> = worker.finished().iter().map(String::len).collect();
    lengths.sort_unstable();
    assert_eq!(lengths, (1..=100).collect::<Vec<_>>());
    let acknowledged = script.record().acknowledged;
    assert!(acknowledged.is_sorted() && acknowledged.last() == Some(&last));
}

/// MQTT lets a broker finish a delivery that it has begun, however late.
#[tokio::test(start_paused = true)]
async fn a_request_redelivered_after_a_long_outage_does_not_run_again() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    exchange(&script, request(1, "x")).await;
    sleep(seconds(600)).await;
    script.reconnect();
    exchange(&script, request(1, "x")).await;
    assert_eq!(worker.finished().len(), 1);

    sleep(seconds(71)).await;
    exchange(&script, request(1, "x")).await;
    assert_eq!(worker.finished().len(), 2);
}

#[tokio::test(start_paused = true)]
async fn a_request_is_remembered_while_its_acknowledgement_is_held_back() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    let _unread = receive(&connection).manual_ack().await.unwrap();
    script.deliver(reading("holds back what follows"));
    exchange(&script, request(1, "first")).await;
    sleep(seconds(600)).await;
    exchange(&script, request(2, "second")).await;
    script.reconnect();
    exchange(&script, request(1, "first")).await;
    assert_eq!(worker.finished(), ["first", "second"]);
}

/// Status 400 would tell the caller that the handler has not run.
#[tokio::test(start_paused = true)]
async fn a_duplicate_that_lost_its_expiry_gets_the_original_response() {
    let (connection, script) = scripted();
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    exchange(&script, request(1, "x")).await;
    let again = exchange(&script, with(request(1, "x"), |copy| copy.expiry = None)).await;
    assert_eq!(status(&again), 200);
}

#[tokio::test(start_paused = true)]
async fn correlation_data_that_is_reused_on_another_topic_is_a_new_request() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let server = dtdl::Serve::new(&connection, "{ex:any}", None, &[]).endpoint(worker.endpoint());
    let _server = server.await.unwrap();
    exchange(&script, request(1, "a")).await;
    let other = with(request(1, "b"), |message| message.topic = "rest".into());
    assert_eq!(exchange(&script, other).await.payload, "b");
}

#[tokio::test(start_paused = true)]
async fn a_redelivery_for_a_server_that_has_stopped_is_not_left_to_the_next_process() {
    let script = Script::default();
    let connection = dtdl::Connection::new(script.transport("me", true));
    let server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    script.deliver(request(1, "1"));
    drop(server);
    script.reconnect();
    script.next_publish().await;
    let redelivered = script.deliver(request(1, "1"));
    assert_eq!(script.record().acknowledged, [redelivered]);
}
