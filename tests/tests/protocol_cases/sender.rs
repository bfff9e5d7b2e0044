use std::collections::VecDeque;

use dtdl::protocol::Sender;
use dtdl::{CloudEvent, Error, Publish};
use dtdl_tests::settle;
use serde_json::{Value, json};

use crate::case::{Case, Node};
use crate::catch;
use crate::serializer::Serializer;
use crate::stage::{Stage, addressee, client_options, unknown_check};

pub(crate) async fn run(case: &Case) {
    let mut stage = Stage::new(case);
    let Some(senders) = catch::check(case.subject, &case.prologue, start_all(case, &stage).await)
    else {
        return;
    };

    let mut sends = VecDeque::new();
    for action in &case.actions {
        match action.text("action") {
            Some("send telemetry") => {
                let addressee = addressee(case, action, "telemetry-name");
                let publish = publish(&senders[addressee], &case.instances[addressee], action);
                sends.push_back(tokio::spawn(publish.into_future()));
                settle().await;
            }
            Some("await send") => {
                catch::check(case.subject, action, sends.pop_front().unwrap().await.unwrap());
            }
            _ => stage.act(action).await,
        }
    }
    stage.conclude(&case.epilogue, |key, _| unknown_check(key)).await;
}

async fn start_all(case: &Case, stage: &Stage) -> Result<Vec<Sender>, Error> {
    let mut senders = Vec::new();
    for instance in &case.instances {
        let sender =
            Sender::new(&stage.connection, instance.text("telemetry-topic").unwrap(), &[])?
                .with_options(client_options(instance))?;
        // Only sending shows that a token has been left without a value.
        if !case.prologue["catch"].is_null() {
            publish(&sender, instance, &json!({ "telemetry-value": "probe" })).await?;
        }
        senders.push(sender);
    }
    Ok(senders)
}

fn publish(sender: &Sender, instance: &Value, action: &Value) -> Publish {
    let payload =
        Serializer::of(instance).encode(action.text("telemetry-value").unwrap_or_default());
    let mut publish = sender.send(&action.pairs("topic-token-map"), Ok(payload));
    if let Some(timeout) = action.duration("timeout") {
        publish = publish.timeout(timeout);
    }
    if action["qos"] == 0 {
        publish = publish.at_most_once();
    }
    if action["cloud-event"].is_object() {
        publish = publish.cloud_event(cloud_event(action));
    }
    let metadata = action.pairs("metadata").into_iter();
    metadata.fold(publish, |publish, (name, value)| publish.metadata(name, value))
}

fn cloud_event(action: &Value) -> CloudEvent {
    let event = CloudEvent::new(action["cloud-event"].text("source").unwrap_or_default());
    let attributes = action.pairs("cloud-event").into_iter();
    attributes.fold(event, |event, (name, value)| match name {
        "source" => event,
        "type" => event.with_event_type(value),
        "spec-version" => event.with_spec_version(value),
        "id" => event.with_id(value),
        "time" => event.with_time(value.parse().unwrap()),
        "subject" => event.with_subject(value),
        "data-schema" => event.with_data_schema(value),
        other => panic!("unknown cloud event attribute {other:?}"),
    })
}
