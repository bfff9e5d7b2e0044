//! The values that are measured, as JSON.

use serde_json::{Value, json};

const LARGE: usize = 64 * 1024;

/// A `Line`: 12 Fields, and 47 in each of four stations. 16 of the 200 are absent.
pub(crate) fn line() -> Value {
    json!({
        "alarms": ["door 2 is open", "low on \"Pils\" labels", "inlet above 40 °C"],
        "counters": { "bottles": 182_044, "cans": 9_310, "crates": 7_585, "kegs": 12 },
        "filling": station(1), "labelling": station(2), "packing": station(3), "washing": station(4),
        "mode": "automatic", "name": "Bottling line 3", "produced": 48_211_907_113_i64,
        "recipe": "pils-0.33", "running": true, "shift": 2,
    })
}

fn station(n: u8) -> Value {
    json!({
        "blocked": n == 3, "cycleTime": 1.37 * f64::from(n), "label": format!("Station {n}"),
        "drive": motor(2 * n), "feeder": motor(2 * n + 1),
        "humidity": sensor(2 * n, "percent"), "pressure": sensor(2 * n + 1, "kPa"),
        "mode": mode(n), "operator": (n % 2 == 1).then_some("night shift"),
        "rejected": 17 * n, "throughput": 11_950 + u32::from(n),
    })
}

fn motor(n: u8) -> Value {
    json!({
        "current": 3.25 + f64::from(n), "enabled": n != 5, "faultCode": (n % 4 == 1).then_some(504),
        "firmware": "4.12.0", "mode": mode(n), "overheated": false,
        "revolutions": 912_345_678 * u64::from(n), "serialNumber": format!("MX-2291-00{n}"),
        "speed": 1_440 + u32::from(n), "temperature": 61.5 + f64::from(n),
        "torque": (n % 2 == 1).then_some(18.72), "voltage": 399.8,
    })
}

fn sensor(n: u8, unit: &str) -> Value {
    json!({
        "calibrated": true, "offset": (n % 2 == 1).then_some(-0.25),
        "quality": if n == 4 { "uncertain" } else { "good" },
        "samples": 20 * n, "unit": unit, "value": 101.325 / f64::from(n),
    })
}

fn mode(n: u8) -> &'static str {
    ["stopped", "starting", "automatic", "manual", "cleaning", "faulted"][usize::from(n % 6)]
}

/// 64 kB in which nothing needs an escape.
pub(crate) fn plain_text() -> Value {
    repeated("The quick brown fox jumps over the lazy dog. ")
}

/// 64 kB of lines, each with three characters that need an escape.
pub(crate) fn escaped_text() -> Value {
    repeated("2031-04-02 06:15:09 INFO station \"filling\" finished its cycle in 1.37 s\n")
}

fn repeated(text: &str) -> Value {
    text.chars().cycle().take(LARGE).collect::<String>().into()
}

/// 64 kB of `bytes`.
pub(crate) fn bytes() -> Value {
    let bytes: Vec<u8> = (0..=u8::MAX).cycle().take(LARGE).collect();
    dtdl::Bytes::from(bytes).to_string().into()
}
