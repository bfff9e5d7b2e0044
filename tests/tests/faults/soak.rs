//! Numbered writes and Commands through seeded cuts.
//!
//! `DTDL_SOAK=full` makes it long, and `DTDL_SOAK_SEED` chooses other cuts.

use std::time::{Duration, Instant};

use dtdl_tests::{Broker, Direction, eventually, trials};
use libtest_mimic::Trial;
use rumqttc::PacketType;
use tokio::task::JoinSet;

use crate::plant::Plant;

const IN_FLIGHT: usize = 64;
const TIMEOUT: Duration = Duration::from_secs(20);
/// A call that is this late hangs, however loaded the machine.
const GRACE: Duration = Duration::from_secs(10);

pub(crate) fn trials() -> Vec<Trial> {
    trials![no_call_runs_twice_is_lost_or_hangs]
}

async fn no_call_runs_twice_is_lost_or_hangs() {
    let full = std::env::var("DTDL_SOAK").is_ok_and(|size| size == "full");
    let (calls, min_cuts) = if full { (100_000, 100) } else { (4_000, 10) };
    let seed = std::env::var("DTDL_SOAK_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let gap = calls / min_cuts / 2;

    let broker = Broker::start();
    let plant = Plant::start(&broker).await;
    let started = Instant::now();
    let mut running = JoinSet::new();
    let mut outcomes = Vec::new();
    let mut next_cut = 1;
    for number in 1..=calls {
        if number == next_cut {
            cut(&plant, &mut random);
            next_cut += random.u32(1..=2 * gap);
        }
        if running.len() == IN_FLIGHT {
            outcomes.push(running.join_next().await.unwrap().unwrap());
        }
        let call = plant.clerk.call(number).timeout(TIMEOUT);
        running.spawn(async move {
            let outcome = tokio::time::timeout(TIMEOUT + GRACE, call).await.expect("a call hangs");
            (number, outcome.map(|answer| answer.bytes()[..] == number.to_be_bytes()))
        });
    }
    outcomes.extend(running.join_all().await);
    eventually(|| plant.device.state().is_connected()).await;
    plant.assert_runs_once(calls + 1).await;

    let cuts = plant.device_link.connections() + plant.panel_link.connections() - 2;
    let failures: Vec<_> = outcomes.iter().filter(|(_, outcome)| outcome.is_err()).collect();
    println!(
        "seed {seed}: {calls} calls, {} unconfirmed, {cuts} cuts, {:.1?}",
        failures.len(),
        started.elapsed()
    );
    for (number, outcome) in &outcomes {
        match (outcome, plant.ledger.runs(*number)) {
            (Ok(true), 1) | (Err(_), 0 | 1) => {}
            (outcome, runs) => panic!("call {number} ran {runs} times and ended as {outcome:?}"),
        }
    }
    assert!(cuts >= min_cuts as usize);
    // The promises above would also be kept by failing every call.
    assert!(failures.len() <= outcomes.len() / 100, "{:?}", failures.first());
}

fn cut(plant: &Plant, random: &mut fastrand::Rng) {
    let link = if random.bool() { &plant.device_link } else { &plant.panel_link };
    let direction = if random.bool() { Direction::ToBroker } else { Direction::ToClient };
    match random.u8(..3) {
        0 => link.cut(),
        1 => link.cut_at(direction, PacketType::PubAck, random.usize(..5)),
        _ => link.cut_at(direction, PacketType::Publish, random.usize(..300)),
    }
}
