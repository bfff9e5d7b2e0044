//! The calling side of reads, writes and Commands.

use super::Program;
use super::serving::{PATTERN, RUN_HEADER, action};
use crate::protocol::Invoker;
use crate::simulation::history::{Call, CallId, History, Outcome, Subject};
use crate::simulation::scenario::{CallPlan, Target};
use crate::{Error, Payload, Response};

pub(crate) async fn call(program: Program, plan: CallPlan, nested: bool) {
    let Some(id) = begin(&program, plan, nested) else { return };
    let _abandoned = program.on_drop(|history| end(history, id, Outcome::Abandoned));

    let executor = match plan.target {
        Target::Node(node) => node.to_string(),
        Target::Group => "group".to_owned(),
    };
    let tokens = [("executorId", &*executor), ("action", action(plan.operation))];
    let invoker = Invoker::new(&program.connection, PATTERN, None, &tokens).expect("it is valid");
    let call = invoker.call_raw(&[], Subject::Request(id).payload()).timeout(plan.timeout);
    let call = if plan.fail_fast { call.fail_fast() } else { call };
    let outcome = outcome(id, call.with_response().await);
    if let Some(mut history) = program.history() {
        end(&mut history, id, outcome);
    }
}

fn begin(program: &Program, plan: CallPlan, nested: bool) -> Option<CallId> {
    let mut history = program.history()?;
    let id = history.calls.len();
    let started = history.note(if nested { "nested call" } else { "call" }, (id, plan));
    history.calls.push(Call { life: program.life, plan, nested, started, ended: None });
    Some(id)
}

fn outcome(id: CallId, result: Result<Response<Payload>, Error>) -> Outcome {
    match result {
        Ok(response) => {
            let subject = Subject::read(response.value().bytes());
            match response.metadata().get(RUN_HEADER).map(str::parse) {
                Some(Ok(run)) if subject == Subject::Response(id) => Outcome::Success(run),
                _ => Outcome::Unexpected(format!("{response:?}")),
            }
        }
        Err(Error::Remote(error)) => Outcome::Status(error.status()),
        Err(Error::Timeout(_)) => Outcome::Timeout,
        Err(Error::NoResponder) => Outcome::NoResponder,
        Err(Error::Transport(_)) => Outcome::Transport,
        Err(error) => Outcome::Unexpected(error.to_string()),
    }
}

fn end(history: &mut History, id: CallId, outcome: Outcome) {
    if history.calls[id].ended.is_some() {
        return;
    }
    let event = match outcome {
        Outcome::Success(_) => "call succeeded",
        Outcome::Status(408) => "call got status 408",
        Outcome::Status(500) => "call got status 500",
        Outcome::Status(503) => "call got status 503",
        Outcome::Timeout => "call timed out",
        Outcome::NoResponder => "call found no responder",
        Outcome::Abandoned => "call abandoned",
        _ => "call failed otherwise",
    };
    history.calls[id].ended = Some((history.note(event, (id, &outcome)), outcome));
}
