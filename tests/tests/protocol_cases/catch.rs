//! Compares our errors with those that a case expects, which are in the SDKs' terms.

use dtdl::{ConfigError, Error, HeaderError, RemoteError, RemoteErrorKind};
use serde_json::{Value, json};

use crate::case::{Node, Subject, entries};

/// Checks `result` against the `catch` of `node`, and returns the value if none is expected.
pub(crate) fn check<T>(subject: Subject, node: &Value, result: Result<T, Error>) -> Option<T> {
    let expected = &node["catch"];
    let error = match result {
        Ok(value) if expected.is_null() => return Some(value),
        Ok(_) => panic!("succeeded, but expected {expected}"),
        Err(error) if expected.is_null() => panic!("failed with {error:?}"),
        Err(error) => error,
    };
    let (kind, details) = translate(subject, &error);
    let remote = match &error {
        Error::Remote(remote) => Some(remote),
        _ => None,
    };
    for (key, value) in entries(expected).filter(|&(key, _)| key != "supplemental") {
        let actual = match key {
            "error-kind" => json!(kind),
            "is-shallow" => json!(matches!(error, Error::Config(_))),
            "is-remote" => json!(remote.is_some()),
            "message" => json!(remote.and_then(RemoteError::message)),
            other => panic!("unknown key {other:?} in a catch"),
        };
        assert_eq!(actual, *value, "{key} of {error:?}");
    }
    for (key, value) in expected.entries("supplemental") {
        let (actual, wanted) = (details.text(key), value.as_str());
        match key {
            // Our errors leave this out: the method that was called says it.
            "command-name" => {}
            "property-name" | "timeout-name" => {
                assert_eq!(actual.map(fold), wanted.map(fold), "{key} of {error:?}");
            }
            "timeout-value" => assert_eq!(actual.map(span), wanted.map(span), "{error:?}"),
            _ => assert_eq!(actual, wanted, "{key} of {error:?}"),
        }
    }
    None
}

/// Names are compared without their case, separators or qualifiers.
fn fold(name: &str) -> String {
    let unqualified = name.rsplit('.').next().unwrap_or(name);
    unqualified.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase()
}

fn span(iso_8601: &str) -> jiff::SignedDuration {
    iso_8601.parse().unwrap()
}

/// The error's kind, and its supplemental properties.
fn translate(subject: Subject, error: &Error) -> (&'static str, Value) {
    match error {
        Error::Timeout(limit) => {
            let limit = format!("PT{}S", limit.as_secs_f64());
            ("timeout", json!({ "timeout-name": "commandtimeout", "timeout-value": limit }))
        }
        Error::Remote(remote) => translate_remote(remote),
        Error::Payload(_) => ("invalid payload", Value::Null),
        Error::Header(error) => translate_header(error),
        Error::Config(error) => {
            ("invalid configuration", property(setting(subject, error), error.value()))
        }
        Error::Transport(_) => ("mqtt error", Value::Null),
        other => panic!("the cases have no term for {other:?}"),
    }
}

fn setting(subject: Subject, error: &ConfigError) -> &str {
    let is_command = matches!(subject, Subject::Executor | Subject::Invoker);
    match error.setting() {
        "topic pattern" if is_command => "requesttopicpattern",
        "timeout" if is_command => "commandtimeout",
        "namespace" => "topicnamespace",
        same => same,
    }
}

fn translate_header(error: &HeaderError) -> (&'static str, Value) {
    match error {
        HeaderError::Missing(name) => ("missing header", header(Some(name), None)),
        HeaderError::Invalid { name, value } => ("invalid header", header(Some(name), Some(value))),
        HeaderError::UnsupportedVersion(version) => unsupported(Some(version), &[1]),
        HeaderError::ClockDrift(_) => ("invalid state", property("maxclockdrift", None)),
        HeaderError::ClockOverflow(_) => ("internal logic error", property("counter", None)),
        other => panic!("the cases have no term for {other:?}"),
    }
}

fn translate_remote(error: &RemoteError) -> (&'static str, Value) {
    let (name, value) = (error.property_name(), error.property_value());
    let blamed = json!({ "property-name": name, "property-value": value });
    match error.kind() {
        RemoteErrorKind::BadRequest => ("invalid payload", Value::Null),
        RemoteErrorKind::MissingHeader => ("missing header", header(name, None)),
        RemoteErrorKind::InvalidHeader => ("invalid header", header(name, value)),
        RemoteErrorKind::Timeout => {
            ("timeout", json!({ "timeout-name": name, "timeout-value": value }))
        }
        RemoteErrorKind::Handler => ("execution error", blamed),
        RemoteErrorKind::Internal => ("internal logic error", blamed),
        RemoteErrorKind::Unavailable => ("invalid state", blamed),
        RemoteErrorKind::UnsupportedVersion => unsupported(value, error.supported_versions()),
        _ => ("unknown error", blamed),
    }
}

fn property(name: &str, value: Option<&str>) -> Value {
    json!({ "property-name": name, "property-value": value })
}

fn header(name: Option<&str>, value: Option<&str>) -> Value {
    json!({ "header-name": name, "header-value": value })
}

fn unsupported(version: Option<&str>, majors: &[u32]) -> (&'static str, Value) {
    let majors: Vec<_> = majors.iter().map(u32::to_string).collect();
    let details = json!({ "protocol-version": version, "supported-protocols": majors.join(" ") });
    ("unsupported version", details)
}
