//! Servers whose handlers do what each call's plan says.

use std::future::pending;
use std::time::Duration;

use super::{Program, calls, spend};
use crate::protocol::{Endpoint, Reply};
use crate::simulation::history::{Run, Subject};
use crate::simulation::hooks::planned_panic;
use crate::simulation::scenario::{CallPlan, Handling, Node, Operation};
use crate::simulation::seconds;
use crate::{Context, Fault, Payload, Serve, Server};

pub(super) const PATTERN: &str = "plant/{executorId}/{action}";
/// Tells the caller which run answered it.
pub(super) const RUN_HEADER: &str = "run";
const EXECUTION_TIMEOUT: Duration = seconds(32);

pub(super) fn action(operation: Operation) -> &'static str {
    ["read", "write", "command"][operation as usize]
}

pub(crate) async fn serve(program: Program, node: Node) {
    spend(node.serves_after).await;
    let _own = start(&program, false).await;
    let _shared = if node.serves_group { Some(start(&program, true).await) } else { None };
    program.note_ready();
    pending::<()>().await;
}

/// Tries until it works, since starting times out in a long outage.
async fn start(program: &Program, in_group: bool) -> Server {
    loop {
        let mut serve = Serve::new(&program.connection, PATTERN, None, &[])
            .execution_timeout(EXECUTION_TIMEOUT)
            .endpoint(endpoint(program, Operation::Read).repeatable())
            .endpoint(endpoint(program, Operation::Write).ordered())
            .endpoint(endpoint(program, Operation::Command));
        if in_group {
            serve = serve.id("group").service_group("servers");
        }
        if let Ok(server) = serve.await {
            return server;
        }
        program.log.write().lives[program.life].dropped_a_server = true;
        spend(seconds(1)).await;
    }
}

fn endpoint(program: &Program, operation: Operation) -> Endpoint {
    let program = program.clone();
    Endpoint::new(&[("action", action(operation))], move |context, request| {
        Box::pin(handle(program.clone(), context, request))
    })
}

async fn handle(program: Program, context: Context, request: Payload) -> Result<Reply, Fault> {
    let Subject::Request(call) = Subject::read(request.bytes()) else {
        panic!("a handler was given {request:?}");
    };
    let (run, plan) = {
        let mut history = program.history().ok_or_else(|| Fault::other("the process is gone"))?;
        let started = history.note("handler started", (call, program.life));
        history.runs.push(Run { call, life: program.life, started, ended: None });
        (history.runs.len() - 1, history.calls[call].plan)
    };
    let _ended = program.on_drop(|history| {
        history.runs[run].ended = Some(history.note("handler ended", call));
    });
    match plan.handling {
        Handling::Takes(time) => spend(time).await,
        Handling::CallsOut(node) => {
            calls::call(program.clone(), CallPlan::quick(node, Operation::Read), true).await;
        }
        Handling::Panics => planned_panic(),
        Handling::Hangs => pending().await,
    }
    context.set_response_metadata(RUN_HEADER, run.to_string());
    Ok(Reply::new(Subject::Response(call).payload()))
}
