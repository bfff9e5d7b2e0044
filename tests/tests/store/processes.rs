//! Kills, a disk that takes no more, and few descriptors. Each test runs itself again as a child.

#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use dtdl::{Context, MapPatch, StoreErrorKind};

use crate::pump::Maintainer;
use crate::{on_disk, open, scratch};

const VARIABLE: &str = "DTDL_TEST_STORE";

/// The path that the parent gave, if this is the child.
fn given_path() -> Option<PathBuf> {
    env::var_os(VARIABLE).map(PathBuf::from)
}

/// Runs `test` in a shell that has run `limits`.
fn spawn(test: &str, limits: &str, path: &Path) -> Child {
    Command::new("sh")
        .args(["-c", &format!("{limits}\nexec \"$0\" --exact processes::{test} --nocapture")])
        .arg(env::current_exe().unwrap())
        .env(VARIABLE, path)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The numbers that the child reports.
fn reports(child: &mut Child) -> impl Iterator<Item = i32> + use<> {
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    lines.filter_map(|line| line.split_once("report ")?.1.parse().ok())
}

#[tokio::test]
async fn a_kill_leaves_the_old_or_the_new_values() {
    let tags = |count| (0..200).map(move |key| (key.to_string(), Some(count))).collect();
    if let Some(path) = given_path() {
        let store = open(&path).await.unwrap();
        let first = store.get().tags.get("0").map_or(0, |count| count + 1);
        for count in first..first + 10_000 {
            store.write_tags(&Context::new(), tags(count)).await.unwrap();
            println!("report {count}");
        }
        return;
    }
    let (_folder, path) = scratch();
    for _ in 0..200 {
        let mut child = spawn("a_kill_leaves_the_old_or_the_new_values", "", &path);
        let mut reports = reports(&mut child);
        let first = reports.next().unwrap();
        std::thread::sleep(Duration::from_micros(fastrand::u64(..5000)));
        child.kill().unwrap();
        child.wait().unwrap();
        let confirmed = reports.last().unwrap_or(first);
        let found: MapPatch<_> = (open(&path).await.unwrap().get().tags.into_iter())
            .map(|(key, count)| (key, Some(count)))
            .collect();
        assert!(found == tags(confirmed) || found == tags(confirmed + 1), "{confirmed}: {found:?}");
    }
}

#[tokio::test]
async fn a_write_that_the_disk_has_no_room_for_changes_nothing() {
    let Some(path) = given_path() else {
        let (_folder, path) = scratch();
        let test = "a_write_that_the_disk_has_no_room_for_changes_nothing";
        let child = spawn(test, "trap '' XFSZ; ulimit -f 1", &path);
        assert!(child.wait_with_output().unwrap().status.success());
        return assert_eq!(on_disk(&path, "Speed"), 2);
    };
    let (store, context) = (open(&path).await.unwrap(), Context::new());
    store.write_speed(&context, 1).await.unwrap();
    let before = (store.get(), fs::read(&path).unwrap());
    let large = MapPatch::new().set("a".repeat(5000), 1);
    let refusal = store.write_tags(&context, large).await.unwrap_err().to_string();
    assert!(refusal.contains("could not be saved") && !refusal.contains("pump.json"), "{refusal}");
    assert_eq!((store.get(), fs::read(&path).unwrap()), before);
    store.write_speed(&context, 2).await.unwrap();
}

#[tokio::test]
async fn a_process_holds_more_files_than_it_has_descriptors_until_it_is_killed() {
    let numbered = |path: &Path, number: i32| path.with_extension(number.to_string());
    if let Some(path) = given_path() {
        let mut stores = Vec::new();
        for number in 0..400 {
            stores.push(open(&numbered(&path, number)).await.unwrap());
        }
        for store in &stores {
            store.set(|pump| &mut pump.speed, 1);
        }
        for store in &stores {
            store.saved().await.unwrap();
        }
        stores.pop();
        drop(open(&numbered(&path, 399)).await.unwrap());
        println!("report 0");
        return tokio::time::sleep(Duration::from_secs(30)).await;
    }
    let (_folder, path) = scratch();
    let test = "a_process_holds_more_files_than_it_has_descriptors_until_it_is_killed";
    let mut child = spawn(test, "ulimit -n 100", &path);
    reports(&mut child).next().unwrap();
    let speed = async |number| {
        let store = open(&numbered(&path, number)).await;
        store.map(|store| store.get().speed).map_err(|error| error.kind())
    };
    let while_alive = [speed(0).await, speed(398).await, speed(399).await];
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(while_alive, [Err(StoreErrorKind::InUse), Err(StoreErrorKind::InUse), Ok(1)]);
    assert_eq!([speed(0).await, speed(397).await, speed(398).await], [Ok(1); 3]);
}
