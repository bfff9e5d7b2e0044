use std::fmt::Debug;
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering};
use std::time::Duration;

use dtdl::transport::InProcess;
use dtdl::{Connection, Context, Discovery, Error, Fault, RemoteErrorKind, Status, Watch};
use dtdl_tests::soon;

dtdl::dtdl_interface!("models/pump.json", view(Gauge(read(Speed))));
dtdl::dtdl_interface!("models/well.json");

/// Longer than any test, so that only changes can explain what a watch gives.
pub(crate) const NEVER: Duration = Duration::from_hours(1000);

/// The connections `device` and `panel` of a broker in memory.
pub(crate) fn pair() -> (Connection, Connection) {
    let broker = InProcess::new();
    (broker.connect("device"), broker.connect("panel"))
}

pub(crate) async fn next<T: Clone + PartialEq, E: Clone + PartialEq>(
    watch: &mut Watch<T, E>,
) -> Result<T, Error<E>> {
    soon(watch.recv()).await.expect("the connection is open")
}

/// For paused time.
pub(crate) async fn assert_quiet<T: Clone + PartialEq + Debug, E: Clone + PartialEq + Debug>(
    watch: &mut Watch<T, E>,
) {
    let item = tokio::time::timeout(Duration::from_mins(5), watch.recv()).await;
    assert!(item.is_err(), "{item:?}");
}

pub(crate) fn refusal<T: Debug, E: Debug>(outcome: Result<T, Error<E>>) -> (u16, RemoteErrorKind) {
    match outcome {
        Err(Error::Remote(error)) => (error.status(), error.kind()),
        other => panic!("expected a refusal, got {other:?}"),
    }
}

/// The next `count` events, sorted, each as `site/id`.
pub(crate) async fn found(discovery: &mut Discovery, count: usize) -> Vec<(String, Status)> {
    let mut events = Vec::new();
    while events.len() < count {
        let device = soon(discovery.recv()).await.unwrap();
        events
            .push((format!("{}/{}", device.token("site").unwrap(), device.id()), device.status()));
    }
    events.sort_by(|a, b| a.0.cmp(&b.0));
    events
}

pub(crate) fn all(names: &[&str], status: Status) -> Vec<(String, Status)> {
    names.iter().map(|&name| (name.to_owned(), status)).collect()
}

pub(crate) fn serve_well(gateway: &Connection, site: &str, id: &str) -> dtdl::Serve {
    well::maintain(gateway, well::Store::default()).token("site", site).id(id)
}

/// Hardware without a store. Its level follows its target, a level of -1 is a fault, and -2 a panic.
#[derive(Default)]
pub(crate) struct Probe {
    pub(crate) level: AtomicI32,
    pub(crate) target: AtomicI32,
    pub(crate) reads: AtomicUsize,
}

impl well::Maintainer for Probe {
    async fn read_level(&self, _: &Context) -> Result<i32, Fault> {
        self.reads.fetch_add(1, Ordering::SeqCst);
        match self.level.load(Ordering::SeqCst) {
            -1 => Err(Fault::other("unplugged")),
            -2 => std::panic::resume_unwind(Box::new("quietly")),
            level => Ok(level),
        }
    }

    async fn read_target(&self, _: &Context) -> Result<i32, Fault> {
        Ok(self.target.load(Ordering::SeqCst))
    }

    async fn write_target(&self, _: &Context, value: i32) -> Result<(), Fault> {
        tokio::task::yield_now().await;
        self.target.store(value, Ordering::SeqCst);
        self.level.store(value, Ordering::SeqCst);
        Ok(())
    }
}
