//! Commands in each of their shapes.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicI32, Ordering};

use dtdl::{Bytes, Coded, Context, Error, Fault, Payload, Server};

use crate::wire::{Wire, bad_payload, status};

dtdl::dtdl_interface!("models/crane.json");
dtdl::dtdl_interface!("models/workers.json");
dtdl::dtdl_interface!("models/camera.json");
dtdl::dtdl_interface!("models/camera.json", name = custom, payload_format = "custom/0");

use crane::{Condition, Details, HookError, Position, ScaleError, Severity};

#[derive(Default)]
struct Crane {
    surveys: AtomicI32,
}

fn details() -> Details {
    Details { hooks: Some(vec![1, 2]) }
}

fn no_such_hook() -> HookError {
    HookError {
        message: Some("no such hook".into()),
        condition: Some(Condition::UnknownHook),
        details: Some(details()),
    }
}

impl crane::Executor for Crane {
    async fn halt(&self, context: &Context) -> Result<(), Fault> {
        if let Some(reason) = context.metadata().get("reason") {
            context.set_response_metadata("logged", reason);
        }
        Ok(())
    }

    async fn lift(&self, _: &Context, metres: f64) -> Result<f64, Fault> {
        Ok(metres + 10.0)
    }

    async fn label(&self, _: &Context, text: Option<String>) -> Result<Option<String>, Fault> {
        Ok(text)
    }

    async fn move_to(&self, _: &Context, target: Position) -> Result<Position, Fault> {
        Ok(Position { y: Some(0), ..target })
    }

    async fn weigh(&self, _: &Context, hook: i32) -> Result<i32, Fault<ScaleError>> {
        if hook == 1 {
            Ok(800)
        } else {
            Err(ScaleError { message: Some("swinging".into()) }.into())
        }
    }

    async fn locate(&self, _: &Context, hook: i32) -> Result<Option<Position>, Fault<HookError>> {
        match hook {
            1 => Ok(Some(Position { x: 4, y: None })),
            2 => Ok(None),
            _ => Err(no_such_hook().into()),
        }
    }

    async fn count(&self, _: &Context, hook: i32) -> Result<Coded<i32, Condition, Details>, Fault> {
        Ok(match hook {
            1 => 12.into(),
            2 => Coded::new(9000).with_code(Condition::Worn).with_info(details()),
            _ => Coded::new(0).with_info(details()),
        })
    }

    async fn grip(
        &self,
        _: &Context,
        _: i32,
    ) -> Result<Coded<bool, Severity>, Fault<Coded<ScaleError, Severity>>> {
        Err(Coded::new(ScaleError { message: Some("slipped".into()) })
            .with_code(Severity::Major)
            .into())
    }

    async fn survey(&self, _: &Context, _: String) -> Result<i32, Fault> {
        Ok(self.surveys.fetch_add(1, Ordering::Relaxed))
    }
}

async fn start() -> (Wire, Server, crane::Invoker) {
    let wire = Wire::start().await;
    let server = crane::execute(&wire.device, Crane::default()).await.unwrap();
    let invoker = crane::Invoker::new(&wire.panel, "device").unwrap();
    (wire, server, invoker)
}

