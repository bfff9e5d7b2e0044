//! Properties that each have a topic of their own.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use dtdl::{Context, Error, Fault, MapPatch, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{Stage, THEIRS, body};
use crate::transcript::Exchange;
use pump::{DriveError, Mode, SensorError};

dtdl_interface!("../models/pump.json");

const TOPIC: &str = "pumps/{maintainerId}/{propertyName}/{action}";

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        our_consumer_uses_their_maintainer,
        their_consumer_uses_our_maintainer,
        our_watch_polls_their_maintainer,
        their_consumer_is_not_disturbed_by_our_changes,
    ]
}

fn transcript() -> Vec<Exchange> {
    vec![
        Exchange::read("Serial").gives(body!({"Serial": "Ø-17"})),
        Exchange::write("Mode").with(body!({"Mode": "BOOST"})),
        Exchange::read("Mode").gives(body!({"Mode": "BOOST"})),
        Exchange::read("Pressure").gives(body!({"fault": {"message": "dry"}})),
        Exchange::write("Speed").with(body!({"rpm": 900})).gives(body!({})),
        Exchange::write("Speed")
            .with(body!({"rpm": 5000}))
            .gives(body!({"fault": {"message": "too fast", "limit": 3000}})),
        Exchange::read("Speed").gives(body!({"rpm": 900})),
        Exchange::write("Tags").with(body!({"Tags": {"a": 1, "b": 2}})),
        Exchange::write("Tags").with(body!({"Tags": {"b": null, "c": 3}})),
        Exchange::read("Tags").gives(body!({"Tags": {"a": 1, "c": 3}})),
        Exchange::read("Valves").gives(body!({"rErr": {"message": "dry"}})),
        Exchange::write("Valves").with(body!({"open": {"inlet": true}})).gives(body!({})),
        Exchange::write("Valves").with(body!({"open": {"inlet": null}})).gives(body!({"wErr": {}})),
        Exchange::read("Valves").gives(body!({"open": {"inlet": true}})),
    ]
}

fn dry() -> SensorError {
    SensorError { message: Some("dry".into()) }
}

fn too_fast() -> DriveError {
    DriveError { message: Some("too fast".into()), limit: Some(3000) }
}

async fn our_consumer_uses_their_maintainer() {
    let stage = Stage::new().await;
    let pump = pump::Consumer::new(&stage.ours, THEIRS).unwrap();
    let calls = async {
        assert_eq!(pump.read_serial().await.unwrap(), "Ø-17");
        pump.write_mode(Mode::Boost).await.unwrap();
        assert_eq!(pump.read_mode().await, Ok(Mode::Boost));
        assert_eq!(pump.read_pressure().await, Err(Error::Modeled(dry())));

        pump.write_speed(900).await.unwrap();
        assert_eq!(pump.write_speed(5000).await, Err(Error::Modeled(too_fast())));
        assert_eq!(pump.read_speed().await, Ok(900));

        pump.write_tags(MapPatch::new().set("a", 1).set("b", 2)).await.unwrap();
        pump.write_tags(MapPatch::new().remove("b").set("c", 3)).await.unwrap();
        assert_eq!(pump.read_tags().await, Ok([("a".into(), 1), ("c".into(), 3)].into()));

        assert_eq!(pump.read_valves().await, Err(Error::Modeled(dry())));
        pump.write_valves(MapPatch::new().set("inlet", true)).await.unwrap();
        let removal = pump.write_valves(MapPatch::new().remove("inlet")).await;
        assert_eq!(removal, Err(Error::Modeled(DriveError::default())));
        assert_eq!(pump.read_valves().await, Ok([("inlet".into(), true)].into()));
    };
    stage.play_server(TOPIC, transcript(), calls).await;
}

async fn their_consumer_uses_our_maintainer() {
    let stage = Stage::new().await;
    let _server = pump::maintain(&stage.ours, Firmware::default()).await.unwrap();
    stage.play_caller(TOPIC, transcript()).await;
}

async fn our_watch_polls_their_maintainer() {
    let stage = Stage::new().await;
    let pump = pump::Consumer::new(&stage.ours, THEIRS).unwrap();
    let polls = [1, 1, 2].map(|rpm| Exchange::read("Speed").gives(body!({"rpm": rpm})));
    let watching = async {
        let mut speed = pump.watch_speed().poll_every(Duration::from_millis(50)).await.unwrap();
        assert_eq!([speed.recv().await, speed.recv().await], [Some(Ok(1)), Some(Ok(2))]);
    };
    stage.play_server(TOPIC, polls.into(), watching).await;
}

async fn their_consumer_is_not_disturbed_by_our_changes() {
    let stage = Stage::new().await;
    let _server = pump::maintain(&stage.ours, Firmware::default()).publish_changes().await.unwrap();
    stage.play_caller_with(TOPIC, transcript(), Some("dtdl-revision")).await;
}

#[derive(Default)]
struct Firmware {
    mode: Mutex<Option<Mode>>,
    speed: Mutex<i32>,
    tags: Mutex<BTreeMap<String, i32>>,
    valves: Mutex<BTreeMap<String, bool>>,
}

impl pump::Maintainer for Firmware {
    async fn read_serial(&self, _: &Context) -> Result<String, Fault> {
        Ok("Ø-17".into())
    }

    async fn read_mode(&self, _: &Context) -> Result<Mode, Fault> {
        Ok(self.mode.lock().unwrap().unwrap_or(Mode::Eco))
    }

    async fn write_mode(&self, _: &Context, mode: Mode) -> Result<(), Fault> {
        *self.mode.lock().unwrap() = Some(mode);
        Ok(())
    }

    async fn read_pressure(&self, _: &Context) -> Result<f64, Fault<SensorError>> {
        Err(dry().into())
    }

    async fn read_speed(&self, _: &Context) -> Result<i32, Fault<DriveError>> {
        Ok(*self.speed.lock().unwrap())
    }

    async fn write_speed(&self, _: &Context, rpm: i32) -> Result<(), Fault<DriveError>> {
        if rpm > 3000 {
            return Err(too_fast().into());
        }
        *self.speed.lock().unwrap() = rpm;
        Ok(())
    }

    async fn read_tags(&self, _: &Context) -> Result<BTreeMap<String, i32>, Fault> {
        Ok(self.tags.lock().unwrap().clone())
    }

    async fn write_tags(&self, _: &Context, patch: MapPatch<i32>) -> Result<(), Fault> {
        patch.apply(&mut self.tags.lock().unwrap());
        Ok(())
    }

    async fn read_valves(&self, _: &Context) -> Result<BTreeMap<String, bool>, Fault<SensorError>> {
        let valves = self.valves.lock().unwrap().clone();
        if valves.is_empty() { Err(dry().into()) } else { Ok(valves) }
    }

    async fn write_valves(
        &self,
        _: &Context,
        patch: MapPatch<bool>,
    ) -> Result<(), Fault<DriveError>> {
        if patch.iter().any(|(_, change)| change.is_none()) {
            return Err(DriveError::default().into());
        }
        patch.apply(&mut self.valves.lock().unwrap());
        Ok(())
    }
}
