//! Watches each device from when it announces itself or publishes a change, until it is gone.

use std::collections::{BTreeMap, BTreeSet};

use dtdl::{Cover, Device, Discovery, Payload, Receive, Received, Receiver, Status};
use tokio::task::JoinSet;

use super::Follower;
use super::properties::{Read, Reads};
use crate::devices::{Address, Failure, log};

pub(super) struct Fleet {
    reads: Reads,
    changes: Receiver<(Read, Payload)>,
    discovery: Option<Discovery>,
    watched: BTreeMap<Address, JoinSet<()>>,
    /// The other namespaces that the user has been told of.
    mentioned: BTreeSet<Option<String>>,
    _covers: Vec<Cover>,
}

impl Fleet {
    pub(super) async fn subscribe(reads: Reads) -> Result<Self, Failure> {
        let (covers, changes) = (reads.cover().await?, reads.changes().await?);
        let Follower { connection, target, .. } = &reads.follower;
        // A broker without retained messages, or an ACL, may rule out presence. Changes still show.
        let discovery = dtdl::discover(connection, &target.wire().interface.id).await;
        let discovery =
            discovery.map_err(|error| log::warning(&format!("cannot find devices: {error}"))).ok();
        let (watched, mentioned) = (BTreeMap::new(), BTreeSet::new());
        Ok(Self { reads, changes, discovery, watched, mentioned, _covers: covers })
    }

    pub(super) async fn follow(mut self) {
        loop {
            tokio::select! {
                Some(change) = self.changes.recv() => self.changed(change).await,
                Some(device) = async { self.discovery.as_mut()?.recv().await } => self.found(&device).await,
                else => return,
            }
        }
    }

    async fn changed(&mut self, change: Received<(Read, Payload)>) {
        let target = &self.reads.follower.target;
        let namespace = target.address.namespace.as_deref();
        let device = Address::new(change.token("maintainerId"), change.tokens(), namespace);
        if self.watched.contains_key(&device) {
            return;
        }
        // Its watch would come too late for this change, if another follows at once.
        let (read, payload) = change.value();
        match (change.metadata().get("dtdl-revision"), target.tables.response(read, payload)) {
            (Some(_), Ok(outcome)) => self.reads.tell(&device, read, outcome).await,
            (Some(_), Err(error)) => log::warning(&format!("{}: {error}", change.topic())),
            (None, _) => {
                return log::warning(&format!("{}: a change has no revision", change.topic()));
            }
        }
        self.watch(device).await;
    }

    async fn found(&mut self, found: &Device) {
        let wanted = &self.reads.follower.target.address;
        let device = self.reads.identify(&Address::of_device(found));
        if !self.reads.identify(wanted).admits(&device) {
            return;
        }
        if device.namespace != wanted.namespace {
            if self.mentioned.insert(device.namespace.clone()) {
                let namespace = device.namespace.unwrap_or_default();
                log::note(&format!("there are more devices with --namespace {namespace}"));
            }
        } else if found.status() == Status::Online {
            self.watch(device).await;
        } else if self.watched.remove(&device).is_some() {
            let status =
                if found.status() == Status::Removed { "has been removed" } else { "is offline" };
            log::note(&format!("{:?} {status}", found.id()));
        }
    }

    async fn watch(&mut self, device: Address) {
        // One that announced only its Commands may lack a token of the Properties' topic.
        if !self.watched.contains_key(&device) && device.arguments(self.reads.channel).is_ok() {
            let mut tasks = JoinSet::new();
            if let Err(failure) = self.reads.watch(&device, &mut tasks).await {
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
    async fn changes(&self) -> Result<Receiver<(Read, Payload)>, Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let (reads, name_token) = (self.operations.clone(), self.channel.kind.name_token);
        let pattern =
            self.channel.change_topic(&target.wire().interface.id, &format!("{{{name_token}}}"));
        let receive =
            Receive::new(connection, &pattern, None, &[], move |index, it| Ok((reads[index], it)));
        let receive = self.operations.iter().fold(receive, |receive, read| {
            receive.endpoint(read.element.map(|_| (name_token, &*read.name)).as_slice())
        });
        Ok(self.follower.narrow(receive, self.channel).await?)
    }
}
