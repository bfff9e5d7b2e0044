//! Changing one Property copies no other.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dtdl::{Context, MapPatch, PropertySet};

use crate::probe::probed::{Maintainer, Patch, Store};
use crate::{probe, pump, scratch};

#[tokio::test(flavor = "multi_thread")]
async fn no_other_property_is_cloned_even_while_it_is_read() {
    let (_folder, path) = scratch();
    let (properties, record) = probe::properties();
    for store in [Store::new(properties.clone()), Store::open(path, properties).await.unwrap()] {
        let store = store.with_validator(|_, _| Ok(()));
        let (reader, _changes) = (store.clone(), store.changes());
        record.take_clones();
        let reads = tokio::spawn(async move {
            for _ in 0..20_000 {
                reader.read_speed(&Context::new()).await.unwrap();
            }
        });
        for round in 0..50 {
            store.set(|pump| &mut pump.speed, round);
            store.modify(|pump| &mut pump.tags, |tags| tags.insert("a".into(), round));
            store.apply(Patch { speed: Some(-round), ..Patch::default() }).unwrap();
            store.write_tags(&Context::new(), MapPatch::new().set("b", round)).await.unwrap();
        }
        reads.await.unwrap();
        assert_eq!(record.take_clones(), 0);
    }
}

#[test]
fn a_panic_in_modify_changes_nothing() {
    let store = pump::Store::default();
    let half_done = |speed: &mut i32| {
        *speed = 1;
        panic!("half done");
    };
    assert!(catch_unwind(AssertUnwindSafe(|| store.modify(|p| &mut p.speed, half_done))).is_err());
    assert_eq!(store.modify(|p| &mut p.speed, |speed| (*speed, store.get().speed)), (0, 0));
}

#[tokio::test]
async fn a_property_set_of_ones_own_can_be_changed_but_not_saved() {
    #[derive(Clone, Debug)]
    struct Level(u8);

    impl PropertySet for Level {
        type Patch = u8;
        type WriteError = ();

        fn apply(&mut self, patch: u8) {
            self.0 += patch;
        }
    }

    let store = dtdl::Store::new(Level(0));
    store.set(|level| &mut level.0, 2);
    store.apply(3).unwrap();
    assert_eq!(store.get().0, 5);
    dtdl::Store::open(scratch().1, Level(0)).await.unwrap_err();
}
