//! Watches each device from when it announces itself or publishes a change, until it is gone.

use std::collections::BTreeMap;

use dtdl::{Cover, Payload, Receive, Received, Receiver, Status};
use tokio::task::JoinSet;

use super::Follower;
use super::event::Seen;
use super::presence::Presence;
use super::properties::Reads;
use crate::devices::{Address, Failure, log};

/// A payload, and the position of the read that it would answer.
type Change = (usize, Payload);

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

impl Reads {
    /// One subscription for each Property, so that those of a fleet need none of their own.
    async fn cover(&self) -> Result<Vec<Cover>, Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let mut covers = Vec::new();
        for read in &*self.operations {
            let topic = self.channel.change_topic(&target.wire().interface.id, &read.name);
            covers.push(connection.cover(target.address.fill(&topic)).await?);
        }
        Ok(covers)
    }

    /// The changes of every device.
    async fn changes(&self) -> Result<Receiver<Change>, Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let name_token = self.channel.kind.name_token;
        let pattern =
            self.channel.change_topic(&target.wire().interface.id, &format!("{{{name_token}}}"));
        let receive = Receive::new(connection, &pattern, None, &[], |index, it| Ok((index, it)));
        let receive = self.operations.iter().fold(receive, |receive, read| {
            receive.endpoint(read.element.map(|_| (name_token, &*read.name)).as_slice())
        });
        Ok(target.address.narrow(receive, self.channel).await?)
    }
}
