//! Plays a scenario.

use std::time::Duration;

use fastrand::Rng;
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::time::{Instant, sleep, sleep_until};

use super::history::{History, Log};
use super::hooks;
use super::network::Network;
use super::process::{Order, Supervisor};
use super::scenario::{END, LAST_FAULT, NodeId, Scenario, Step, TANKS};
use super::workload::Tanks;

pub(super) fn play(scenario: &Scenario, traced: bool) -> History {
    let log = Log::default();
    log.write().trace = traced.then(Vec::new);
    let network = Network::new(scenario, log.clone());
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = builder.enable_time().start_paused(true).build().expect("it needs no resources");

    let panics = hooks::surround(network.clone(), scenario.seed, || {
        runtime.block_on(direct(scenario, &network, &log));
    });
    let mut history = log.write().clone();
    // Only now, as dropping the tasks writes more.
    drop(runtime);
    history.surprises.extend(panics);
    history
}

async fn direct(scenario: &Scenario, network: &Network, log: &Log) {
    let start = Instant::now();
    log.write().note("began", scenario.seed);
    tokio::spawn(network.clone().run());
    let mut rng = Rng::with_seed(scenario.seed);
    let tanks = Tanks::default();
    let nodes = NodeId::ALL.map(|id| {
        let (orders, inbox) = mpsc::unbounded_channel();
        let supervisor = Supervisor {
            id,
            node: scenario.node(id).clone(),
            network: network.clone(),
            log: log.clone(),
            tanks: tanks.clone(),
            rng: rng.fork(),
            orders: orders.clone(),
            inbox,
        };
        tokio::spawn(supervisor.run());
        orders
    });
    let spared = network.clone();
    tokio::spawn(async move {
        sleep(LAST_FAULT).await;
        spared.spare_links();
    });

    let give = |node: NodeId, order, count, spacing| {
        tokio::spawn(repeat(nodes[node as usize].clone(), order, count, spacing));
    };
    for &(time, step) in &scenario.steps {
        sleep_until(start + time).await;
        match step {
            Step::Calls { from, count, spacing, plan } => {
                give(from, Order::Call(plan), count, spacing);
            }
            Step::Telemetry { count, spacing, expires } => {
                give(NodeId::Backend, Order::Send { expires }, count, spacing);
            }
            Step::Changes { from, count, spacing, tank, change } => {
                give(from, Order::Change(tank, change), count, spacing);
            }
            Step::Stop { node, how, downtime } => {
                give(node, Order::Stop { how, downtime }, 1, Duration::ZERO);
            }
            Step::Fault(node, fault) => network.inflict(node, fault),
            Step::RestartBroker { downtime, keeps_sessions } => {
                network.restart_broker(downtime, keeps_sessions);
            }
        }
    }
    sleep_until(start + END).await;
    log.write().live.last_values = (0..TANKS).map(|tank| tanks.values(tank)).collect();
}

async fn repeat(orders: UnboundedSender<Order>, order: Order, count: usize, spacing: Duration) {
    for _ in 0..count {
        if orders.send(order).is_ok() && !spacing.is_zero() {
            sleep(spacing).await;
        }
    }
}
