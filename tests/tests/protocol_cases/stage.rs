//! The scripted connection, and the actions and checks that all kinds of case share.

use std::collections::HashMap;

use bytes::Bytes;
use dtdl::transport::{Message, QoS};
use dtdl::{ClientOptions, Connection};
use dtdl_tests::{Answer, Operation, Script, settle};
use serde_json::{Value, json};

use crate::case::{Case, Node, Subject, assert_entries, entries};

pub(crate) struct Stage {
    pub(crate) connection: Connection,
    subject: Subject,
    script: Script,
    /// The real values behind the case's indexes.
    correlations: HashMap<u64, Bytes>,
    /// By packet id. Several packets may have one index.
    packet_indexes: HashMap<u16, u64>,
}

impl Stage {
    pub(crate) fn new(case: &Case) -> Self {
        let script = Script::default();
        for (key, operation) in [
            ("publish", Operation::Publish),
            ("subscribe", Operation::Subscribe),
            ("unsubscribe", Operation::Unsubscribe),
        ] {
            for kind in case.prologue["push-acks"].list(key) {
                let answer = match kind.as_str() {
                    Some("success") => Answer::Confirm,
                    Some("fail") => Answer::Refuse,
                    Some("drop") => Answer::Silence,
                    _ => panic!("unknown acknowledgement {kind}"),
                };
                script.answer(operation, answer);
            }
        }
        let client_id = case.prologue["mqtt-config"].text("client-id").unwrap_or("under-test");
        Self {
            connection: Connection::new(script.transport(client_id, false)),
            subject: case.subject,
            script,
            correlations: HashMap::new(),
            packet_indexes: HashMap::new(),
        }
    }

    pub(crate) async fn act(&mut self, action: &Value) {
        match action.text("action").unwrap() {
            "receive request" | "receive response" | "receive telemetry" => self.receive(action),
            "await publish" => self.await_publish(action).await,
            "await acknowledgement" => {
                let acknowledged = self.script.next_ack().await;
                if let Some(index) = action.number("packet-index") {
                    assert_eq!(self.packet_indexes.get(&acknowledged), Some(&index));
                }
            }
            "disconnect" => self.script.reconnect(),
            "sleep" => tokio::time::sleep(action.duration("duration").unwrap()).await,
            // Paused time moves only when everything is waiting for it.
            "freeze time" | "unfreeze time" => {}
            other => panic!("unknown action {other:?}"),
        }
        settle().await;
    }

    fn receive(&mut self, action: &Value) {
        let text = |key| action.text(key).map(str::to_owned);
        let mut message = Message::new(text("topic").unwrap(), text("payload").unwrap_or_default());
        message.content_type = text("content-type");
        message.response_topic = text("response-topic");
        message.format_indicator = action.number("format-indicator").map(|n| n.try_into().unwrap());
        message.expiry =
            (action.duration("message-expiry")).map(|d| d.as_secs().try_into().unwrap());
        if action["qos"] == 0 {
            message.qos = QoS::AtMostOnce;
        }
        if let Some(index) = action.number("correlation-index") {
            if let Some(id) = text("correlation-id") {
                self.correlations.insert(index, id.into());
            }
            let made_up = || format!("{index:016}").into();
            message.correlation_data =
                Some(self.correlations.entry(index).or_insert_with(made_up).clone());
        }

        let given = action.pairs("metadata").into_iter();
        message.user_properties = given.map(|(name, value)| (name.into(), value.into())).collect();
        for (name, value) in [
            ("__srcId", action.number("source-index").map(source_id)),
            ("__stat", text("status")),
            ("__stMsg", text("status-message")),
            ("__apErr", text("is-application-error")),
            ("__propName", text("invalid-property-name")),
            ("__propVal", text("invalid-property-value")),
        ] {
            message.user_properties.extend(value.map(|value| (name.to_owned(), value)));
        }

        let packet_id = self.script.deliver(message);
        self.packet_indexes.extend(action.number("packet-index").map(|index| (packet_id, index)));
    }

