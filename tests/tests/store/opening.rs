//! Taking a file, and giving it up.

use dtdl::StoreErrorKind;
use dtdl::transport::InProcess;
use tokio::runtime::{Builder, Runtime};

use crate::{on_disk, open, pump, scratch};

#[tokio::test]
async fn a_second_opener_is_refused_under_any_name() {
    let (folder, _) = scratch();
    let _first = open(&folder.path().join("state/a/pump.json")).await.unwrap();
    let error = open(&folder.path().join("state/../state/a/pump.json")).await.unwrap_err();
    assert_eq!(error.kind(), StoreErrorKind::InUse);
}

#[tokio::test]
async fn a_file_can_be_opened_as_soon_as_its_store_and_server_are_dropped() {
    let (_folder, path) = scratch();
    let connection = InProcess::new().connect("pump");
    for round in 0..20 {
        let store = open(&path).await.unwrap();
        assert_eq!(store.get().speed, round);
        let _server = pump::maintain(&connection, store.clone()).await.unwrap();
        store.set(|pump| &mut pump.speed, round + 1);
    }
}

#[test]
fn a_change_is_saved_when_the_runtime_ends_and_after() {
    let current_thread = Builder::new_current_thread().enable_all().build();
    for runtime in [current_thread.unwrap(), Runtime::new().unwrap()] {
        let (_folder, path) = scratch();
        let store = runtime.block_on(open(&path)).unwrap();
        store.set(|pump| &mut pump.speed, 1);
        drop(runtime);
        assert_eq!(on_disk(&path, "Speed"), 1);
        store.set(|pump| &mut pump.speed, 2);
        assert_eq!(on_disk(&path, "Speed"), 2);
    }
}

#[cfg(unix)]
#[tokio::test]
async fn a_link_and_the_permissions_outlast_a_save() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, path) = scratch();
    let target = folder.path().join("target.json");
    symlink("target.json", &path).unwrap();
    let store = open(&path).await.unwrap();
    store.set(|pump| &mut pump.speed, 1);
    store.saved().await.unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    store.set(|pump| &mut pump.speed, 2);
    store.saved().await.unwrap();
    assert_eq!(on_disk(&target, "Speed"), 2);
    assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o600);
}