#[tokio::test]
async fn payloads_are_empty_keyed_nullable_or_transparent() {
    let (mut wire, _server, crane) = start().await;
    crane.halt().await.unwrap();
    wire.saw("cranes/device/halt", "", 204, "").await;
    assert_eq!(crane.lift(2.5).await, Ok(12.5));
    wire.saw("cranes/device/lift", r#"{"metres":2.5}"#, 200, r#"{"height":12.5}"#).await;
    assert_eq!(crane.label(Some("a".into())).await, Ok(Some("a".into())));
    wire.saw("cranes/device/label", r#"{"text":"a"}"#, 200, r#"{"previous":"a"}"#).await;
    assert_eq!(crane.label(None).await, Ok(None));
    wire.saw("cranes/device/label", "{}", 200, "{}").await;
    assert_eq!(crane.move_to(Position { x: 3, y: None }).await, Ok(Position { x: 3, y: Some(0) }));
    wire.saw("cranes/device/moveTo", r#"{"x":3}"#, 200, r#"{"x":3,"y":0}"#).await;

    assert_eq!(wire.ask("cranes/device/label", r#"{"text":null}"#).await, (200, "{}".into()));
    assert_eq!(wire.ask("cranes/device/label", "").await.0, 400);
    assert_eq!(wire.ask("cranes/device/moveTo", r#"{"y":1}"#).await.0, 400);
}

#[tokio::test]
async fn a_result_is_its_normal_or_its_error_field() {
    let (mut wire, _server, crane) = start().await;
    assert_eq!(crane.weigh(1).await, Ok(800));
    wire.saw("cranes/device/weigh", r#"{"hook":1}"#, 200, r#"{"kilograms":800}"#).await;
    assert_eq!(crane.weigh(2).await.unwrap_err().to_string(), "swinging");
    wire.saw("cranes/device/weigh", r#"{"hook":2}"#, 200, r#"{"error":{"message":"swinging"}}"#)
        .await;
    assert_eq!(crane.locate(1).await, Ok(Some(Position { x: 4, y: None })));
    wire.saw("cranes/device/locate", r#"{"hook":1}"#, 200, r#"{"at":{"x":4}}"#).await;
    assert_eq!(crane.locate(2).await, Ok(None));
    wire.saw("cranes/device/locate", r#"{"hook":2}"#, 200, "{}").await;
}

#[tokio::test]
async fn error_codes_and_information_travel_as_headers() {
    let (mut wire, _server, crane) = start().await;
    let mut saw = async |command: &str, hook: i32, payload: &str, headers: [Option<&str>; 2]| {
        let response = wire
            .saw(
                &format!("cranes/device/{command}"),
                &format!(r#"{{"hook":{hook}}}"#),
                200,
                payload,
            )
            .await;
        assert_eq!(
            ["AppErrCode", "AppErrPayload"].map(|name| response.user_property(name)),
            headers
        );
    };
    let hooks = Some(r#"{"hooks":[1,2]}"#);

    assert_eq!(crane.locate(3).await, Err(Error::Modeled(no_such_hook())));
    saw("locate", 3, r#"{"error":{"message":"no such hook"}}"#, [Some("UnknownHook"), hooks]).await;
    assert_eq!(crane.count(1).await, Ok(12.into()));
    saw("count", 1, r#"{"lifts":12}"#, [None, None]).await;
    assert_eq!(
        crane.count(2).await,
        Ok(Coded::new(9000).with_code(Condition::Worn).with_info(details()))
    );
    saw("count", 2, r#"{"lifts":9000}"#, [Some("Worn"), hooks]).await;
    assert_eq!(crane.grip(1).await.unwrap_err().to_string(), "slipped (2)");
    saw("grip", 1, r#"{"error":{"message":"slipped"}}"#, [Some("2"), None]).await;
    assert_eq!(status(crane.count(3).await), 500);
}

#[tokio::test]
async fn a_header_that_does_not_fit_the_model_is_left_out() {
    let mut wire = Wire::start().await;
    let crane = crane::Invoker::new(&wire.panel, "peer").unwrap();
    let unknown = [("AppErrCode", "Rusty"), ("AppErrPayload", r#"{"hooks":[1,2]}"#)];
    let call = crane.count(1).with_response();
    let response = wire.answer_with(call, r#"{"lifts":1}"#, &unknown).await.unwrap();
    assert_eq!(*response.value(), Coded::new(1).with_info(details()));
    assert_eq!(response.error_code(), Some("Rusty"));

    for info in ["{", r#"{"hooks":"00:00:05"}"#] {
        let headers = [("AppErrCode", "Worn"), ("AppErrPayload", info)];
        let outcome = wire.answer_with(crane.count(1), r#"{"lifts":1}"#, &headers).await;
        assert_eq!(outcome, Ok(Coded::new(1).with_code(Condition::Worn)));
    }
    let (failure, headers) =
        (r#"{"error":{"message":"no"}}"#, [("AppErrCode", "?"), ("AppErrPayload", "?")]);
    let in_the_object = wire.answer_with(crane.locate(1), failure, &headers).await;
    assert_eq!(in_the_object.unwrap_err().to_string(), "no");
    let beside_it = wire.answer_with(crane.grip(1), failure, &headers).await;
    assert_eq!(beside_it.unwrap_err().to_string(), "no");

    let unmodelled = [("AppErrCode", "1"), ("AppErrPayload", "free text")];
    let outcome = wire.answer_with(crane.grip(1), r#"{"held":true}"#, &unmodelled).await;
    assert_eq!(outcome, Ok(Coded::new(true).with_code(Severity::Minor)));
}

#[tokio::test]
async fn metadata_travels_both_ways() {
    let (_wire, _server, crane) = start().await;
    let response = crane.halt().metadata("reason", "wind").with_response().await.unwrap();
    assert_eq!(
        (response.metadata().get("logged"), response.responder_id()),
        (Some("wind"), Some("device"))
    );
}

#[tokio::test]
async fn a_cacheable_response_is_reused_for_an_equal_request() {
    let (_wire, _server, crane) = start().await;
    for (area, run) in [("yard", 0), ("dock", 1), ("yard", 0), ("dock", 1)] {
        assert_eq!(crane.survey(area.into()).await, Ok(run));
    }
}

#[tokio::test]
async fn a_value_that_json_cannot_hold_fails_before_it_is_sent() {
    let (mut wire, _server, crane) = start().await;
    for metres in [f64::NAN, f64::INFINITY] {
        assert!(bad_payload(crane.lift(metres).await).contains("finite"));
    }
    crane.halt().await.unwrap();
    wire.saw("cranes/device/halt", "", 204, "").await;
}

struct Worker(&'static str);

impl workers::Executor for Worker {
    async fn work(&self, _: &Context) -> Result<String, Fault> {
        Ok(self.0.into())
    }
}

#[tokio::test]
async fn a_service_group_splits_the_load() {
    let mut wire = Wire::start().await;
    let _first = workers::execute(&wire.device, Worker("a")).await.unwrap();
    let _second = workers::execute(&wire.broker.connect("other").await, Worker("b")).await.unwrap();
    let invoker = workers::Invoker::new(&wire.panel).unwrap();
    let mut workers = BTreeSet::new();
    for _ in 0..40 {
        let worker = invoker.work().await.unwrap();
        // A second response would stand in the place of the next request.
        wire.saw("workers/work", "", 200, &format!(r#"{{"worker":"{worker}"}}"#)).await;
        workers.insert(worker);
    }
    assert_eq!(Vec::from_iter(workers), ["a", "b"]);
}

struct Camera;

impl camera::Executor for Camera {
    async fn filter(&self, _: &Context, image: Bytes) -> Result<Coded<Bytes, camera::Code>, Fault> {
        Ok(Coded::new(image.to_ascii_uppercase().into()).with_code(camera::Code::Blurred))
    }
}

impl custom::Executor for Camera {
    async fn filter(
        &self,
        _: &Context,
        image: Payload,
    ) -> Result<Coded<Payload, custom::Code>, Fault> {
        Ok(Payload::text(image.content_type().unwrap().to_owned())
            .with_content_type("text/plain")
            .into())
    }
}

#[tokio::test]
async fn raw_payloads_are_the_bytes_themselves() {
    let mut wire = Wire::start().await;
    let _server = camera::execute(&wire.device, Camera).await.unwrap();
    let camera = camera::Invoker::new(&wire.panel).unwrap();
    assert_eq!(
        camera.filter(b"png".into()).await,
        Ok(Coded::new(b"PNG".into()).with_code(camera::Code::Blurred))
    );
    let response = wire.saw("camera/filter", "png", 200, "PNG").await;
    assert_eq!(
        (response.content_type.as_deref(), response.format_indicator),
        (Some("application/octet-stream"), Some(0))
    );
    assert!(camera.filter(Bytes::default()).await.unwrap().value.is_empty());
}

#[tokio::test]
async fn custom_payloads_carry_the_applications_content_type() {
    let mut wire = Wire::start().await;
    let _server = custom::execute(&wire.device, Camera).await.unwrap();
    let image = Payload::new("png").with_content_type("image/png");
    let answer = custom::Invoker::new(&wire.panel).unwrap().filter(image).await.unwrap();
    assert_eq!(answer.value, Payload::text("image/png").with_content_type("text/plain"));
    wire.saw("camera/filter", "png", 200, "image/png").await;
}