    async fn await_publish(&mut self, action: &Value) {
        let correlation = self.script.next_publish().await.correlation_data;
        match action.number("correlation-index") {
            Some(index) if self.subject == Subject::Invoker => {
                self.correlations.insert(index, correlation.unwrap());
            }
            Some(index) => assert_eq!(correlation.as_ref(), self.correlations.get(&index)),
            None => {}
        }
    }

    /// Checks `epilogue`, apart from its `catch`. Other keys than the common ones go to `check`.
    pub(crate) async fn conclude(&self, epilogue: &Value, check: impl Fn(&str, &Value)) {
        settle().await;
        let record = self.script.record();
        for (key, expected) in entries(epilogue) {
            match key {
                "subscribed-topics" => {
                    for filter in epilogue.list(key) {
                        let found = record.subscribed.iter().any(|actual| filter == actual);
                        assert!(found, "{filter} is not among {:?}", record.subscribed);
                    }
                }
                "publication-count" => assert_eq!(record.published.len(), *expected, "{key}"),
                "acknowledgement-count" => {
                    assert_eq!(record.acknowledged.len(), *expected, "{key}");
                }
                "published-messages" => {
                    for (position, expected) in epilogue.list(key).iter().enumerate() {
                        let message = self.find(&record.published, position, expected);
                        check_message(message.expect("a matching message is published"), expected);
                    }
                }
                "catch" => {}
                _ => check(key, expected),
            }
        }
    }

    fn find<'a>(&self, all: &'a [Message], position: usize, wanted: &Value) -> Option<&'a Message> {
        let Some(index) = wanted.get("correlation-index") else {
            return all.get(position);
        };
        let correlation = index.as_u64().map(|index| &self.correlations[&index]);
        all.iter().rfind(|message| message.correlation_data.as_ref() == correlation)
    }
}

fn check_message(message: &Message, expected: &Value) {
    let header = |name: &str| message.user_property(name);
    for (key, value) in entries(expected) {
        let actual = match key {
            "correlation-index" => continue,
            "metadata" => {
                assert_entries(value, header);
                continue;
            }
            "topic" => json!(message.topic),
            "payload" if value.is_null() && message.payload.is_empty() => Value::Null,
            "payload" => json!(String::from_utf8_lossy(&message.payload)),
            "content-type" => json!(message.content_type),
            "format-indicator" => json!(message.format_indicator),
            "expiry" => json!(message.expiry),
            "source-id" => json!(header("__srcId")),
            "command-status" => json!(header("__stat").map(|text| text.parse::<u16>().unwrap())),
            "is-application-error" => json!(header("__apErr") == Some("true")),
            other => unknown_check(other),
        };
        assert_eq!(actual, *value, "{key} of {message:?}");
    }
}

pub(crate) fn unknown_check(key: &str) -> ! {
    panic!("unknown check {key:?}")
}

/// Checks an `execution-count` or the like, which is a number or a map from instance to number.
pub(crate) fn check_counts(expected: &Value, count: impl Fn(usize) -> usize) {
    if expected.is_number() {
        assert_eq!(count(0), *expected);
    }
    for (instance, expected) in entries(expected) {
        assert_eq!(count(instance.parse().unwrap()), *expected, "instance {instance}");
    }
}

pub(crate) fn source_id(index: u64) -> String {
    format!("source-{index}")
}

/// The options of an invoker or a sender.
pub(crate) fn client_options(instance: &Value) -> ClientOptions {
    let mut options = ClientOptions::new();
    for (key, value) in entries(instance) {
        options = match (key, value.as_str()) {
            ("topic-namespace", Some(text)) => options.namespace(text),
            ("response-topic-prefix", Some(text)) => options.response_topic_prefix(text),
            ("response-topic-suffix", Some(text)) => options.response_topic_suffix(text),
            ("response-topic-pattern", Some(text)) => options.response_topic_pattern(text),
            _ => options,
        };
    }
    let tokens = instance.pairs("topic-token-map").into_iter();
    tokens.fold(options, |options, (name, value)| options.token(name, value))
}

/// The position of the invoker or sender whose name `action` gives under `key`.
pub(crate) fn addressee(case: &Case, action: &Value, key: &str) -> usize {
    let position = case.instances.iter().position(|instance| instance[key] == action[key]);
    position.expect("the action names an instance")
}
