//! Serves a tank that publishes its changes and is announced.

use std::future::pending;
use std::time::Duration;

use super::live::insist;
use super::tanks::tank;
use super::{Program, spend};
use crate::simulation::history::{Moment, Serving};
use crate::simulation::scenario::{GATEWAY, Retirement, TankId, TankPlan};
use crate::{Error, Server};

pub(super) async fn serve(program: Program, plan: TankPlan, delay: Duration) {
    let is_restart =
        program.log.write().lives[..program.life].iter().any(|life| life.node == GATEWAY);
    if is_restart && !plan.survives_restart {
        return;
    }
    spend(delay).await;
    let (server, serving) = insist(&program, || start(&program, plan.tank)).await;
    let Some((lifetime, how)) = plan.retirement else { return pending().await };
    spend(lifetime).await;
    retire(&program, serving, how, Some(server)).await;
    if let Some(pause) = plan.returns_after {
        spend(pause).await;
        let _server = insist(&program, || start(&program, plan.tank)).await;
        pending::<()>().await;
    }
}

async fn start(program: &Program, tank: TankId) -> Result<(Server, usize), Error> {
    let serving = {
        let mut history = program.log.write();
        let (starting, life) = (history.note("tank starting", tank), program.life);
        let servings = &mut history.live.servings;
        servings.push(Serving {
            tank,
            life,
            starting,
            started: None,
            retiring: None,
            retired: None,
        });
        servings.len() - 1
    };
    let serve = tank::maintain(&program.connection, program.tanks.store(tank).clone());
    let server = serve.id(tank.to_string()).publish_changes().announce().await;
    if server.is_ok() {
        record(program, serving, "tank announced", |row, now| row.started = Some(now));
    } else {
        retire(program, serving, Retirement::Shutdown, None).await;
    }
    Ok((server?, serving))
}

async fn retire(program: &Program, serving: usize, how: Retirement, server: Option<Server>) {
    let event = if how == Retirement::Drop { "tank dropped" } else { "tank shut down" };
    record(program, serving, event, |row, now| row.retiring = Some((now, how)));
    if let Some(server) = server.filter(|_| how == Retirement::Shutdown) {
        // It fails in a long outage, and has stopped all the same.
        drop(server.shutdown().await);
    }
    record(program, serving, "tank retired", |row, now| row.retired = Some(now));
}

fn record(
    program: &Program,
    serving: usize,
    event: &'static str,
    write: impl FnOnce(&mut Serving, Moment),
) {
    if let Some(mut history) = program.history() {
        let tank = history.live.servings[serving].tank;
        let now = history.note(event, tank);
        write(&mut history.live.servings[serving], now);
    }
}
