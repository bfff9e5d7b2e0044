//! Running async tests, and waiting in them without hanging.

use std::time::Duration;

use dtdl::Connection;
use dtdl::transport::{ConnectionState, TransportError};
use libtest_mimic::Trial;
use tokio::time::{sleep, timeout};

use crate::Mosquitto;

/// Long enough for a loaded machine. Only a failing test waits it out.
pub(crate) const PATIENCE: Duration = Duration::from_secs(30);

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

/// Waits until `connection` is down and trying again, and tells why.
pub async fn reconnecting(connection: &Connection) -> TransportError {
    let mut states = connection.watch_state();
    loop {
        if let ConnectionState::Reconnecting { cause } = &*states.borrow_and_update() {
            return cause.clone();
        }
        soon(states.changed()).await.unwrap();
    }
}

/// The transport's error in the outcome of a call that should have met one.
#[track_caller]
pub fn transport_error<T: std::fmt::Debug>(outcome: Result<T, dtdl::Error>) -> TransportError {
    match outcome {
        Err(dtdl::Error::Transport(error)) => error,
        other => panic!("expected a transport error, got {other:?}"),
    }
}

/// A test that runs on a runtime of its own, named after its module and function.
pub fn trial<F: Future<Output = ()>, T: FnOnce() -> F + Send + 'static>(test: T) -> Trial {
    let path = std::any::type_name::<T>();
    Trial::test(path.split_once("::").map_or(path, |(_, name)| name), || {
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        builder.worker_threads(2).enable_all().build()?.block_on(test());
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
