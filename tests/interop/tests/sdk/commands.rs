//! Commands: every shape of payload, error headers, metadata and cloud events.

use azure_iot_operations_protocol::rpc_command::{executor, invoker};
use dtdl::{CloudEvent, Coded, Context, Error, Fault, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{Body, EMPTY, OURS, Route, Stage, THEIRS, body, header, request, response};
use crate::transcript::Exchange;
use crane::{Condition, Details, HookError, Position, ScaleError, Severity};

dtdl_interface!("../models/crane.json");

const TOPIC: &str = "cranes/{executorId}/{commandName}";
const HOOKS: &str = r#"{"hooks":[1,2]}"#;

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        our_invoker_uses_their_executor,
        their_invoker_uses_our_executor,
        our_invoker_exchanges_headers,
        our_executor_exchanges_headers,
    ]
}

fn transcript() -> Vec<Exchange> {
    let on_hook = |name, hook: i32| Exchange::command(name).with(body!({"hook": hook}));
    vec![
        Exchange::command("halt"),
        Exchange::command("lift").with(body!({"metres": 1.5})).gives(body!({"height": 3.0})),
        // Nullable
        Exchange::command("label").with(body!({})).gives(body!({})),
        Exchange::command("label").with(body!({"text": "a"})).gives(body!({"previous": "a"})),
        // Transparent
        Exchange::command("moveTo").with(body!({"x": 4})).gives(body!({"x": 4, "y": 0})),
        // Result
        on_hook("weigh", 1).gives(body!({"kilograms": 250})),
        on_hook("weigh", 9).gives(body!({"error": {"message": "slack"}})),
        // A nullable Result, whose Error has the ErrorCode and ErrorInfo
        on_hook("locate", 1).gives(body!({"at": {"x": 1}})),
        on_hook("locate", 2).gives(body!({})),
        on_hook("locate", 9)
            .gives(body!({"error": {"message": "lost"}}))
            .coded("UnknownHook", HOOKS),
        // ErrorCode and ErrorInfo beside the NormalResult
        on_hook("count", 1).gives(body!({"lifts": 12})),
        on_hook("count", 2).gives(body!({"lifts": 12})).coded("Worn", HOOKS),
        // An integer ErrorCode beside the ErrorResult
        on_hook("grip", 9).gives(body!({"error": {"message": "slack"}})).coded("2", ""),
    ]
}

fn slack() -> ScaleError {
    ScaleError { message: Some("slack".into()) }
}

fn hooks() -> Details {
    Details { hooks: Some(vec![1, 2]) }
}

fn lost() -> HookError {
    HookError {
        message: Some("lost".into()),
        condition: Some(Condition::UnknownHook),
        details: Some(hooks()),
    }
}

fn worn() -> Coded<i32, Condition, Details> {
    Coded::new(12).with_code(Condition::Worn).with_info(hooks())
}

async fn our_invoker_uses_their_executor() {
    let stage = Stage::new().await;
    let crane = crane::Invoker::new(&stage.ours, THEIRS).unwrap();
    let calls = async {
        crane.halt().await.unwrap();
        assert_eq!(crane.lift(1.5).await, Ok(3.0));
        assert_eq!(crane.label(None).await, Ok(None));
        assert_eq!(crane.label(Some("a".into())).await, Ok(Some("a".into())));
        let reached = crane.move_to(Position { x: 4, y: None }).await;
        assert_eq!(reached, Ok(Position { x: 4, y: Some(0) }));
        assert_eq!(crane.weigh(1).await, Ok(250));
        assert_eq!(crane.weigh(9).await, Err(Error::Modeled(slack())));
        assert_eq!(crane.locate(1).await, Ok(Some(Position { x: 1, y: None })));
        assert_eq!(crane.locate(2).await, Ok(None));
        assert_eq!(crane.locate(9).await, Err(Error::Modeled(lost())));
        assert_eq!(crane.count(1).await, Ok(12.into()));
        assert_eq!(crane.count(2).await, Ok(worn()));
        let major = Coded::new(slack()).with_code(Severity::Major);
        assert_eq!(crane.grip(9).await, Err(Error::Modeled(major)));
    };
    stage.play_server(TOPIC, transcript(), calls).await;
}

async fn their_invoker_uses_our_executor() {
    let stage = Stage::new().await;
    let _server = crane::execute(&stage.ours, Controller).await.unwrap();
    stage.play_caller(TOPIC, transcript()).await;
}

