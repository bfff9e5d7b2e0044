//! What a call sends, and what it makes of the answer.

use std::time::Duration;

use dtdl::protocol::{Endpoint, Invoker, Reply};
use dtdl::transport::{InProcess, Message};
use dtdl::{
    Call, ClientOptions, CloudEvent, Connection, Error, HeaderError, Limits, Payload,
    RemoteErrorKind, Serve,
};
use dtdl_tests::{Answer, Operation, Script, settle};
use tokio::time::Instant;

use crate::support::*;

const PATTERN: &str = "ovens/{maintainerId}/{ex:zone}/{action}";

fn invoker(connection: &Connection, id: &str) -> Invoker {
    let tokens = [("maintainerId", id), ("ex:zone", "top")];
    Invoker::new(connection, PATTERN, Some(JSON), &tokens).unwrap()
}

fn read(invoker: &Invoker) -> Call<Payload> {
    invoker.call_raw(&[("action", "read")], json(""))
}

/// Runs `call`, answers it with `headers` and `body`, and returns its request and its result.
async fn answered(
    script: &Script,
    call: Call<Payload>,
    headers: &[(&str, &str)],
    body: &'static str,
) -> (Message, Result<Payload, Error>) {
    let call = tokio::spawn(call.into_future());
    let request = script.next_publish().await;
    let mut response = Message::new(request.response_topic.clone().unwrap(), body);
    response.correlation_data.clone_from(&request.correlation_data);
    let add = |response, &(name, value): &(&str, &str)| with_header(response, name, value);
    script.deliver(headers.iter().fold(response, add));
    (request, call.await.unwrap())
}

async fn sent(script: &Script, call: Call<Payload>) -> Message {
    let (request, result) = answered(script, call, &[("__stat", "204")], "").await;
    result.unwrap();
    request
}

#[tokio::test(start_paused = true)]
async fn a_request_has_the_whole_envelope() {
    let (connection, script) = scripted();
    let call = read(&invoker(&connection, "a")).timeout(Duration::from_millis(2001));
    let request = sent(&script, call).await;
    assert_eq!(request.topic, "ovens/a/top/read");
    assert_eq!(request.response_topic.as_deref(), Some("clients/me/ovens/a/top/read"));
    assert_eq!((request.expiry, request.content_type.as_deref()), (Some(3), Some(JSON)));
    assert_eq!(request.user_property("$partition"), Some("me"));
    let names = ["$high_priority", "$partition", "__protVer", "__srcId", "__ts"];
    assert_eq!(header_names(&request), names);
    let correlation = request.correlation_data.unwrap();
    assert_eq!((correlation.len(), correlation[6] >> 4), (16, 4));
}

#[tokio::test(start_paused = true)]
async fn a_fleet_of_invokers_shares_one_subscription() {
    let (connection, script) = scripted();
    for id in 0..10_000 {
        sent(&script, read(&invoker(&connection, &format!("oven-{id}")))).await;
    }
    assert_eq!(script.record().subscribed, ["clients/me/ovens/+/+/+"]);
    assert!(script.record().unsubscribed.is_empty());
}

#[tokio::test(start_paused = true)]
async fn values_of_several_levels_get_their_own_subscription() {
    let (connection, script) = scripted();
    let unbound = Invoker::new(&connection, PATTERN, None, &[("maintainerId", "a")]).unwrap();
    sent(&script, unbound.call_raw(&[("zone", "x/y"), ("action", "read")], json(""))).await;
    sent(&script, read(&invoker(&connection, "a")).namespace("n")).await;
    let filters = ["clients/me/ovens/+/x/y/+", "n/clients/me/ovens/+/+/+"];
    assert_eq!(script.record().subscribed, filters);
}

#[tokio::test(start_paused = true)]
async fn options_choose_the_response_topic() {
    let (connection, script) = scripted();
    let new = ClientOptions::new;
    for (options, topic) in [
        (new().namespace("n"), "n/clients/me/ovens/a/top/read"),
        (new().response_topic_prefix("to/{consumerClientId}"), "to/me/ovens/a/top/read"),
        (new().response_topic_suffix("{ex:tag}").token("tag", "re"), "ovens/a/top/read/re"),
        (new().response_topic_prefix("p").response_topic_pattern("r/{action}"), "r/read"),
    ] {
        let invoker = invoker(&connection, "a").with_options(options).unwrap();
        assert_eq!(sent(&script, read(&invoker)).await.response_topic.as_deref(), Some(topic));
    }
}

