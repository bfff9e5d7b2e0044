//! Follows the Properties of one device, or of each device that turns up.

use std::collections::BTreeMap;
use std::sync::Arc;

use dtdl::{Cover, Discovery, Error, Payload, Receive, Receiver, Status};
use dtdl_codegen::wire::{Action, Channel, Operation, Properties};
use tokio::task::JoinSet;

use super::Follower;
use super::event::{Arrival, News};
use crate::devices::{Address, Failure, Target};
use crate::dynamic::{self, Datum};
use crate::output;

type Read = &'static Operation<'static>;

#[derive(Clone)]
struct Reads {
    follower: Follower,
    channel: &'static Channel,
    operations: Arc<[Read]>,
    /// The runtime's table for each, made once for all devices.
    tables: Arc<[&'static dynamic::Read]>,
}

pub(super) async fn follow(
    follower: Follower,
    Properties { channel, operations, .. }: &'static Properties<'static>,
    tasks: &mut JoinSet<()>,
) -> Result<(), Failure> {
    let wanted =
        operations.iter().filter(|it| it.action == Action::Read && follower.wants(it.element));
    let operations: Arc<[_]> = wanted.collect();
    let tables = operations.iter().map(|read| follower.target.tables.read(read)).collect();
    let reads = Reads { follower, channel, operations, tables };
    let address = &reads.follower.target.address;
    if address.arguments(channel).is_ok() {
        return reads.watch(&reads.identify(address), tasks).await;
    }
    let covers = reads.cover().await?;
    let changes = reads.changes().await?;
    // A broker without retained messages, or an ACL, may rule out presence. Changes still show.
    let discovery =
        dtdl::discover(&reads.follower.connection, &reads.follower.target.wire().interface.id)
            .await;
    let discovery =
        discovery.inspect_err(|error| output::warning(&format!("cannot find devices: {error}")));
    tasks.spawn(reads.follow_fleet(changes, discovery.ok(), covers));
    Ok(())
}

impl Reads {
    /// `device` with only the tokens that the Properties' topic has.
    fn identify(&self, device: &Address) -> Address {
        let tokens = device.given(self.channel).into_iter();
        Address::new(device.id.as_deref(), tokens, device.namespace.as_deref())
    }

    /// Starts the runtime's watches of `device`: its current values, and then each new one.
    async fn watch(&self, device: &Address, tasks: &mut JoinSet<()>) -> Result<(), Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let client = Target { address: device.clone(), ..target.clone() }
            .client(connection, self.channel)?;
        for (&read, table) in self.operations.iter().zip(&*self.tables) {
            let mut watch = client.watch(table).await?;
            let (reads, device) = (self.clone(), device.clone());
            tasks.spawn(async move {
                while let Some(item) = watch.recv().await {
                    match item.map_err(Error::into_modeled) {
                        Ok(value) => reads.tell(&device, read, Ok(value.value)).await,
                        Err(Ok(error)) => reads.tell(&device, read, Err(error.value)).await,
                        Err(Err(error)) => {
                            output::warning(&format!("{}: {error}", reads.topic(&device, read)));
                        }
                    }
                }
            });
        }
        Ok(())
    }

    async fn tell(&self, device: &Address, read: Read, outcome: Result<Datum, Datum>) {
        let (datum, shape, news): (_, _, fn(Datum) -> News) = match outcome {
            Ok(value) => (value, &read.value, |it| News::Value(it.json)),
            Err(error) => (error, &read.error, |it| News::Error(it.json)),
        };
        let elements = &self.follower.target.wire().contents.properties;
        let arrival = Arrival { elements, element: read.element, shape: shape.as_ref(), datum };
        self.follower.tell(device, arrival, news).await;
    }

    /// Where `device` is read.
    fn topic(&self, device: &Address, read: Read) -> String {
        let model_id = &self.follower.target.wire().interface.id;
        device.fill(&self.channel.topic(model_id, &read.name, read.action.token()))
    }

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

    /// A device is watched from when it announces itself or publishes a change, until it is removed.
    async fn follow_fleet(
        self,
        mut changes: Receiver<(Read, Payload)>,
        mut discovery: Option<Discovery>,
        _covers: Vec<Cover>,
    ) {
        let Target { tables, address: wanted, .. } = &self.follower.target;
        let mut watched = BTreeMap::new();
        loop {
            let device = tokio::select! {
                Some(change) = changes.recv() => {
                    let id = change.token("maintainerId").or(wanted.id.as_deref());
                    let device = Address::new(id, change.tokens(), wanted.namespace.as_deref());
                    let (read, payload) = change.into_value();
                    // Its watch would come too late for this change, if another follows at once.
                    if !watched.contains_key(&device) && let Ok(outcome) = tables.response(read, &payload) {
                        self.tell(&device, read, outcome).await;
                    }
                    device
                }
                Some(found) = async { discovery.as_mut()?.recv().await } => {
                    let mut device = self.identify(&Address::of_device(&found));
                    if !wanted.admits(&device) || device.namespace != wanted.namespace {
                        continue;
                    }
                    if !self.channel.has("maintainerId") {
                        device.id.clone_from(&wanted.id);
                    }
                    match found.status() {
                        Status::Online => device,
                        Status::Removed => {
                            watched.remove(&device);
                            continue;
                        }
                        _ => continue,
                    }
                }
                else => return,
            };
            // One that announced only its Commands may lack a token of the Properties' topic.
            if !watched.contains_key(&device) && device.arguments(self.channel).is_ok() {
                let mut tasks = JoinSet::new();
                if let Err(failure) = self.watch(&device, &mut tasks).await {
                    failure.warn();
                }
                watched.insert(device, tasks);
            }
        }
    }
}
