//! Tells the user when a watched device goes and comes back, since its lines only stop.

use std::collections::{BTreeMap, BTreeSet};
use std::future::pending;

use dtdl::{Connection, Discovery, Error, Status};

use crate::devices::{Address, Target, log};

pub(super) struct Presence {
    wanted: Address,
    /// A broker without retained messages, or an ACL, may rule it out. Values still show.
    pub(super) discovery: Result<Discovery, Error>,
    known: BTreeMap<Address, Status>,
    /// The other namespaces that the user has been told of.
    mentioned: BTreeSet<String>,
}

impl Presence {
    pub(super) async fn subscribe(connection: &Connection, target: &Target) -> Self {
        Self {
            wanted: target.address.clone(),
            discovery: dtdl::discover(connection, &target.wire().interface.id).await,
            known: BTreeMap::new(),
            mentioned: BTreeSet::new(),
        }
    }

    pub(super) async fn follow(mut self) {
        loop {
            self.next().await;
        }
    }

    /// The next device of the model that is new or has another status. Cancel safe.
    pub(super) async fn next(&mut self) -> (Address, Status) {
        let Ok(discovery) = &mut self.discovery else { return pending().await };
        let Some(found) = discovery.recv().await else { return pending().await };
        let (device, status) = (Address::of_device(&found), found.status());
        if self.wanted.admits(&device) {
            self.tell(&device, status);
        }
        (device, status)
    }

    fn tell(&mut self, device: &Address, status: Status) {
        if let Some(namespace) = &device.namespace
            && self.wanted.namespace.is_none()
        {
            if status == Status::Online && self.mentioned.insert(namespace.clone()) {
                log::note(&format!("{device} is not watched; it needs --namespace {namespace}"));
            }
            return;
        }
        let news = match (self.known.insert(device.clone(), status), status) {
            (None, Status::Online) => return,
            // A broker remembers the dead of long ago, who matter only if they were asked for.
            (None, _) if self.wanted.id.is_none() => return,
            (_, Status::Online) => "is online again",
            (_, Status::Removed) => "has shut down",
            _ => "is offline",
        };
        log::note(&format!("{device} {news}"));
    }
}