#[tokio::test(start_paused = true)]
async fn bad_arguments_send_nothing() {
    let (connection, script) = scripted_with(Limits::new().max_payload_size(4));
    for id in ["", "a/b", "+", "#", "a b"] {
        let invoker = Invoker::new(&connection, PATTERN, None, &[("maintainerId", id)]);
        assert_eq!(blamed(invoker), "{maintainerId}");
    }
    let invoker = invoker(&connection, "a");
    let call = || read(&invoker);
    for (call, setting) in [
        (call().timeout(Duration::MAX), "timeout"),
        (call().namespace("+"), "namespace"),
        (call().metadata("$partition", "x"), "metadata"),
        (call().metadata("note", "two\nlines"), "metadata"),
        (call().metadata("id", "1").cloud_event(CloudEvent::new("s")), "metadata"),
        (call().cloud_event(CloudEvent::new("not a uri")), "cloud event"),
    ] {
        assert_eq!(blamed(call.await), setting);
    }
    for payload in [json("12345"), Payload::text(&b"\xFF"[..])] {
        let result = invoker.call_raw(&[("action", "write")], payload).await;
        assert!(matches!(result, Err(Error::Payload(_))));
    }
    assert!(script.record().subscribed.is_empty() && script.record().published.is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_call_ends_at_its_deadline_whatever_it_is_waiting_for() {
    for silent in [Operation::Subscribe, Operation::Publish, Operation::Unsubscribe] {
        let (connection, script) = scripted();
        script.answer(silent, Answer::Silence);
        let options = ClientOptions::new().timeout(seconds(3));
        let invoker = invoker(&connection, "a").with_options(options).unwrap();
        let start = Instant::now();
        assert_eq!(read(&invoker).await, Err(Error::Timeout(seconds(3))));
        assert_eq!(start.elapsed(), seconds(3));
    }
}

#[tokio::test(start_paused = true)]
async fn nothing_is_sent_before_the_subscription_is_confirmed() {
    let (connection, script) = scripted();
    let invoker = invoker(&connection, "a");
    script.answer(Operation::Subscribe, Answer::Refuse);
    assert!(matches!(read(&invoker).await, Err(Error::Transport(_))));

    script.answer(Operation::Subscribe, Answer::Silence);
    tokio::spawn(read(&invoker).into_future());
    tokio::time::sleep(seconds(4)).await;
    assert!(script.record().published.is_empty());
    script.confirm_all();
    assert_eq!(script.next_publish().await.expiry, Some(6));
}

#[tokio::test(start_paused = true)]
async fn calls_that_give_up_on_a_subscription_leave_it_to_the_next() {
    let (connection, script) = scripted();
    let invoker = invoker(&connection, "a");
    script.answer(Operation::Subscribe, Answer::Silence);
    for timeout in [1, 100, 1].map(seconds) {
        assert_eq!(read(&invoker).timeout(timeout).await, Err(Error::Timeout(timeout)));
    }
    script.confirm_all();
    assert!(answered(&script, read(&invoker), &[("__stat", "200")], "1").await.1.is_ok());
    let record = script.record();
    assert_eq!((record.subscribed.len(), record.unsubscribed.len()), (1, 0));
}

#[tokio::test(start_paused = true)]
async fn a_dropped_call_lets_go_of_the_connection() {
    let (connection, script) = scripted();
    let call = tokio::spawn(read(&invoker(&connection, "a")).into_future());
    script.next_publish().await;
    drop(connection);
    assert!(!script.record().dropped);
    call.abort();
    settle().await;
    assert!(script.record().dropped);
}

#[tokio::test(start_paused = true)]
async fn status_500_is_read_as_the_peers_send_it() {
    let (connection, script) = scripted();
    let invoker = invoker(&connection, "a");
    for (header, kind) in [
        (("__apErr", "true"), RemoteErrorKind::Handler),
        (("__apErr", "yes"), RemoteErrorKind::Handler),
        (("__apErr", "False"), RemoteErrorKind::Unknown),
        (("__apErr", ""), RemoteErrorKind::Unknown),
        (("__propName", "Counter"), RemoteErrorKind::Internal),
    ] {
        let (_, result) = answered(&script, read(&invoker), &[("__stat", "500"), header], "").await;
        assert!(matches!(result, Err(Error::Remote(error)) if error.kind() == kind), "{header:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_inconsistent_success_fails_the_call() {
    let (connection, script) = scripted();
    let invoker = invoker(&connection, "a");
    let (_, result) = answered(&script, read(&invoker), &[("__stat", "204")], "body").await;
    assert!(matches!(result, Err(Error::Payload(_))));

    let ahead = timestamp(seconds(3600), 0);
    let (_, result) =
        answered(&script, read(&invoker), &[("__stat", "200"), ("__ts", &ahead)], "1").await;
    assert_eq!(result, Err(Error::Header(HeaderError::ClockDrift(ahead))));
}

#[tokio::test(start_paused = true)]
async fn headers_travel_both_ways_even_on_one_connection() {
    let connection = InProcess::new().connect("a");
    let endpoint = Endpoint::new(&[("action", "read")], |context, payload| {
        let event = context.cloud_event().unwrap();
        assert_eq!(event.event_type(), Some("ms.aio.rpc.request"));
        assert_eq!(event.subject(), Some("ovens/a/top/read"));
        assert_eq!((context.caller_id(), context.token("zone")), (Some("a"), Some("top")));
        assert!(context.timestamp().is_some() && context.metadata().get("__ts").is_none());
        context.set_response_metadata("echo", context.metadata().get("trace").unwrap());
        context.set_response_cloud_event(CloudEvent::new("urn:oven"));
        context.set_application_error("replaced", None);
        let details = Some("\"\u{7f}\"".to_owned());
        Box::pin(async { Ok(Reply::new(payload).with_application_error("hot".into(), details)) })
    });
    let _server = Serve::new(&connection, PATTERN, None, &[]).endpoint(endpoint).await.unwrap();

    let call = read(&invoker(&connection, "a")).metadata("trace", "7");
    let response = call.cloud_event(CloudEvent::new("urn:panel")).with_response().await.unwrap();
    assert_eq!(response.metadata().get("echo"), Some("7"));
    assert_eq!(response.responder_id(), Some("a"));
    assert_eq!(
        (response.error_code(), response.error_payload()),
        (Some("hot"), Some("\"\\u007f\""))
    );
    assert_eq!(response.cloud_event().unwrap().event_type(), Some("ms.aio.rpc.response"));
}

#[tokio::test(start_paused = true)]
async fn a_service_group_splits_the_load() {
    let broker = InProcess::new();
    let workers = [Worker::default(), Worker::default()];
    let mut servers = Vec::new();
    for (id, worker) in ["a", "b"].into_iter().zip(&workers) {
        servers
            .push(serve(&broker.connect(id), worker.endpoint()).service_group("g").await.unwrap());
    }
    let invoker = Invoker::new(&broker.connect("panel"), "work", None, &[]).unwrap();
    for _ in 0..10 {
        invoker.call_raw(&[], json("x")).await.unwrap();
    }
    assert_eq!(workers.map(|worker| worker.finished().len()), [5, 5]);
}

#[tokio::test(start_paused = true)]
async fn a_request_that_reaches_nobody_is_sent_again_until_its_deadline() {
    let broker = dtdl::transport::InProcess::new();
    let invoker = Invoker::new(&broker.connect("panel"), "work", None, &[]).unwrap();
    let call = || invoker.call_raw(&[], json("x"));
    let start = tokio::time::Instant::now();
    assert_eq!(call().fail_fast().await, Err(Error::NoResponder));
    assert!(start.elapsed().is_zero());
    assert_eq!(call().await, Err(Error::Timeout(seconds(10))));

    let (waiting, worker) = (tokio::spawn(call().into_future()), Worker::default());
    tokio::time::sleep(seconds(8)).await;
    let _server = serve(&broker.connect("device"), worker.endpoint()).await.unwrap();
    waiting.await.unwrap().unwrap();
    assert_eq!(worker.finished(), ["x"]);
}
