//! Each side reads the other's failure statuses as what they mean.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use azure_iot_operations_protocol::application::ApplicationHybridLogicalClock;
use azure_iot_operations_protocol::common::aio_protocol_error::{
    AIOProtocolError, AIOProtocolErrorKind as Kind,
};
use azure_iot_operations_protocol::common::payload_serialize::PayloadSerialize;
use dtdl::{Context, Error, Fault, HeaderError, RemoteError, RemoteErrorKind, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{
    Body, EMPTY, Headers, OURS, Route, Stage, THEIRS, answer, body, header, request, response,
};
use crate::sdk::Json;

dtdl_interface!("models/lock.json");

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        they_read_our_refusals_of_payloads,
        they_read_our_refusals_of_headers,
        they_read_our_handler_failures,
        they_read_our_execution_timeout,
        we_read_their_refusal_of_a_payload,
        we_read_their_refusal_of_a_content_type,
        we_read_their_refusal_of_our_clock,
        we_read_their_abandoned_request,
        we_refuse_their_invalid_responses,
        we_time_out_on_their_silence,
    ]
}

fn open(executor: &str) -> Route {
    Route::new("locks/{executorId}/open").token("executorId", executor)
}

fn stamp_ahead_by(lead: Duration) -> Headers {
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap() + lead;
    header("__ts", &format!("{:015}:00000:fast", since_epoch.as_millis()))
}

struct Lock;

impl lock::Executor for Lock {
    async fn open(&self, _: &Context, key: String) -> Result<bool, Fault> {
        match &*key {
            "bent" => Err(Fault::bad_request("the key is bent")),
            "jam" => Err(Fault::other("the bolt is jammed")),
            "slow" => std::future::pending().await,
            _ => Ok(true),
        }
    }
}

/// The SDK lets `headers` stand before its own of the same name.
async fn their_error(
    payload: impl PayloadSerialize + 'static,
    headers: Headers,
) -> AIOProtocolError {
    let stage = Stage::new().await;
    let serve = lock::execute(&stage.ours, Lock).execution_timeout(Duration::from_millis(1500));
    let _server = serve.await.unwrap();
    let outcome = stage.theirs.call(&open(OURS), request(payload).custom_user_data(headers)).await;
    let error = outcome.unwrap_err();
    assert!(error.is_remote, "{error:?}");
    error
}

async fn they_read_our_refusals_of_payloads() {
    for payload in [EMPTY, body!({}), body!({"key": 5})] {
        assert_eq!(their_error(payload, vec![]).await.kind, Kind::PayloadInvalid);
    }
    let error = their_error(b"brass".to_vec(), vec![]).await;
    assert_eq!(error.kind, Kind::HeaderInvalid);
    assert_eq!(error.header_name.as_deref(), Some("Content Type"));
    assert_eq!(error.header_value.as_deref(), Some("application/octet-stream"));
}

async fn they_read_our_refusals_of_headers() {
    let with = |headers| their_error(body!({"key": "brass"}), headers);

    let error = with(header("__protVer", "2.0")).await;
    assert_eq!(error.kind, Kind::UnsupportedVersion);
    assert_eq!(error.supported_protocol_major_versions, Some(vec![1]));

    let error = with(header("__ts", "noon")).await;
    assert_eq!(error.kind, Kind::HeaderInvalid);
    assert_eq!(error.header_name.as_deref(), Some("__ts"));
    assert_eq!(error.header_value.as_deref(), Some("noon"));

    let error = with(stamp_ahead_by(Duration::from_hours(1))).await;
    assert_eq!(error.kind, Kind::StateInvalid);
    assert_eq!(error.property_name.as_deref(), Some("__ts"));
}

async fn they_read_our_handler_failures() {
    for (key, kind, message) in [
        ("bent", Kind::PayloadInvalid, "the key is bent"),
        ("jam", Kind::ExecutionException, "the bolt is jammed"),
    ] {
        let error = their_error(body!({"key": key}), vec![]).await;
        assert_eq!((error.kind, error.message.as_deref()), (kind, Some(message)));
    }
}

