//! What a server answers to each kind of request.

use dtdl::Limits;
use dtdl::transport::{Message, TransportError};
use dtdl_tests::{Answer, Operation, settle};

use crate::support::*;

/// The response to `request`, and whether the handler ran.
async fn answer(request: Message) -> (Message, bool) {
    let (connection, script) = scripted_with(Limits::new().max_payload_size(100));
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    let packet_id = script.deliver(request);
    assert_eq!(script.next_ack().await, packet_id);
    (script.next_publish().await, !worker.finished().is_empty())
}

async fn assert_refused(request: Message, code: u16, name: Option<&str>, value: Option<&str>) {
    let (response, ran) = answer(request).await;
    let header = |name| response.user_property(name);
    assert_eq!((status(&response), header("__propName"), header("__propVal")), (code, name, value));
    assert_eq!(header("__apErr"), Some("false"));
    assert!(!ran && response.payload.is_empty() && response.content_type.is_none());
}

#[tokio::test(start_paused = true)]
async fn a_response_has_the_whole_envelope() {
    let (response, _) = answer(request(1, "3")).await;
    assert_eq!(response.topic, "clients/caller/work");
    assert_eq!(response.correlation_data.as_deref(), Some(&[1; 16][..]));
    assert_eq!((status(&response), response.expiry), (200, Some(7)));
    assert_eq!(response.content_type.as_deref(), Some(JSON));
    assert_eq!(response.format_indicator, Some(1));
    assert_eq!(response.user_property("__srcId"), Some("me"));
    let names = ["$high_priority", "__apErr", "__protVer", "__srcId", "__stat", "__ts"];
    assert_eq!(header_names(&response), names);
}

#[tokio::test(start_paused = true)]
async fn an_empty_response_is_204_with_its_content_type() {
    let (response, _) = answer(request(1, "")).await;
    assert_eq!((status(&response), response.content_type.as_deref()), (204, Some(JSON)));
}

