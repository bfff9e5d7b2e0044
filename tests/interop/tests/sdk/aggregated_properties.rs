//! Properties that are read and written together.

use dtdl::{Context, Error, Fault, MapPatch, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{Stage, THEIRS, body};
use crate::transcript::Exchange;
use pump::{DriveError, Mode, Patch, Properties, ReadErrors, SensorError, WriteErrors};

dtdl_interface!("../models/pump.json", property_topic = "pumps/{maintainerId}/{action}");
dtdl_interface!("models/lamp.json");

const PUMP: &str = "pumps/{maintainerId}/{action}";
const LAMP: &str = "lamps/{maintainerId}/{action}";

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        our_consumer_uses_their_maintainer,
        their_consumer_uses_our_maintainer,
        our_consumer_uses_their_maintainer_without_errors,
        their_consumer_uses_our_store_without_errors,
    ]
}

fn read() -> Exchange {
    Exchange::new(&[("action", "read")])
}

fn write() -> Exchange {
    Exchange::new(&[("action", "write")])
}

/// The peer requires every Fragmented key in a write, changed or not.
fn pump_transcript() -> Vec<Exchange> {
    vec![
        read().gives(body!({"Errors": {"Pressure": {"message": "dry"}}})),
        write()
            .with(body!({"Speed": 900, "Tags": {"a": 1, "old": null}, "Valves": {}}))
            .gives(body!({})),
        write()
            .with(body!({"Mode": "BOOST", "Speed": 5000, "Tags": {}, "Valves": {}}))
            .gives(body!({"Errors": {"Speed": {"limit": 3000}}})),
        read().gives(body!({"Properties": {
            "Mode": "ECO", "Pressure": 2.5, "Serial": "17", "Speed": 900,
            "Tags": {"a": 1, "kept": 7}, "Valves": {},
        }})),
    ]
}

fn pump_at(speed: i32, tags: [(&str, i32); 2]) -> Properties {
    Properties {
        serial: "17".into(),
        mode: Mode::Eco,
        pressure: 2.5,
        speed,
        tags: tags.map(|(key, value)| (key.into(), value)).into(),
        valves: [].into(),
    }
}

fn dry() -> ReadErrors {
    let pressure = Some(SensorError { message: Some("dry".into()) });
    ReadErrors { pressure, ..ReadErrors::default() }
}

fn too_fast() -> WriteErrors {
    let speed = Some(DriveError { message: None, limit: Some(3000) });
    WriteErrors { speed, ..WriteErrors::default() }
}

async fn our_consumer_uses_their_maintainer() {
    let stage = Stage::new().await;
    let pump = pump::Consumer::new(&stage.ours, THEIRS).unwrap();
    let calls = async {
        assert_eq!(pump.read().await, Err(Error::Modeled(dry())));
        let tags = MapPatch::new().set("a", 1).remove("old");
        pump.write(Patch { speed: Some(900), tags, ..Patch::default() }).await.unwrap();
        let excess = Patch { mode: Some(Mode::Boost), speed: Some(5000), ..Patch::default() };
        assert_eq!(pump.write(excess).await, Err(Error::Modeled(too_fast())));
        assert_eq!(pump.read().await, Ok(pump_at(900, [("a", 1), ("kept", 7)])));
    };
    stage.play_server(PUMP, pump_transcript(), calls).await;
}

async fn their_consumer_uses_our_maintainer() {
    let stage = Stage::new().await;
    let firmware = Firmware(pump::Store::new(pump_at(0, [("kept", 7), ("old", 8)])));
    let _server = pump::maintain(&stage.ours, firmware).await.unwrap();
    stage.play_caller(PUMP, pump_transcript()).await;
}

struct Firmware(pump::Store);

impl pump::Maintainer for Firmware {
    async fn read(&self, _: &Context) -> Result<Properties, Fault<ReadErrors>> {
        let now = self.0.get();
        if now.speed == 0 { Err(dry().into()) } else { Ok(now) }
    }

    async fn write(&self, _: &Context, patch: Patch) -> Result<(), Fault<WriteErrors>> {
        if patch.speed > Some(3000) {
            return Err(too_fast().into());
        }
        self.0.apply(patch)
    }
}

/// Without modelled errors, a read has no wrapper and a write has no response.
fn lamp_transcript() -> Vec<Exchange> {
    vec![
        write().with(body!({"lit": true})),
        write().with(body!({})),
        read().gives(body!({"lit": true, "watts": 9})),
    ]
}

async fn our_consumer_uses_their_maintainer_without_errors() {
    let stage = Stage::new().await;
    let lamp = lamp::Consumer::new(&stage.ours, THEIRS).unwrap();
    let calls = async {
        lamp.write(lamp::Patch { lit: Some(true) }).await.unwrap();
        lamp.write(lamp::Patch::default()).await.unwrap();
        assert_eq!(lamp.read().await, Ok(lamp::Properties { watts: 9, lit: true }));
    };
    stage.play_server(LAMP, lamp_transcript(), calls).await;
}

async fn their_consumer_uses_our_store_without_errors() {
    let stage = Stage::new().await;
    let store = lamp::Store::new(lamp::Properties { watts: 9, lit: false });
    let _server = lamp::maintain(&stage.ours, store).await.unwrap();
    stage.play_caller(LAMP, lamp_transcript()).await;
}
