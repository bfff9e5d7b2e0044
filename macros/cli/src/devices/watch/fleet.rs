//! Watches each device from when it announces itself or publishes a change, until it is gone.

use std::collections::BTreeMap;

use dtdl::{Cover, Received, Receiver, Status};
use tokio::task::JoinSet;

use super::event::Seen;
use super::presence::Presence;
use super::reads::{Change, Reads};
use crate::devices::{Address, Failure, log};

pub(super) struct Fleet {
    reads: Reads,
    changes: Receiver<Change>,
    presence: Presence,
    watched: BTreeMap<Address, JoinSet<()>>,
    _covers: Vec<Cover>,
}

impl Fleet {
    pub(super) async fn subscribe(reads: Reads, presence: Presence) -> Result<Self, Failure> {
        if let Err(error) = &presence.discovery {
            log::warning(&format!("cannot find devices: {error}"));
        }
        let (covers, changes) = (reads.cover().await?, reads.changes().await?);
        Ok(Self { reads, changes, presence, watched: BTreeMap::new(), _covers: covers })
    }

    pub(super) async fn follow(mut self) {
        loop {
            tokio::select! {
                // A device's last changes must not be taken for its return.
                biased;
                Some(change) = self.changes.recv() => self.changed(change).await,
                (device, status) = self.presence.next() => self.found(&device, status).await,
            }
        }
    }

    async fn changed(&mut self, change: Received<Change>) {
        let target = &self.reads.follower.target;
        let namespace = target.address.namespace.as_deref();
        let device = Address::new(change.token("maintainerId"), change.tokens(), namespace);
        if self.watched.contains_key(&device) {
            return;
        }
        if change.metadata().get("dtdl-revision").is_none() {
            return log::warning(&format!("{}: a change has no revision", change.topic()));
        }
        // Its watch would come too late for this change, if another follows at once.
        let ((index, payload), mut seen) = (change.value(), Seen::default());
        let read = self.reads.operations[*index];
        // The watch tells of a failure, since it reads the status too.
        if let Ok(outcome) = target.tables.response(read, payload) {
            self.reads.tell(&device, read, outcome, &mut seen).await;
        }
        self.watch(device, Some((*index, seen))).await;
    }

    async fn found(&mut self, device: &Address, status: Status) {
        let wanted = self.reads.identify(&self.reads.follower.target.address);
        let device = self.reads.identify(device);
        if !wanted.admits(&device) || device.namespace != wanted.namespace {
            return;
        }
        if status == Status::Online {
            self.watch(device, None).await;
        } else {
            self.watched.remove(&device);
        }
    }

    async fn watch(&mut self, device: Address, told: Option<(usize, Seen)>) {
        // One that announced only its Commands may lack a token of the Properties' topic.
        if !self.watched.contains_key(&device) && device.arguments(self.reads.channel).is_ok() {
            let mut tasks = JoinSet::new();
            if let Err(failure) = self.reads.watch(&device, told, &mut tasks).await {
                failure.warn();
            }
            self.watched.insert(device, tasks);
        }
    }
}
