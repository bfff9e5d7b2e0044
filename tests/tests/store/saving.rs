//! When values reach the disk, and what happens meanwhile.

use std::fs;
use std::task::{self, Waker};

use dtdl::transport::InProcess;
use dtdl::{Context, Fault, MapPatch};
use dtdl_tests::{eventually, soon};
use serde_json::json;

use crate::probe::probed::{Maintainer, Store};
use crate::{on_disk, open, probe, pump, scratch};

/// Hands a write to its store.
fn start<F: Future>(write: F) -> std::pin::Pin<Box<F>> {
    let mut write = Box::pin(write);
    assert!(write.as_mut().poll(&mut task::Context::from_waker(Waker::noop())).is_pending());
    write
}

#[tokio::test]
async fn a_confirmed_write_is_on_disk_even_if_it_repeats_a_default() {
    let (_folder, path) = scratch();
    let connection = InProcess::new().connect("pump");
    let _server = pump::maintain(&connection, open(&path).await.unwrap()).await.unwrap();
    for speed in [0, 7] {
        pump::Consumer::new(&connection, "pump").unwrap().write_speed(speed).await.unwrap();
        assert_eq!(on_disk(&path, "Speed"), speed);
    }
}

#[tokio::test]
async fn sensors_write_nothing_and_other_local_changes_are_saved_unasked() {
    let (_folder, path) = scratch();
    let store = open(&path).await.unwrap();
    store.set(|pump| &mut pump.pressure, 1.0);
    store.update(|pump| pump.pressure = 2.0);
    store.saved().await.unwrap();
    assert!(!path.exists());
    store.set(|pump| &mut pump.speed, 1);
    eventually(|| on_disk(&path, "Speed") == 1).await;
}

#[tokio::test]
async fn writes_that_arrive_together_share_a_save_and_are_judged_in_order() {
    let ((_folder, path), (properties, record)) = (scratch(), probe::properties());
    let store = Store::open(&path, properties).await.unwrap().with_validator(|current, patch| {
        assert_ne!(patch.speed, Some(13));
        if current.tags.len() < 30 { Ok(()) } else { Err(Fault::bad_request("full")) }
    });
    let (context, one_save) = (Context::new(), record.take_encodings());
    let speeds = [13, 5].map(|speed| start(store.write_speed(&context, speed)));
    let tag = |number: i32| MapPatch::new().set(number.to_string(), number);
    let tags: Vec<_> = (0..40).map(|it| start(store.write_tags(&context, tag(it)))).collect();
    for (write, is_accepted) in speeds.into_iter().zip([false, true]) {
        assert_eq!(soon(write).await.is_ok(), is_accepted);
    }
    for (number, write) in tags.into_iter().enumerate() {
        assert_eq!(soon(write).await.is_ok(), number < 30);
    }
    // One round saves, and a second refuses the rest and finds nothing new.
    assert!(record.take_encodings() <= 2 * one_save);
    assert_eq!(on_disk(&path, "Tags"), json!(store.get().tags));
}

#[tokio::test]
async fn a_write_is_unseen_until_saved_and_judged_again_after_a_local_change() {
    let ((_folder, path), (properties, record)) = (scratch(), probe::properties());
    let store = Store::open(&path, properties).await.unwrap().with_validator(|current, _| {
        if current.serial.is_empty() { Ok(()) } else { Err(Fault::bad_request("sealed")) }
    });
    let (context, gate) = (Context::new(), record.gate.lock().await);
    record.take_encodings();
    let write = start(store.write_speed(&context, 5));
    eventually(|| record.take_encodings() > 0).await;
    assert_eq!(store.get().speed, 0);
    store.set(|pump| &mut pump.serial, "sealed".to_owned());
    drop(gate);
    assert!(matches!(soon(write).await, Err(Fault::BadRequest(_))));
    assert_eq!((store.get().speed, on_disk(&path, "Speed")), (0, json!(0)));
}

#[tokio::test]
async fn an_abandoned_write_is_in_both_memory_and_file_or_in_neither() {
    let ((_folder, path), (properties, record)) = (scratch(), probe::properties());
    let store = Store::open(&path, properties).await.unwrap();
    let (context, gate) = (Context::new(), record.gate.lock().await);
    record.take_encodings();
    let under_way = start(store.write_speed(&context, 5));
    eventually(|| record.take_encodings() > 0).await;
    drop((under_way, start(store.write_speed(&context, 6))));
    drop(gate);
    soon(store.saved()).await.unwrap();
    assert_eq!((store.get().speed, on_disk(&path, "Speed")), (5, json!(5)));
}

#[tokio::test]
async fn a_local_change_that_cannot_be_saved_stays_and_is_tried_again() {
    let (folder, path) = scratch();
    let store = open(&path).await.unwrap();
    let obstacle = folder.path().join("pump.json.tmp");
    fs::create_dir(&obstacle).unwrap();
    store.set(|pump| &mut pump.speed, 1);
    assert_eq!(store.saved().await.unwrap_err().path(), path);
    fs::remove_dir(obstacle).unwrap();
    eventually(|| on_disk(&path, "Speed") == 1).await;
}
