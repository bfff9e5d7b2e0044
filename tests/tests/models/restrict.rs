//! Fragmented Properties that forbid inserts, updates or deletes.

use std::collections::BTreeMap;
use std::sync::Mutex;

use dtdl::{Context, Fault};

use crate::wire::{Wire, status};

dtdl::dtdl_interface!(
    "models/pump.json",
    restrict(Tags(insert = false, delete = false), Valves(insert = false, update = false))
);
dtdl::dtdl_interface!(
    "models/pump.json",
    name = together,
    property_topic = "pump/{action}",
    restrict(Tags(update = false))
);

fn tags() -> BTreeMap<String, i32> {
    [("a".into(), 1), ("b".into(), 2)].into()
}

#[tokio::test]
async fn a_store_refuses_what_is_forbidden_from_any_client() {
    let mut wire = Wire::start().await;
    let initial = pump::Properties {
        tags: tags(),
        valves: [("in".into(), true)].into(),
        ..Default::default()
    };
    let store = pump::Store::new(initial.clone());
    let _server = pump::maintain(&wire.device, store.clone()).await.unwrap();

    for (property, payload, message) in [
        ("Tags", r#"{"Tags":{"a":5,"c":3}}"#, r#"insert the entry "c""#),
        ("Tags", r#"{"Tags":{"a":5,"b":null}}"#, r#"delete the entry "b""#),
        ("Valves", r#"{"open":{"in":false}}"#, r#"set the entry "in""#),
    ] {
        let response = wire.request(&format!("pumps/device/{property}/write"), payload).await;
        assert_eq!(response.user_property("__stat"), Some("400"));
        assert!(response.user_property("__stMsg").unwrap().contains(message), "{response:?}");
    }
    assert_eq!(store.get(), initial);

    let pump = pump::Consumer::new(&wire.panel, "device").unwrap();
    pump.write_tags(pump::TagsPatch::new().set("a", 5)).await.unwrap();
    wire.saw("pumps/device/Tags/write", r#"{"Tags":{"a":5}}"#, 204, "").await;
    pump.write_valves(pump::ValvesPatch::new().remove("in")).await.unwrap();
    assert_eq!((store.get().tags["a"], store.get().valves.len()), (5, 0));
}

#[tokio::test]
async fn a_forbidden_entry_refuses_the_whole_aggregated_write() {
    let wire = Wire::start().await;
    let store = together::Store::new(together::Properties { tags: tags(), ..Default::default() });
    let _server = together::maintain(&wire.device, store.clone()).await.unwrap();
    let pump = together::Consumer::new(&wire.panel).unwrap();
    let patch = |key| together::Patch {
        speed: Some(1),
        tags: together::TagsPatch::new().set(key, 9).remove("b"),
        ..Default::default()
    };

    assert_eq!(status(pump.write(patch("a")).await), 400);
    assert_eq!((store.get().speed, store.get().tags), (0, tags()));
    pump.write(patch("c")).await.unwrap();
    assert_eq!(
        (store.get().speed, store.get().tags),
        (1, [("a".into(), 1), ("c".into(), 9)].into())
    );
}

struct ByHand(Mutex<BTreeMap<String, i32>>);

impl together::Maintainer for ByHand {
    async fn read(&self, _: &Context) -> Result<together::Properties, Fault<together::ReadErrors>> {
        Ok(together::Properties { tags: self.0.lock().unwrap().clone(), ..Default::default() })
    }

    async fn write(
        &self,
        _: &Context,
        patch: together::Patch,
    ) -> Result<(), Fault<together::WriteErrors>> {
        patch.tags.apply(&mut self.0.lock().unwrap()).map_err(Fault::bad_request)
    }
}

#[tokio::test]
async fn a_hand_written_maintainer_checks_as_it_applies() {
    let mut wire = Wire::start().await;
    let _server = together::maintain(&wire.device, ByHand(Mutex::new(tags()))).await.unwrap();
    assert_eq!(wire.ask("pump/write", r#"{"Tags":{"0":0,"b":7}}"#).await.0, 400);
    assert_eq!(together::Consumer::new(&wire.panel).unwrap().read().await.unwrap().tags, tags());
}
