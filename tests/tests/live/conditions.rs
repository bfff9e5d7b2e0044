//! Conditional writes.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use dtdl::{Error, RemoteErrorKind, Revision};
use tokio::task::JoinSet;

use crate::support::*;

dtdl::dtdl_interface!(
    "models/well.json",
    name = together,
    property_topic = "{maintainerId}/{action}"
);

const CONFLICT: (u16, RemoteErrorKind) = (409, RemoteErrorKind::Conflict);

async fn revision(well: &well::Consumer) -> Revision {
    well.read_target().with_response().await.unwrap().revision().unwrap()
}

async fn increment(well: well::Consumer, times: usize) {
    for _ in 0..times {
        loop {
            let seen = well.read_target().with_response().await.unwrap();
            match well.write_target(seen.value() + 1).if_revision(seen.revision().unwrap()).await {
                Ok(()) => break,
                refused => assert_eq!(refusal(refused), CONFLICT),
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn racing_increments_lose_none_not_even_local_ones() {
    let ((device, panel), store) = (pair(), well::Store::default());
    let server = well::maintain(&device, store.clone()).token("site", "north");
    let _server = server.publish_changes().await.unwrap();
    let well = well::Consumer::new(&panel, "north", "device").unwrap();
    let mut racers: JoinSet<_> = (0..4).map(|_| increment(well.clone(), 100)).collect();
    let local = store.clone();
    racers.spawn_blocking(move || {
        for _ in 0..4000 {
            local.update(|it| it.target += 1);
            std::thread::sleep(std::time::Duration::from_micros(50));
        }
    });
    racers.join_all().await;
    assert_eq!(store.get().target, 4400);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn a_hand_written_maintainer_is_safe_among_remote_writers() {
    let ((device, panel), probe) = (pair(), Arc::new(Probe::default()));
    let server = well::maintain(&device, Arc::clone(&probe)).token("site", "north");
    let _server = server.publish_changes().await.unwrap();
    let well = well::Consumer::new(&panel, "north", "device").unwrap();
    (0..4).map(|_| increment(well.clone(), 50)).collect::<JoinSet<_>>().join_all().await;
    assert_eq!(probe.target.load(Ordering::SeqCst), 200);

    let seen = revision(&well).await;
    probe.target.store(7, Ordering::SeqCst);
    assert_eq!(refusal(well.write_target(8).if_revision(seen).await), CONFLICT);
}

#[tokio::test(start_paused = true)]
async fn a_revision_belongs_to_one_property_and_one_run() {
    let ((device, panel), store) = (pair(), well::Store::default());
    let serve = || well::maintain(&device, store.clone()).token("site", "north");
    let server = serve().publish_changes().await.unwrap();
    let well = well::Consumer::new(&panel, "north", "device").unwrap();

    let seen = revision(&well).await;
    store.update(|it| it.level = 9);
    well.write_target(0).if_revision(seen).await.unwrap();
    assert_eq!(refusal(well.write_target(1).if_revision(seen).await), CONFLICT);
    assert_eq!(well.read().with_response().await.unwrap().revision(), None);

    let seen = revision(&well).await;
    server.shutdown().await.unwrap();
    let server = serve().publish_changes().await.unwrap();
    assert!(revision(&well).await > seen);
    assert_eq!(refusal(well.write_target(2).if_revision(seen).await), CONFLICT);
    assert_eq!(refusal(well.write_target(2).metadata("dtdl-if-revision", "?").await), CONFLICT);

    let seen = revision(&well).await;
    server.shutdown().await.unwrap();
    let _keeps_none = serve().await.unwrap();
    assert_eq!(refusal(well.write_target(3).if_revision(seen).await), CONFLICT);
    assert_eq!(store.get().target, 0);
}

#[tokio::test(start_paused = true)]
async fn aggregated_properties_have_one_revision() -> Result<(), Error> {
    let ((device, panel), store) = (pair(), together::Store::default());
    let _server = together::maintain(&device, store.clone()).publish_changes().await?;
    let well = together::Consumer::new(&panel, "device")?;
    let write = |seen| well.write(together::Patch { target: Some(1) }).if_revision(seen);

    let seen = well.read().with_response().await?.revision().unwrap();
    store.update(|it| it.level = 9);
    assert_eq!(refusal(write(seen).await), CONFLICT);
    write(well.read().with_response().await?.revision().unwrap()).await
}
