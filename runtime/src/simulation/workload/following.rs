//! Watchers and discoverers.

use std::time::Duration;

use super::live::insist;
use super::tanks::tank;
use super::{Program, spend};
use crate::simulation::history::{Discoverer, Item, Watching};
use crate::simulation::scenario::{WatchPlan, Watched};
use crate::{StartWatch, Status};

/// Longer than a run, so that no poll makes up for a lost change.
const NEVER: Duration = Duration::from_hours(1);

pub(super) async fn watch(program: Program, plan: WatchPlan) {
    spend(plan.starts_after).await;
    let tank = tank::Consumer::new(&program.connection, &plan.tank.to_string()).expect("valid");
    match plan.watched {
        Watched::Level => follow(&program, plan, || tank.watch_level(), |level| level).await,
        Watched::Count => follow(&program, plan, || tank.watch_count(), |count| count).await,
        Watched::Both => follow(&program, plan, || tank.watch(), |all| all.level + all.count).await,
    }
}

async fn follow<T, E>(
    program: &Program,
    plan: WatchPlan,
    start: impl Fn() -> StartWatch<T, E>,
    number: fn(T) -> i32,
) where
    T: Clone + PartialEq + 'static,
    E: Clone + PartialEq + std::fmt::Debug + 'static,
{
    let truth = || program.tanks.values(plan.tank).of(plan.watched);
    let mut watch = insist(program, || start().poll_every(NEVER)).await;
    let id = {
        let Some(mut history) = program.history() else { return };
        let id = history.live.watchings.len();
        history.note("watch started", (id, plan));
        let (life, items) = (program.life, Vec::new());
        history.live.watchings.push(Watching { life, plan, truth_at_start: truth(), items });
        id
    };
    while let Some(item) = watch.recv().await {
        if let Some(mut history) = program.history() {
            let value = item.map(number).map_err(|error| format!("{error:?}"));
            let event = if value.is_ok() { "watch gave a value" } else { "watch gave an error" };
            history.note(event, (id, value.as_ref().ok()));
            history.live.watchings[id].items.push(Item { value, truth: truth() });
        }
        spend(plan.pace).await;
    }
}

pub(super) async fn discover(program: Program, delay: Duration) {
    spend(delay).await;
    let starting = program.log.write().now();
    let mut tanks = insist(&program, || crate::discover(&program.connection, tank::MODEL_ID)).await;
    let id = {
        let Some(mut history) = program.history() else { return };
        let (id, life) = (history.live.discoverers.len(), program.life);
        let started = history.note("discovery started", (id, life)).time;
        let sightings = Vec::new();
        history.live.discoverers.push(Discoverer { life, starting, started, sightings });
        id
    };
    while let Some(device) = tanks.recv().await {
        let Some(mut history) = program.history() else { return };
        let event = match device.status() {
            Status::Online => "seen online",
            Status::Offline => "seen offline",
            Status::Removed => "seen removed",
        };
        let tank = device.id().parse().expect("only tanks are announced");
        let now = history.note(event, (id, tank)).time;
        history.live.discoverers[id].sightings.push((now, tank, device.status()));
    }
}