async fn they_read_our_execution_timeout() {
    let error = their_error(body!({"key": "slow"}), vec![]).await;
    assert_eq!(error.kind, Kind::Timeout);
    assert_eq!(error.timeout_name.as_deref(), Some("ExecutionTimeout"));
    assert_eq!(error.timeout_value, Some(Duration::from_millis(1500)));
}

fn our_call(stage: &Stage) -> dtdl::Call<bool> {
    lock::Invoker::new(&stage.ours, THEIRS).unwrap().open("brass".into())
}

async fn our_error(stage: &Stage) -> RemoteError {
    match our_call(stage).await {
        Err(Error::Remote(error)) => error,
        other => panic!("expected a failure status, got {other:?}"),
    }
}

async fn we_read_their_refusal_of_a_payload() {
    type NumericKey = Json<BTreeMap<String, i32>>;
    let stage = Stage::new().await;
    let _inbox = stage.theirs.executor::<NumericKey, Body>(&open(THEIRS)).await;
    let error = our_error(&stage).await;
    assert_eq!((error.status(), error.kind()), (400, RemoteErrorKind::BadRequest));
    assert!(error.message().is_some());
}

async fn we_read_their_refusal_of_a_content_type() {
    let stage = Stage::new().await;
    let _inbox = stage.theirs.executor::<Vec<u8>, Body>(&open(THEIRS)).await;
    let error = our_error(&stage).await;
    assert_eq!((error.status(), error.kind()), (415, RemoteErrorKind::InvalidHeader));
    assert_eq!(error.property_name(), Some("Content Type"));
    assert_eq!(error.property_value(), Some("application/json"));
}

/// Our clock follows a response that is ahead, by more than this peer then tolerates.
async fn we_read_their_refusal_of_our_clock() {
    let mut stage = Stage::new().await;
    let strict_clock = ApplicationHybridLogicalClock::new(Duration::from_secs(1));
    stage.theirs.context.application_hlc = Arc::new(strict_clock);
    let mut inbox = stage.theirs.executor::<Body, Body>(&open(THEIRS)).await;
    let serve = async {
        let got = inbox.next().await;
        let mut reply = response(body!({"opened": true}));
        reply.custom_user_data(stamp_ahead_by(Duration::from_secs(55)));
        got.complete(reply.build().unwrap()).await.unwrap();
    };
    assert_eq!(tokio::join!(serve, our_call(&stage)).1, Ok(true));

    let error = our_error(&stage).await;
    assert_eq!((error.status(), error.kind()), (503, RemoteErrorKind::Unavailable));
    assert_eq!(error.property_name(), Some("__ts"));
}

async fn we_read_their_abandoned_request() {
    let stage = Stage::new().await;
    let mut inbox = stage.theirs.executor::<Body, Body>(&open(THEIRS)).await;
    let ((), error) = tokio::join!(async { drop(inbox.next().await) }, our_error(&stage));
    assert_eq!((error.status(), error.kind()), (500, RemoteErrorKind::Handler));
}

async fn our_error_on(payload: impl PayloadSerialize + Send + Sync + 'static) -> Error {
    let stage = Stage::new().await;
    let mut inbox = stage.theirs.executor::<Body, _>(&open(THEIRS)).await;
    let serve = async { answer(inbox.next().await, payload).await };
    tokio::join!(serve, our_call(&stage)).1.unwrap_err()
}

async fn we_refuse_their_invalid_responses() {
    for payload in [EMPTY, body!({}), body!({"opened": "yes"})] {
        let error = our_error_on(payload).await;
        assert!(matches!(error, Error::Payload(_)), "{error:?}");
    }
    let error = our_error_on(b"yes".to_vec()).await;
    let is_content_type =
        matches!(error, Error::Header(HeaderError::Invalid { name: "Content Type", .. }));
    assert!(is_content_type, "{error:?}");
}

async fn we_time_out_on_their_silence() {
    let stage = Stage::new().await;
    let _inbox = stage.theirs.executor::<Body, Body>(&open(THEIRS)).await;
    let patience = Duration::from_millis(300);
    assert_eq!(our_call(&stage).timeout(patience).await, Err(Error::Timeout(patience)));
}
