//! Serves `oven.json` through a generated Maintainer and drives it with a generated Consumer.
//!
//! `cargo run --example oven` starts a broker of its own. To use another, give its URL:
//! `cargo run --example oven -- mqtt://127.0.0.1:1883`.

mod broker;

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Duration;

use dtdl::{Connection, Context, Fault, MapPatch, dtdl_interface};
use tokio::sync::Mutex;

dtdl_interface!("examples/oven.json");

#[derive(Default)]
struct Firmware {
    setpoint: Mutex<f64>,
    timers: Mutex<BTreeMap<String, i32>>,
}

impl oven::Maintainer for Firmware {
    async fn read_temperature(&self, _: &Context) -> Result<f64, Fault<oven::SensorError>> {
        Ok(21.5)
    }

    async fn read_setpoint(&self, _: &Context) -> Result<f64, Fault> {
        Ok(*self.setpoint.lock().await)
    }

    async fn write_setpoint(&self, _: &Context, value: f64) -> Result<(), Fault<oven::RangeError>> {
        if value > 300.0 {
            let message = Some(format!("{value} °C is too hot"));
            return Err(oven::RangeError { message }.into());
        }
        *self.setpoint.lock().await = value;
        Ok(())
    }

    async fn read_timers(&self, _: &Context) -> Result<BTreeMap<String, i32>, Fault> {
        Ok(self.timers.lock().await.clone())
    }

    async fn write_timers(&self, _: &Context, patch: MapPatch<i32>) -> Result<(), Fault> {
        patch.apply(&mut *self.timers.lock().await);
        Ok(())
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let url = broker::url().await?;
    let device = Connection::connect(&url, "oven-7").await?;
    let server = oven::maintain(&device, Firmware::default()).await?;

    let panel = Connection::connect(&url, "panel").await?;
    let oven = oven::Consumer::new(&panel, "oven-7")?;

    let temperature = oven.read_temperature().timeout(Duration::from_secs(2)).await?;
    println!("temperature: {temperature} °C");

    oven.write_setpoint(180.0).await?;
    println!("setpoint after writing 180: {} °C", oven.read_setpoint().await?);

    match oven.write_setpoint(450.0).await {
        Err(dtdl::Error::Modeled(refusal)) => println!("writing 450 is refused: {refusal}"),
        other => other?,
    }

    oven.write_timers(MapPatch::new().set("bread", 35).set("rolls", 12)).await?;
    println!("timers after adding two: {:?}", oven.read_timers().await?);
    oven.write_timers(MapPatch::new().remove("rolls")).await?;
    println!("timers after removing one: {:?}", oven.read_timers().await?);

    server.shutdown().await?;
    panel.close().await?;
    device.close().await?;
    Ok(())
}