fn route(executor: &str, command: &str) -> Route {
    Route::new(TOPIC).token("executorId", executor).token("commandName", command)
}

async fn our_invoker_exchanges_headers() {
    let stage = Stage::new().await;
    let mut inbox = stage.theirs.executor::<Body, Body>(&route(THEIRS, "halt")).await;
    let serve = async {
        let got = inbox.next().await;
        assert!(got.custom_user_data.starts_with(&header("shift", "night")));
        let event = executor::cloud_event_from_request(&got).unwrap();
        assert_eq!(event.source, "urn:cabin");
        assert_eq!(event.event_type, "ms.aio.rpc.request");
        assert_eq!(event.subject.as_deref(), Some("cranes/theirs/halt"));

        let event = executor::ResponseCloudEventBuilder::default().source("urn:jib").build();
        let mut reply = response(EMPTY);
        reply.custom_user_data(header("brake", "on")).cloud_event(event.unwrap());
        got.complete(reply.build().unwrap()).await.unwrap();
    };
    let crane = crane::Invoker::new(&stage.ours, THEIRS).unwrap();
    let call = crane.halt().metadata("shift", "night").cloud_event(CloudEvent::new("urn:cabin"));

    let ((), got) = tokio::join!(serve, call.with_response());
    let got = got.unwrap();
    assert_eq!(got.metadata().get("brake"), Some("on"));
    assert_eq!(got.responder_id(), Some(THEIRS));
    assert!(got.timestamp().is_some());
    let event = got.cloud_event().unwrap();
    assert_eq!((event.source(), event.event_type()), ("urn:jib", Some("ms.aio.rpc.response")));
}

async fn our_executor_exchanges_headers() {
    let stage = Stage::new().await;
    let _server = crane::execute(&stage.ours, Controller).await.unwrap();
    let event = invoker::RequestCloudEventBuilder::default().source("urn:cabin").build();
    let mut survey = request(body!({"area": "dock"}));
    survey.custom_user_data(header("shift", "night")).cloud_event(event.unwrap());

    let got = stage.theirs.call(&route(OURS, "survey"), &survey).await.unwrap();
    assert!(got.custom_user_data.starts_with(&header("seen", "theirs night urn:cabin")));
    let event = invoker::cloud_event_from_response(&got).unwrap();
    assert_eq!(event.source, "urn:jib");
    assert_eq!(event.event_type, "ms.aio.rpc.response");
}

struct Controller;

impl crane::Executor for Controller {
    async fn halt(&self, _: &Context) -> Result<(), Fault> {
        Ok(())
    }

    async fn lift(&self, _: &Context, metres: f64) -> Result<f64, Fault> {
        Ok(metres * 2.0)
    }

    async fn label(&self, _: &Context, text: Option<String>) -> Result<Option<String>, Fault> {
        Ok(text)
    }

    async fn move_to(&self, _: &Context, target: Position) -> Result<Position, Fault> {
        Ok(Position { y: target.y.or(Some(0)), ..target })
    }

    async fn weigh(&self, _: &Context, hook: i32) -> Result<i32, Fault<ScaleError>> {
        if hook == 1 { Ok(250) } else { Err(slack().into()) }
    }

    async fn locate(&self, _: &Context, hook: i32) -> Result<Option<Position>, Fault<HookError>> {
        match hook {
            1 => Ok(Some(Position { x: 1, y: None })),
            2 => Ok(None),
            _ => Err(lost().into()),
        }
    }

    async fn count(&self, _: &Context, hook: i32) -> Result<Coded<i32, Condition, Details>, Fault> {
        Ok(if hook == 1 { 12.into() } else { worn() })
    }

    async fn grip(
        &self,
        _: &Context,
        _: i32,
    ) -> Result<Coded<bool, Severity>, Fault<Coded<ScaleError, Severity>>> {
        Err(Coded::new(slack()).with_code(Severity::Major).into())
    }

    async fn survey(&self, context: &Context, _: String) -> Result<i32, Fault> {
        let event = context.cloud_event().unwrap();
        let seen = [context.caller_id(), context.metadata().get("shift"), Some(event.source())];
        context.set_response_metadata("seen", seen.map(Option::unwrap).join(" "));
        context.set_response_cloud_event(CloudEvent::new("urn:jib"));
        Ok(1)
    }
}
