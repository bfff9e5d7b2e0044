//! The types of `plant.json` as a careful user of serde's derives would write them.
//!
//! The model lists Fields alphabetically, so that one struct has the order of both JSON and Avro.

use std::collections::BTreeMap;
use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The payload of a Property named `value`.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Envelope<T> {
    pub(crate) value: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Line {
    alarms: Vec<String>,
    counters: BTreeMap<String, i32>,
    filling: Station,
    labelling: Station,
    mode: Mode,
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    packing: Option<Station>,
    produced: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recipe: Option<String>,
    running: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shift: Option<i32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    washing: Option<Station>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Station {
    blocked: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cycle_time: Option<f64>,
    drive: Motor,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    feeder: Option<Motor>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    humidity: Option<Sensor>,
    label: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mode: Option<Mode>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    operator: Option<String>,
    pressure: Sensor,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rejected: Option<i32>,
    throughput: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Motor {
    current: f64,
    enabled: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fault_code: Option<i32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    firmware: Option<String>,
    mode: Mode,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    overheated: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    revolutions: Option<i64>,
    serial_number: String,
    speed: i32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    temperature: Option<f32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    torque: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    voltage: Option<f64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Sensor {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    calibrated: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    offset: Option<f32>,
    quality: Quality,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    samples: Option<i32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    value: f64,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mode {
    Stopped,
    Starting,
    Automatic,
    Manual,
    Cleaning,
    Faulted,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Quality {
    Bad,
    Uncertain,
    Good,
}

/// Bytes as a base64 string, which is decoded from where it lies in the payload.
#[derive(Debug, PartialEq)]
pub(crate) struct Base64(Vec<u8>);

impl Serialize for Base64 {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Base64 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Decoder)
    }
}

struct Decoder;

impl de::Visitor<'_> for Decoder {
    type Value = Base64;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a base64 string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Base64, E> {
        STANDARD.decode(text).map(Base64).map_err(E::custom)
    }
}
