//! Reads a case, with its folder's defaults filled in.
//!
//! A case stays a tree of values, because a key that is null means something else than one that is
//! left out.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::Duration;

use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Executor,
    Invoker,
    Receiver,
    Sender,
}

const SUBJECTS: [(Subject, &str); 4] = [
    (Subject::Executor, "executor"),
    (Subject::Invoker, "invoker"),
    (Subject::Receiver, "receiver"),
    (Subject::Sender, "sender"),
];

pub(crate) struct Case {
    pub(crate) subject: Subject,
    /// The executors, invokers, receivers or senders to set up.
    pub(crate) instances: Vec<Value>,
    pub(crate) prologue: Value,
    pub(crate) actions: Vec<Value>,
    pub(crate) epilogue: Value,
    requires: Value,
}

impl Case {
    pub(crate) fn load(file: &Path) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let read = |file: &Path| fs::read_to_string(file).map(|text| text.replace('\u{FEFF}', ""));
        let case: Value = serde_norway::from_str(&read(file)?)?;
        let defaults: Value = toml::from_str(&read(&file.with_file_name("defaults.toml"))?)?;

        let (subject, name) = (SUBJECTS.into_iter())
            .find(|(_, name)| defaults["prologue"].get(name).is_some())
            .ok_or("the defaults name no executor, invoker, receiver or sender")?;
        let instance = |given| with_defaults(given, &defaults["prologue"][name]);
        let action = |given: &Value| {
            let kind = given.text("action").unwrap_or_default().replace(' ', "-");
            with_defaults(given, &defaults["actions"][kind])
        };
        Ok(Self {
            subject,
            instances: case["prologue"].list(&format!("{name}s")).iter().map(instance).collect(),
            prologue: case["prologue"].clone(),
            actions: case.list("actions").iter().map(action).collect(),
            epilogue: case["epilogue"].clone(),
            requires: case["requires"].clone(),
        })
    }

    /// Why no Rust program could do what this case does, if none could.
    pub(crate) fn inexpressible(&self) -> Option<&'static str> {
        let is_negative = |node: &Value, key: &str| {
            (node.entries(key)).any(|(_, part)| part.as_i64().is_some_and(|count| count < 0))
        };
        let any = |keys: &[&str], test: &dyn Fn(&Value, &str) -> bool| {
            let mut nodes = self.instances.iter().chain(&self.actions);
            nodes.any(|node| keys.iter().any(|key| test(node, key)))
        };
        let rules = [
            (
                self.requires.as_array().is_some_and(|all| all.contains(&"unobtanium".into())),
                "the case asks always to be skipped",
            ),
            (
                any(&["command-name", "telemetry-name"], &|node, key| {
                    is_null(node, key) || node[key] == ""
                }),
                "a name comes from the model, and cannot be null or empty",
            ),
            (
                any(&["request-topic", "telemetry-topic", "serializer"], &is_null),
                "a topic pattern or a serializer cannot be null",
            ),
            (
                any(&["request-value", "telemetry-value"], &is_null)
                    && self.actions.iter().any(|action| action["catch"]["is-shallow"] == true),
                "a value that is required cannot be null",
            ),
            (
                any(&["timeout", "execution-timeout", "cache-ttl"], &is_negative),
                "a Duration cannot be negative",
            ),
            (
                any(&["cache-ttl"], &|node, key| {
                    node["idempotent"] == false && node.duration(key).is_some_and(|d| !d.is_zero())
                }),
                "Cacheable without Idempotent is refused at compile time",
            ),
            (
                any(&["qos"], &|node, key| {
                    node["action"] == "send telemetry" && node.number(key) > Some(1)
                }),
                "telemetry is sent at most once or at least once",
            ),
            (
                any(&["cloud-event"], &|node, key| {
                    (node[key].text("time")).is_some_and(|t| t.parse::<jiff::Timestamp>().is_err())
                }),
                "a cloud event's time is a Timestamp, and cannot be malformed",
            ),
        ];
        rules.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }
}

/// Whether `key` is there with the value null.
pub(crate) fn is_null(node: &Value, key: &str) -> bool {
    node.get(key).is_some_and(Value::is_null)
}

fn with_defaults(given: &Value, defaults: &Value) -> Value {
    let mut merged = given.clone();
    for (key, default) in defaults.as_object().into_iter().flatten() {
        merged[key] = match given.get(key) {
            None => default.clone(),
            Some(own) if key == "serializer" && own.is_object() => with_defaults(own, default),
            Some(own) => own.clone(),
        };
    }
    merged
}

/// Typed access to the keys of a mapping. Null and absent are alike here.
pub(crate) trait Node {
    fn text(&self, key: &str) -> Option<&str>;
    fn number(&self, key: &str) -> Option<u64>;
    fn duration(&self, key: &str) -> Option<Duration>;
    fn list(&self, key: &str) -> &[Value];
    fn entries(&self, key: &str) -> impl Iterator<Item = (&str, &Value)>;
    fn pairs(&self, key: &str) -> Vec<(&str, &str)>;
}

impl Node for Value {
    fn text(&self, key: &str) -> Option<&str> {
        self[key].as_str()
    }

    fn number(&self, key: &str) -> Option<u64> {
        self[key].as_u64()
    }

    fn duration(&self, key: &str) -> Option<Duration> {
        self[key].as_object()?;
        let part = |(unit, count): (&str, &Value)| {
            let unit = match unit {
                "hours" => Duration::from_hours(1),
                "minutes" => Duration::from_mins(1),
                "seconds" => Duration::from_secs(1),
                "milliseconds" => Duration::from_millis(1),
                "microseconds" => Duration::from_micros(1),
                other => panic!("unknown unit {other:?}"),
            };
            Some(unit * u32::try_from(count.as_u64()?).ok()?)
        };
        self.entries(key).map(part).sum()
    }

    fn list(&self, key: &str) -> &[Value] {
        self[key].as_array().map_or(&[], Vec::as_slice)
    }

    fn entries(&self, key: &str) -> impl Iterator<Item = (&str, &Value)> {
        entries(&self[key])
    }

    fn pairs(&self, key: &str) -> Vec<(&str, &str)> {
        let pairs = self.entries(key).filter_map(|(name, value)| Some((name, value.as_str()?)));
        pairs.collect()
    }
}

pub(crate) fn entries(mapping: &Value) -> impl Iterator<Item = (&str, &Value)> {
    let entries = mapping.as_object().into_iter().flatten();
    entries.map(|(key, value)| (key.as_str(), value))
}

/// Checks that each key of `expected` has its value, or is absent where that is null.
pub(crate) fn assert_entries<'a>(expected: &Value, actual: impl Fn(&str) -> Option<&'a str>) {
    for (name, value) in entries(expected) {
        assert_eq!(actual(name), value.as_str(), "{name}");
    }
}
