//! Interceptors.

use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex};

use dtdl::protocol::Invoker;
use dtdl::{Context, Fault, Next, Payload, RemoteErrorKind, Serve};

use crate::support::*;

dtdl::dtdl_interface!(
    "models/well.json",
    name = together,
    property_topic = "{maintainerId}/{action}"
);

const FORBIDDEN: (u16, RemoteErrorKind) = (403, RemoteErrorKind::Forbidden);

type Log = Arc<Mutex<Vec<String>>>;

fn logging(server: Serve, label: &'static str, log: &Log) -> Serve {
    let log = Arc::clone(log);
    server.intercept(move |context, next| {
        let line = format!("{label} {:?} {}", context.name(), context.is_write());
        log.lock().unwrap().push(line);
        next.run()
    })
}

fn for_operators(server: Serve) -> Serve {
    server.intercept(|context: Context, next: Next| async move {
        let role =
            context.metadata().get("role").ok_or_else(|| Fault::forbidden("operators only"))?;
        context.set_response_metadata("as", role);
        next.run().await
    })
}

#[derive(Default)]
struct Counter(AtomicI32);

impl well::Executor for Counter {
    async fn watch_level(&self, context: &Context) -> Result<i32, Fault> {
        context.set_response_metadata("by", "hand");
        Ok(self.0.fetch_add(1, Ordering::SeqCst))
    }
}

#[tokio::test(start_paused = true)]
async fn interceptors_see_every_request_in_the_order_given() {
    let ((device, panel), log) = (pair(), Log::default());
    let separate = logging(logging(serve_well(&device, "north", "w"), "a", &log), "b", &log);
    let aggregated = logging(together::maintain(&device, together::Store::default()), "c", &log);
    let executor = logging(well::execute(&device, Counter::default()), "d", &log);
    let _servers = (separate.publish_changes().await, aggregated.await, executor.await);

    well::Consumer::new(&panel, "north", "w").unwrap().write_target(1).await.unwrap();
    together::Consumer::new(&panel, "device").unwrap().read().await.unwrap();
    let invoker = well::Invoker::new(&panel, "north", "device").unwrap();
    assert_eq!([invoker.watch_level().await, invoker.watch_level().await], [Ok(0), Ok(0)]);
    let command = r#"d Some("watchLevel") false"#;
    let expected =
        [r#"a Some("target") true"#, r#"b Some("target") true"#, "c None false", command, command];
    assert_eq!(*log.lock().unwrap(), expected);
}

#[tokio::test(start_paused = true)]
async fn a_refusal_comes_before_decoding() {
    let (device, panel) = pair();
    let _server = for_operators(serve_well(&device, "north", "w")).await.unwrap();
    let raw = Invoker::new(&panel, "wells/north/w/panel/target/write", None, &[]).unwrap();
    let garbled = || raw.call_raw(&[], Payload::text("?"));
    assert_eq!(refusal(garbled().await), FORBIDDEN);
    assert_eq!(refusal(garbled().metadata("role", "operator").await).0, 400);
}

#[tokio::test(start_paused = true)]
async fn a_reused_response_has_its_handlers_headers_and_this_callers() {
    let (device, panel) = pair();
    let calls = Arc::new(AtomicI32::new(0));
    let server = well::execute(&device, Counter::default()).intercept(move |context, next| {
        let number = calls.fetch_add(1, Ordering::SeqCst);
        context.set_response_metadata(format!("call{number}"), "");
        async move { if number < 2 { next.run().await } else { Err(Fault::forbidden("enough")) } }
    });
    let _server = server.await.unwrap();
    let invoker = well::Invoker::new(&panel, "north", "device").unwrap();
    invoker.watch_level().await.unwrap();
    let reused = invoker.watch_level().with_response().await.unwrap();
    assert_eq!(*reused.value(), 0);
    assert_eq!(reused.metadata().iter().collect::<Vec<_>>(), [("call1", ""), ("by", "hand")]);
    assert_eq!(refusal(invoker.watch_level().await), FORBIDDEN);
}

#[tokio::test(start_paused = true)]
async fn a_watch_sends_its_headers_with_its_reads() {
    let (device, panel) = pair();
    let _server = for_operators(serve_well(&device, "north", "w")).publish_changes().await.unwrap();
    let well = well::Consumer::new(&panel, "north", "w").unwrap();
    assert_eq!(refusal(next(&mut well.watch_level().await.unwrap()).await), FORBIDDEN);
    assert_eq!(next(&mut well.watch_level().metadata("role", "guest").await.unwrap()).await, Ok(0));
}
