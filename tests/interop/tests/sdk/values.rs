//! Values with many spellings survive being parsed and printed by the SDK's own libraries.

use std::fmt::Debug;
use std::str::FromStr;

use chrono::Utc;
use dtdl::{Call, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{Body, Route, Stage, answer, body};

dtdl_interface!("models/calendar.json");

pub(crate) fn trials() -> Vec<Trial> {
    trials![instants_survive, durations_survive]
}

async fn round_trip<T: Copy + Debug + PartialEq + FromStr<Err: Debug>>(
    command: &str,
    call: fn(&calendar::Invoker, T) -> Call<T>,
    respell: fn(&str) -> String,
    values: &[&str],
) {
    let stage = Stage::new().await;
    let route = Route::new("calendar/{commandName}").token("commandName", command);
    let mut inbox = stage.theirs.executor::<Body, Body>(&route).await;
    let calendar = calendar::Invoker::new(&stage.ours).unwrap();
    for value in values.iter().map(|text| text.parse().unwrap()) {
        let serve = async {
            let got = inbox.next().await;
            let text = respell(got.payload.0.as_ref().unwrap()["value"].as_str().unwrap());
            answer(got, body!({"value": text})).await;
        };
        assert_eq!(tokio::join!(serve, call(&calendar, value)).1, Ok(value));
    }
}

async fn instants_survive() {
    let respell = |text: &str| text.parse::<chrono::DateTime<Utc>>().unwrap().to_rfc3339();
    let values =
        ["2031-04-09T07:05:00Z", "1969-12-31T23:59:59.123456789Z", "0001-01-01T00:00:00.5Z"];
    round_trip("start", calendar::Invoker::start, respell, &values).await;
}

async fn durations_survive() {
    let respell = |text: &str| text.parse::<iso8601_duration::Duration>().unwrap().to_string();
    let values = ["PT0S", "PT0.25S", "PT90M", "P1DT2H3.5S", "P400D"];
    round_trip("length", calendar::Invoker::length, respell, &values).await;
}
