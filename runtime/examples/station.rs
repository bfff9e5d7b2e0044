//! A pumping station: a gateway for three pumps, and a control room that finds and watches them.
//!
//! `cargo run --example station` starts a broker of its own. To use another, give its URL.

mod broker;

use std::error::Error;
use std::path::{Path, PathBuf};

use dtdl::{Connection, Discovery, Status};
use tokio::runtime::Runtime;

dtdl::dtdl_interface!("examples/pump.json");

const PUMPS: [&str; 3] = ["p1", "p2", "p3"];

/// Serves each pump from a file of its own, until the power fails.
async fn gateway(url: String, folder: PathBuf) -> Result<(), dtdl::Error> {
    let gateway = Connection::connect(url, "gateway").presence().await?;
    let mut servers = Vec::new();
    for id in PUMPS {
        let file = folder.join(format!("{id}.json"));
        let store = pump::Store::open(file, pump::Properties::default()).await?;
        tokio::spawn(drive(store.clone()));
        servers.push(pump::maintain(&gateway, store).id(id).publish_changes().announce().await?);
    }
    Err(gateway.closed().await.into())
}

/// Stands in for the hardware: the pressure follows the speed.
async fn drive(store: pump::Store) {
    let (mut changes, mut values) = (store.changes(), Some(store.get()));
    while let Some(pump::Properties { speed, .. }) = values {
        store.set(|pump| &mut pump.pressure, f64::from(speed) / 400.0);
        values = changes.recv().await;
    }
}

/// Runs the gateway on a runtime of its own, which can be ended without a word to the broker.
fn power_on(url: &str, folder: &Path) -> std::io::Result<Runtime> {
    let (runtime, gateway) = (Runtime::new()?, gateway(url.to_owned(), folder.to_owned()));
    runtime.spawn(async { gateway.await.inspect_err(|error| eprintln!("gateway: {error}")) });
    Ok(runtime)
}

async fn report_all(pumps: &mut Discovery, status: Status) {
    let mut count = 0;
    while count < PUMPS.len()
        && let Some(device) = pumps.recv().await
    {
        println!("{} is {:?}", device.id(), device.status());
        count += usize::from(device.status() == status);
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let (url, folder) = (broker::url().await?, tempfile::tempdir()?);
    let gateway = power_on(&url, folder.path())?;

    let panel = Connection::connect(&url, "control-room").await?;
    let mut pumps = dtdl::discover(&panel, pump::MODEL_ID).await?;
    report_all(&mut pumps, Status::Online).await;

    let pump = pump::Consumer::new(&panel, "p2")?;
    let mut pressure = pump.watch_pressure().await?;
    println!("p2 is at {} bar", pressure.recv().await.ok_or("closed")??);
    for rpm in [600, 1200] {
        pump.write_speed(rpm).await?;
        println!(
            "p2 is at {} bar after writing {rpm} rpm",
            pressure.recv().await.ok_or("closed")??
        );
    }

    // Two operators have seen the same speed, and each changes it.
    let seen = pump.read_speed().with_response().await?;
    let revision = seen.revision().ok_or("the pump publishes no changes")?;
    for rpm in [seen.value() + 100, seen.value() - 100] {
        match pump.write_speed(rpm).if_revision(revision).await {
            Ok(()) => println!("writing {rpm} rpm succeeds"),
            Err(error) => println!("writing {rpm} rpm fails: {error}"),
        }
    }

    println!("the gateway loses power");
    tokio::task::spawn_blocking(|| drop(gateway)).await?;
    report_all(&mut pumps, Status::Offline).await;

    println!("the gateway starts again");
    let gateway = power_on(&url, folder.path())?;
    report_all(&mut pumps, Status::Online).await;
    println!("p2 still runs at {} rpm", pump.read_speed().await?);
    Ok(tokio::task::spawn_blocking(|| drop(gateway)).await?)
}
