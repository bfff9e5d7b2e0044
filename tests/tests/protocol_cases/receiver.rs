use std::pin::pin;
use std::task::{Context, Poll, Waker};

use dtdl::{CloudEvent, Error, Receive, Received, Receiver};
use serde_json::Value;

use crate::case::{Case, Node, assert_entries, entries, is_null};
use crate::catch;
use crate::serializer::Serializer;
use crate::stage::{Stage, check_counts, source_id, unknown_check};

pub(crate) async fn run(case: &Case) {
    let mut stage = Stage::new(case);
    let started = start_all(case, &stage).await;
    let Some(mut receivers) = catch::check(case.subject, &case.prologue, started) else {
        return;
    };

    // Each message, with the position of its receiver.
    let mut log = Vec::new();
    for action in &case.actions {
        stage.act(action).await;
        for (instance, receiver) in receivers.iter_mut().enumerate() {
            let mut context = Context::from_waker(Waker::noop());
            while let Poll::Ready(Some(message)) = pin!(receiver.recv()).poll(&mut context) {
                log.push((instance, message));
            }
        }
    }

    let count = |instance| log.iter().filter(|(by, _)| *by == instance).count();
    let check = |key: &str, expected: &Value| match key {
        "telemetry-count" | "telemetry-counts" => check_counts(expected, count),
        "received-telemetries" => {
            for (position, expected) in case.epilogue.list(key).iter().enumerate() {
                check_message(&log.get(position).expect("the message is received").1, expected);
            }
        }
        other => unknown_check(other),
    };
    stage.conclude(&case.epilogue, check).await;
    let mut stopped = Ok(());
    for receiver in &mut receivers {
        stopped = stopped.and(receiver.close().await);
    }
    catch::check(case.subject, &case.epilogue, stopped);
}

async fn start_all(case: &Case, stage: &Stage) -> Result<Vec<Receiver<Value>>, Error> {
    let expected = case.epilogue.list("received-telemetries");
    let expects_null = expected.iter().any(|message| is_null(message, "telemetry-value"));
    let mut receivers = Vec::new();
    for instance in &case.instances {
        let serializer = Serializer::of(instance);
        let mut receive = Receive::new(
            &stage.connection,
            instance.text("telemetry-topic").unwrap(),
            serializer.content_type(case),
            &instance.pairs("topic-token-map"),
            move |_, payload| serializer.decode_value(&payload, expects_null),
        );
        if let Some(namespace) = instance.text("topic-namespace") {
            receive = receive.namespace(namespace);
        }
        receivers.push(receive.endpoint(&[]).await?);
    }
    Ok(receivers)
}

fn check_message(message: &Received<Value>, expected: &Value) {
    for (key, value) in entries(expected) {
        match key {
            "telemetry-value" => assert_eq!(message.value(), value),
            "metadata" => assert_entries(value, |name| message.metadata().get(name)),
            "topic-tokens" => assert_entries(value, |name| message.token(name)),
            "source-index" => {
                assert_eq!(message.sender_id(), value.as_u64().map(source_id).as_deref());
            }
            "cloud-event" if value.is_null() => assert_eq!(message.cloud_event(), None),
            "cloud-event" => check_event(&message.cloud_event().expect("a cloud event"), value),
            other => unknown_check(other),
        }
    }
}

fn check_event(event: &CloudEvent, expected: &Value) {
    for (key, value) in entries(expected) {
        let wanted = value.as_str();
        let actual = match key {
            "time" => {
                assert_eq!(event.time(), wanted.map(|time| time.parse().unwrap()));
                continue;
            }
            "source" => Some(event.source()),
            "spec-version" => Some(event.spec_version()),
            "type" => event.event_type(),
            "id" => event.id(),
            "subject" => event.subject(),
            "data-schema" => event.data_schema(),
            "data-content-type" => event.data_content_type(),
            other => unknown_check(other),
        };
        assert_eq!(actual, wanted, "{key}");
    }
}