#[tokio::test(start_paused = true)]
async fn bad_correlation_data_is_named() {
    let name = Some("Correlation Data");
    let correlated = |data: Option<&'static [u8]>| {
        with(request(1, "x"), |message| {
            message.correlation_data = data.map(Into::into);
        })
    };
    assert_refused(correlated(None), 400, name, None).await;
    assert_refused(correlated(Some(b"short")), 400, name, Some("short")).await;
    assert_refused(correlated(Some(b"a\0b")), 400, name, Some("a\\u0000b")).await;
    assert_refused(correlated(Some(b"\xFF")), 400, name, None).await;
    for data in [None, Some(&b"short"[..]), Some(&[0xFF; 5000])] {
        let (response, _) = answer(correlated(data)).await;
        assert!(response.user_property("__stMsg").unwrap().contains("must be 16 bytes"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_missing_or_huge_expiry_is_refused() {
    let expiring = |expiry| with(request(1, "x"), |message| message.expiry = expiry);
    let name = Some("Message Expiry");
    assert_refused(expiring(None), 400, name, None).await;
    assert_refused(expiring(Some(u32::MAX)), 400, name, Some("4294967295")).await;
    assert_eq!(answer(expiring(None)).await.0.expiry, Some(10));
}

#[tokio::test(start_paused = true)]
async fn a_wrong_clock_is_refused() {
    for (stamp, code) in
        [(timestamp(seconds(3600), 0), 503), (timestamp(seconds(50), u64::MAX), 500)]
    {
        let request = with_header(request(1, "x"), "__ts", &stamp);
        assert_refused(request, code, Some("__ts"), Some(&stamp)).await;
    }
}

#[tokio::test(start_paused = true)]
async fn a_response_is_stamped_after_its_request() {
    let stamp = timestamp(seconds(50), 7);
    let (response, _) = answer(with_header(request(1, "x"), "__ts", &stamp)).await;
    let millis = stamp.split(':').next().unwrap();
    assert!(response.user_property("__ts").unwrap().starts_with(&format!("{millis:0>15}:00009:")));
}

#[tokio::test(start_paused = true)]
async fn content_types_may_have_tails() {
    let typed = |body, content_type: &str| {
        with(request(1, body), |message| {
            message.content_type = Some(content_type.to_owned());
        })
    };
    for content_type in ["", "application/json; charset=utf-8", "application/json+x"] {
        assert_eq!(status(&answer(typed("x", content_type)).await.0), 200);
    }
    for content_type in ["application/jsonp", "application/jsoé", "text"] {
        assert_refused(typed("x", content_type), 415, Some("Content Type"), Some(content_type))
            .await;
        assert_eq!(status(&answer(typed("", content_type)).await.0), 204);
    }
}

#[tokio::test(start_paused = true)]
async fn any_minor_version_passes() {
    for (version, code) in [("1.7", 200), ("2.0", 505), ("1", 505), ("1.0.0", 505), ("", 505)] {
        let (response, _) = answer(with_header(request(1, "x"), "__protVer", version)).await;
        assert_eq!(status(&response), code, "{version}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_long_header_is_not_quoted_in_full() {
    let (response, _) = answer(with_header(request(1, "x"), "__ts", &"é".repeat(32_000))).await;
    assert_eq!(status(&response), 400);
    assert!(response.packet_size() < 5000);
}

#[tokio::test(start_paused = true)]
async fn payloads_over_the_limit_fail_in_both_directions() {
    assert_refused(request(1, &"x".repeat(101)), 400, None, None).await;
    assert_eq!(status(&answer(request(1, &"x".repeat(100))).await.0), 200);
    assert_eq!(status(&answer(request(1, "grow")).await.0), 500);
}

#[tokio::test(start_paused = true)]
async fn a_response_too_large_for_the_broker_becomes_500() {
    let (connection, script) = scripted();
    let _server = serve(&connection, Worker::default().endpoint()).await.unwrap();
    let too_large = TransportError::TooLarge { size: 1200, limit: 1000 };
    script.answer(Operation::Publish, Answer::Fail(too_large));
    script.deliver(request(1, "grow"));
    script.next_ack().await;
    let statuses: Vec<_> = script.record().published.iter().map(status).collect();
    assert_eq!(statuses, [200, 500]);
}

#[tokio::test(start_paused = true)]
async fn faults_carry_their_messages_but_panics_do_not() {
    for (body, code, from_handler, message) in [
        ("refuse", 400, "false", "not like that"),
        ("fail", 500, "true", "two\\u000alines"),
        ("panic", 500, "true", "it ended unexpectedly"),
    ] {
        let (response, _) = answer(request(1, body)).await;
        assert_eq!(status(&response), code);
        assert_eq!(response.user_property("__apErr"), Some(from_handler));
        assert_eq!(response.user_property("__stMsg"), Some(message));
        assert!(!format!("{response:?}").contains("swordfish"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_request_is_dropped_unless_its_response_topic_is_usable_and_allowed() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let deep = format!("clients/{}", ["a"; 200].join("/"));
    let server = serve(&connection, worker.endpoint());
    let _server =
        server.allow_response_topics("clients/#").allow_response_topics("+/b").await.unwrap();
    for topic in ["valves/open", "clients/#", "clients//a", "$CONTROL/b", &deep] {
        script.deliver(with(request(1, "x"), |message| {
            message.response_topic = Some(topic.into());
        }));
        script.next_ack().await;
    }
    settle().await;
    assert!(worker.finished().is_empty() && script.record().published.is_empty());

    script.deliver(request(1, "x"));
    assert_eq!(status(&script.next_publish().await), 200);
}

#[tokio::test(start_paused = true)]
async fn a_stamped_request_without_an_expiry_has_a_second() {
    let stamped = with_header(request(1, "x"), "__ts", &timestamp(seconds(0), 0));
    let (response, ran) = answer(with(stamped, |message| message.expiry = None)).await;
    assert_eq!((status(&response), response.expiry, ran), (200, Some(1), true));
}

#[tokio::test(start_paused = true)]
async fn a_retained_request_is_not_run() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).await.unwrap();
    script.deliver(with(request(1, "x"), |message| message.retain = true));
    script.next_ack().await;
    settle().await;
    assert!(worker.finished().is_empty() && script.record().published.is_empty());
}

#[tokio::test(start_paused = true)]
async fn max_age_goes_by_the_timestamp() {
    let (connection, script) = scripted();
    let worker = Worker::default();
    let _server = serve(&connection, worker.endpoint()).max_age(seconds(600)).await.unwrap();
    let sent_ago = |age| {
        let time = std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap().checked_sub(seconds(age));
        format!("{}:0:peer", time.unwrap().as_millis())
    };
    script.deliver(with_header(request(1, "stale"), "__ts", &sent_ago(601)));
    let refusal = script.next_publish().await;
    assert_eq!((status(&refusal), refusal.user_property("__propName")), (503, Some("__ts")));
    script.deliver(with_header(request(2, "fresh"), "__ts", &sent_ago(1)));
    script.deliver(request(3, "unstamped"));
    settle().await;
    assert_eq!(worker.finished(), ["fresh", "unstamped"]);
}
