//! The topics and payloads of presence.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};

use crate::protocol::envelope::expiry_seconds;
use crate::protocol::topic::check_levels;
use crate::transport::Message;
use crate::transport::will::LinkId;
use crate::{ConfigError, Payload};

const PREFIX: &str = "dtdl/presence/";

/// How long an online root holds. A broker that crashes forgets its Wills, but may not forget roots.
pub(super) const LEASE: Duration = Duration::from_secs(90);

pub(super) fn root_topic(gateway: &str) -> String {
    format!("{PREFIX}{gateway}")
}

pub(super) fn page_topic(gateway: &str, model_id: &str, page: &str) -> String {
    format!("{PREFIX}{gateway}/{model_id}/{page}")
}

/// The gateway of a root's or a page's topic, and the number of the page.
pub(super) fn split_topic(topic: &str) -> Option<(&str, Option<&str>)> {
    let mut levels = topic.strip_prefix(PREFIX)?.split('/');
    Some((levels.next()?, levels.nth(1)))
}

pub(super) fn check_gateway(client_id: &str) -> Result<(), ConfigError> {
    check_level("client id for presence", client_id)
}

pub(super) fn check_level(setting: &str, text: &str) -> Result<(), ConfigError> {
    let verdict =
        if text.contains('/') { Err("it cannot have several levels") } else { check_levels(text) };
    verdict.map_err(|problem| ConfigError::with_value(setting, text, problem))
}

pub(super) fn will(gateway: &str, link: LinkId) -> Message {
    Root { online: false, link }.message(gateway)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Root {
    pub(super) online: bool,
    pub(super) link: LinkId,
}

impl Root {
    pub(super) fn message(self, gateway: &str) -> Message {
        let LinkId { run, number } = self.link;
        let payload = json!({ "online": self.online, "run": write_run(run), "link": number });
        let mut message = retained(root_topic(gateway), &payload);
        message.expiry = self.online.then(|| expiry_seconds(LEASE));
        message
    }

    pub(super) fn read(payload: &[u8]) -> Option<Self> {
        let root: Value = serde_json::from_slice(payload).ok()?;
        let link = LinkId { run: read_run(&root)?, number: root["link"].as_u64()? };
        Some(Self { online: root["online"].as_bool()?, link })
    }
}

/// What tells a device from the others of its model.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Identity {
    pub(super) id: String,
    pub(super) namespace: Option<String>,
    pub(super) tokens: BTreeMap<String, String>,
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) identity: Arc<Identity>,
    /// Whether its server was dropped, while the gateway went on.
    pub(super) stopped: bool,
}

impl Entry {
    fn write(&self) -> Value {
        let Identity { id, namespace, tokens } = &*self.identity;
        let members = [
            Some(("id", json!(id))),
            namespace.as_ref().map(|namespace| ("namespace", json!(namespace))),
            (!tokens.is_empty()).then(|| ("tokens", json!(tokens))),
            self.stopped.then_some(("stopped", json!(true))),
        ];
        members.into_iter().flatten().collect()
    }

    /// Refuses what could not stand in a topic, so that an application can trust what it is given.
    fn read(entry: &Value) -> Option<Self> {
        let levels =
            |value: &Value| value.as_str().filter(|it| check_levels(it).is_ok()).map(str::to_owned);
        let tokens = entry["tokens"].as_object().into_iter().flat_map(Map::iter);
        let identity = Identity {
            id: entry["id"].as_str().filter(|id| check_level("id", id).is_ok())?.to_owned(),
            namespace: entry.get("namespace").map_or(Some(None), |it| levels(it).map(Some))?,
            tokens: tokens
                .map(|(name, value)| Some((name.clone(), levels(value)?)))
                .collect::<Option<_>>()?,
        };
        Some(Self { identity: Arc::new(identity), stopped: entry["stopped"] == true })
    }
}

#[derive(Debug, Clone)]
pub(super) struct Page {
    pub(super) run: u64,
    pub(super) entries: Vec<Entry>,
}

impl Page {
    pub(super) fn message(&self, topic: String) -> Message {
        let devices: Value = self.entries.iter().map(Entry::write).collect();
        retained(
            topic,
            &Value::from_iter([("run", write_run(self.run).into()), ("devices", devices)]),
        )
    }

    pub(super) fn read(payload: &[u8]) -> Option<Self> {
        let page: Value = serde_json::from_slice(payload).ok()?;
        let entries = page["devices"].as_array()?.iter().map(Entry::read).collect::<Option<_>>()?;
        Some(Self { run: read_run(&page)?, entries })
    }
}

fn write_run(run: u64) -> String {
    format!("{run:016x}")
}

fn read_run(record: &Value) -> Option<u64> {
    u64::from_str_radix(record["run"].as_str()?, 16).ok()
}

fn retained(topic: String, payload: &Value) -> Message {
    let payload = Payload::text(payload.to_string()).with_content_type("application/json");
    let mut message = payload.into_message(topic);
    message.retain = true;
    message
}
