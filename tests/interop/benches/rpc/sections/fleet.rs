//! One gateway with thousands of announced, publishing devices, and a control room that watches all.

use std::process::Command;
use std::time::{Duration, Instant};

use dtdl::{Connection, Server, Status, Watch};
use dtdl_tests::{Mosquitto, Proxy, reconnecting};
use tokio::task::JoinSet;

use crate::process::resident_bytes;
use crate::report::Ratio::LowerIsBetter;
use crate::report::{Report, heading, row};
use crate::scale::Scale;

dtdl::dtdl_interface!("../../runtime/examples/pump.json");

pub(crate) const CHILD_FLAG: &str = "--fleet";

/// The milliseconds for the gateway to come up, for the control room to, and for both to recover.
/// Then the bytes for each device in the gateway and in the control room.
type Figures = [f64; 5];

pub(super) fn fleet(scale: &Scale, report: &mut Report) {
    let rounds = scale.rounds.min(5) as usize;
    let columns = ["serve, ms", "watch, ms", "recover, ms", "serve, B", "watch, B"];
    heading(
        &format!("fleet: times for all devices, and memory for each; medians of {rounds}"),
        &columns,
    );
    let sizes = [scale.devices / 10, scale.devices];
    let samples: Vec<_> = (0..rounds).map(|_| sizes.map(in_a_child)).collect();
    let [small, large] = [0, 1].map(|size| -> Figures {
        std::array::from_fn(|column| {
            let mut figures: Vec<_> = samples.iter().map(|sample| sample[size][column]).collect();
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        })
    });
    row(&format!("{} devices", sizes[0]), &small);
    row(&format!("{} devices", sizes[1]), &large);
    // For each device, so that 1 is linear.
    for (column, name) in
        [(0, "fleet_start_growth"), (1, "fleet_start_growth"), (2, "fleet_recovery_growth")]
    {
        report.ratio(LowerIsBetter(name), large[column] / small[column] / 10.0);
    }
    let memory = |figures: Figures| (figures[3] + figures[4]).max(1.0);
    report.ratio(LowerIsBetter("fleet_memory_growth"), memory(large) / memory(small));
}

fn in_a_child(devices: u32) -> Figures {
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child.args([CHILD_FLAG, &devices.to_string()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn run_as_child(devices: u32) {
    let figures = tokio::time::timeout(Duration::from_mins(5), measure(devices)).await;
    println!("{}", serde_json::to_string(&figures.expect("the fleet hangs")).unwrap());
}

async fn measure(devices: u32) -> Figures {
    let mosquitto = Mosquitto::new();
    let broker = mosquitto.start();
    // It keeps the address through the restart.
    let link = Proxy::start(&broker).await;
    let delay = Duration::from_millis(2);
    let connect = |id| Connection::connect(link.url(), id).reconnect_delay(delay, delay);
    let (gateway, panel) =
        (connect("gateway").presence().await.unwrap(), connect("panel").await.unwrap());
    let _covers = [
        gateway.cover("pumps/+/+/read").await.unwrap(),
        gateway.cover("pumps/+/+/write").await.unwrap(),
        panel.cover("pumps/+/+/changed").await.unwrap(),
    ];
    let (served, serve_time, serve_bytes) = cost(serve(&gateway, devices)).await;
    let (mut watches, watch_time, watch_bytes) = cost(watch(&panel, devices)).await;

    link.turn_away();
    drop(broker);
    reconnecting(&gateway).await;
    reconnecting(&panel).await;
    for (store, _) in &served {
        store.set(|pump| &mut pump.speed, 1);
    }
    let broker = mosquitto.start();
    let recovery = async {
        link.open(&broker);
        for watch in &mut watches {
            while watch.recv().await.unwrap() != Ok(1) {}
        }
        find(&panel, devices).await;
    };
    let ((), recovery_time, _) = cost(recovery).await;
    let each = |bytes| bytes / f64::from(devices);
    [serve_time, watch_time, recovery_time, each(serve_bytes), each(watch_bytes)]
}

/// With the milliseconds that it took, and the bytes that the process grew by.
async fn cost<T>(work: impl Future<Output = T>) -> (T, f64, f64) {
    let (bytes, start) = (resident_bytes(), Instant::now());
    let output = work.await;
    (output, start.elapsed().as_secs_f64() * 1000.0, resident_bytes() - bytes)
}

/// One after another, as the simplest program does.
async fn serve(gateway: &Connection, devices: u32) -> Vec<(pump::Store, Server)> {
    let mut running = Vec::new();
    for id in 0..devices {
        let store = pump::Store::default();
        let server = pump::maintain(gateway, store.clone()).id(id.to_string());
        running.push((store, server.publish_changes().announce().await.unwrap()));
    }
    running
}

async fn find(panel: &Connection, devices: u32) -> Vec<dtdl::Device> {
    let (mut discovery, mut online) =
        (dtdl::discover(panel, pump::MODEL_ID).await.unwrap(), Vec::new());
    while online.len() < devices as usize {
        online.extend(discovery.recv().await.filter(|device| device.status() == Status::Online));
    }
    online
}

/// Until each watch has given its first value.
async fn watch(panel: &Connection, devices: u32) -> Vec<Watch<i32>> {
    let first_value = |device: dtdl::Device| {
        let start = pump::Consumer::new(panel, device.id()).unwrap().watch_speed();
        async {
            let mut watch = start.poll_every(Duration::from_hours(1)).await.unwrap();
            assert_eq!(watch.recv().await, Some(Ok(0)));
            watch
        }
    };
    find(panel, devices).await.into_iter().map(first_value).collect::<JoinSet<_>>().join_all().await
}
