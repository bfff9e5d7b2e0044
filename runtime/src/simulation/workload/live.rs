//! Starts the parts of a process that uses live Properties.

use std::future::pending;
use std::time::Duration;

use tokio::task::JoinSet;

use super::{Program, following, gateway, spend};
use crate::Error;
use crate::simulation::scenario::LivePlan;
use crate::simulation::seconds;

pub(crate) async fn run(program: Program, serves_after: Duration, plan: LivePlan) {
    let mut covers = Vec::new();
    for filter in plan.covers {
        covers.push(insist(&program, || program.connection.cover(filter)).await);
        program.note("covered", filter);
    }
    program.note_ready();
    let mut tasks = JoinSet::new();
    for tank in plan.tanks {
        tasks.spawn(gateway::serve(program.clone(), tank, serves_after));
    }
    for watcher in plan.watchers {
        tasks.spawn(following::watch(program.clone(), watcher));
    }
    for delay in plan.discovers_after {
        tasks.spawn(following::discover(program.clone(), delay));
    }
    pending::<()>().await;
}

/// Tries until it works, since subscribing times out in a long outage.
pub(super) async fn insist<T, F>(program: &Program, mut start: impl FnMut() -> F) -> T
where
    F: IntoFuture<Output = Result<T, Error>>,
{
    loop {
        match start().await {
            Ok(started) => return started,
            Err(Error::Timeout(_) | Error::Transport(_)) => program.note("start failed", ()),
            Err(error) => panic!("{error}"),
        }
        spend(seconds(1)).await;
    }
}
