//! A Property's value that counts what is done to it, and can hold up a save.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tokio::sync::Mutex;

dtdl::dtdl_interface!(
    "models/pump.json",
    name = probed,
    replace(Mode = Probe),
    derive(Properties(Default))
);

#[derive(Debug, Default)]
pub(crate) struct Record {
    clones: AtomicUsize,
    encodings: AtomicUsize,
    /// Encoding waits for this.
    pub(crate) gate: Mutex<()>,
}

impl Record {
    pub(crate) fn take_clones(&self) -> usize {
        self.clones.swap(0, Ordering::Relaxed)
    }

    pub(crate) fn take_encodings(&self) -> usize {
        self.encodings.swap(0, Ordering::Relaxed)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Probe(Arc<Record>);

pub(crate) fn properties() -> (probed::Properties, Arc<Record>) {
    let properties = probed::Properties::default();
    let record = Arc::clone(&properties.mode.0);
    (properties, record)
}

impl Clone for Probe {
    fn clone(&self) -> Self {
        self.0.clones.fetch_add(1, Ordering::Relaxed);
        Self(Arc::clone(&self.0))
    }
}

impl PartialEq for Probe {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Serialize for Probe {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.encodings.fetch_add(1, Ordering::Relaxed);
        // This panics on a thread that runs tasks, where no save belongs.
        drop(self.0.gate.blocking_lock());
        serializer.serialize_str("ECO")
    }
}

impl<'de> Deserialize<'de> for Probe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|_| Self::default())
    }
}
