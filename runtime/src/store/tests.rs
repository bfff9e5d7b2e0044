//! What a server that publishes changes relies on.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Follower, Observer};
use crate::{Context, Fault, MapPatch};

crate::dtdl_interface!("examples/oven.json");

use oven::{Maintainer, Patch, Store};

#[derive(Default)]
struct Tally(AtomicUsize);

impl Follower for Tally {
    fn changed(self: Arc<Self>) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

impl Tally {
    fn context(self: &Arc<Self>) -> Context {
        let context = Context::new();
        context.observe_with(Observer::new(Arc::<Self>::downgrade(self)));
        context
    }

    fn take(&self) -> usize {
        self.0.swap(0, Ordering::Relaxed)
    }
}

#[tokio::test]
async fn a_follower_is_told_once_of_each_real_change_to_what_it_read() {
    let (store, [setpoint, timers, all]) = (Store::default(), <[Arc<Tally>; 3]>::default());
    for _ in 0..2 {
        store.read_setpoint(&setpoint.context()).await.unwrap();
        store.read_timers(&timers.context()).await.unwrap();
        store.observe(None, |_| (), all.context().observer());
    }
    let told = || [setpoint.take(), timers.take(), all.take()];
    let patch = || Patch { timers: MapPatch::new().set("a", 1).remove("b"), ..Patch::default() };

    for expected in [1, 0] {
        store.set(|oven| &mut oven.setpoint, 1.0);
        assert_eq!(told(), [expected, 0, expected]);
    }
    for expected in [1, 0] {
        store.update(|oven| oven.temperature = 2.0);
        assert_eq!(told(), [0, 0, expected]);
    }
    for expected in [1, 0] {
        store.apply(patch()).unwrap();
        assert_eq!(told(), [0, expected, expected]);
    }
    for expected in [1, 0] {
        store.write_setpoint(&Context::new(), 3.0).await.unwrap();
        assert_eq!(told(), [expected, 0, expected]);
    }
    for expected in [1, 0] {
        store.modify(|oven| &mut oven.timers, std::collections::BTreeMap::clear);
        assert_eq!(told(), [0, expected, expected]);
    }
    store.set(|oven| oven.timers.entry("c".to_owned()).or_default(), 0);
    assert_eq!(told(), [1, 1, 1]);
}

#[tokio::test]
async fn a_write_conflicts_only_if_what_it_saw_has_changed() {
    let (store, other) = (Store::default(), Store::default());
    let context = Arc::<Tally>::default().context();
    store.read_setpoint(&context).await.unwrap();
    other.read_setpoint(&context).await.unwrap();
    store.set(|oven| &mut oven.temperature, 1.0);
    other.set(|oven| &mut oven.setpoint, 1.0);

    store.write_setpoint(&context, 2.0).await.unwrap();
    store.write_setpoint(&context, 3.0).await.unwrap();
    let other = other.with_validator(|_, _| Err(Fault::other("asked too soon")));
    assert!(matches!(other.write_setpoint(&context, 2.0).await, Err(Fault::Conflict(_))));
}

#[tokio::test(flavor = "multi_thread")]
async fn racing_increments_lose_none_with_or_without_a_file() {
    let folder = std::env::temp_dir().join(format!("dtdl-increments-{}", std::process::id()));
    let open = || Store::open(folder.join("oven.json"), oven::Properties::default());
    let increment = |store: Store, is_local: bool| async move {
        for _ in 0..25 {
            if is_local {
                store.modify(|oven| &mut oven.setpoint, |value| *value += 1.0);
                tokio::time::sleep(std::time::Duration::from_millis(1)).await;
                continue;
            }
            // Each conflict is another writer's success, and there are only 100.
            for _ in 0..100 {
                let context = Arc::<Tally>::default().context();
                let seen = store.read_setpoint(&context).await.unwrap();
                match store.write_setpoint(&context, seen + 1.0).await {
                    Err(Fault::Conflict(_)) => {}
                    Err(other) => panic!("{other}"),
                    Ok(()) => break,
                }
            }
        }
    };
    for store in [Store::default(), open().await.unwrap()] {
        let tasks =
            [true, false, false, false].map(|it| tokio::spawn(increment(store.clone(), it)));
        for task in tasks {
            task.await.unwrap();
        }
        assert_eq!(store.get().setpoint.to_string(), "100");
    }
    assert_eq!(open().await.unwrap().get().setpoint.to_string(), "100");
    std::fs::remove_dir_all(folder).unwrap();
}
