//! Running async tests, and waiting in them without hanging.

use std::time::Duration;

use libtest_mimic::Trial;
use tokio::time::{sleep, timeout};

use crate::Mosquitto;

/// Long enough for a loaded machine. Only a failing test waits it out.
const PATIENCE: Duration = Duration::from_secs(30);

/// Awaits `future`, and fails the test if it hangs.
pub async fn soon<T>(future: impl IntoFuture<Output = T>) -> T {
    timeout(PATIENCE, future).await.expect("waited too long")
}

/// Waits until `condition` holds, and fails the test if it never does.
pub async fn eventually(mut condition: impl FnMut() -> bool) {
    soon(async {
        while !condition() {
            sleep(Duration::from_millis(5)).await;
        }
    })
    .await;
}

/// A test that runs on a runtime of its own, named after its module and function.
pub fn trial<F: Future<Output = ()>, T: FnOnce() -> F + Send + 'static>(test: T) -> Trial {
    let path = std::any::type_name::<T>();
    Trial::test(path.split_once("::").map_or(path, |(_, name)| name), || {
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        builder
            .worker_threads(2)
            .enable_all()
            .build()?
            .block_on(test());
        Ok(())
    })
}

/// Marks `trials` as ignored unless Mosquitto is installed.
pub fn needing_mosquitto(trials: Vec<Trial>) -> Vec<Trial> {
    let missing = !Mosquitto::is_installed();
    let mark = |trial: Trial| trial.with_kind("mosquitto").with_ignored_flag(missing);
    trials.into_iter().map(mark).collect()
}

/// Makes a [`trial`] of each async function.
#[macro_export]
macro_rules! trials {
    ($($test:path),* $(,)?) => {
        vec![$($crate::trial($test)),*]
    };
}
