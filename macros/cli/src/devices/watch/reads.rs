//! The reads behind the wanted Properties, and the watching of them.

use std::sync::Arc;

use dtdl::{Cover, Error, Payload, Receive, Receiver};
use dtdl_codegen::wire::{Action, Channel, Operation, Properties};
use tokio::task::JoinSet;

use super::Follower;
use super::event::{Arrival, News, Seen};
use crate::devices::{Address, Failure, Target, log};
use crate::dynamic::{self, Datum};

/// A payload, and the position of the read that it would answer.
pub(super) type Change = (usize, Payload);

pub(super) type Read = &'static Operation<'static>;

/// The reads that the wanted Properties come from.
#[derive(Clone)]
pub(super) struct Reads {
    pub(super) follower: Follower,
    pub(super) channel: &'static Channel,
    pub(super) operations: Arc<[Read]>,
    /// The runtime's table for each, made once for all devices.
    tables: Arc<[&'static dynamic::Read]>,
}

impl Reads {
    pub(super) fn new(
        follower: Follower,
        Properties { channel, operations, .. }: &'static Properties<'static>,
    ) -> Self {
        let wanted =
            operations.iter().filter(|it| it.action == Action::Read && follower.wants(it.element));
        let operations: Arc<[_]> = wanted.collect();
        let tables = operations.iter().map(|read| follower.target.tables.read(read)).collect();
        Self { follower, channel, operations, tables }
    }

    /// `device` with only the id and the tokens that the Properties' topic has.
    pub(super) fn identify(&self, device: &Address) -> Address {
        let tokens = device.given(self.channel).into_iter();
        let id = device.id.as_deref().filter(|_| self.channel.has("maintainerId"));
        Address::new(id, tokens, device.namespace.as_deref())
    }

    /// Starts the runtime's watches of `device`: its current values, and then each new one.
    ///
    /// `told` is what has been printed of the operation at that position.
    pub(super) async fn watch(
        &self,
        device: &Address,
        mut told: Option<(usize, Seen)>,
        tasks: &mut JoinSet<()>,
    ) -> Result<(), Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let client = Target { address: device.clone(), ..target.clone() }
            .client(connection, self.channel)?;
        for (index, (&read, table)) in self.operations.iter().zip(&*self.tables).enumerate() {
            let (_, mut seen) = told.take_if(|(at, _)| *at == index).unwrap_or_default();
            let mut watch = client.watch(table).await?;
            let (reads, device) = (self.clone(), device.clone());
            tasks.spawn(async move {
                while let Some(item) = watch.recv().await {
                    let outcome = match item.map_err(Error::into_modeled) {
                        Ok(value) => Ok(value.value),
                        Err(Ok(error)) => Err(error.value),
                        Err(Err(error)) => {
                            log::warning(&format!("{}: {error}", reads.topic(&device, read)));
                            // The next value shows that the trouble is over, even if it is the same.
                            seen = Seen::default();
                            continue;
                        }
                    };
                    reads.tell(&device, read, outcome, &mut seen).await;
                }
            });
        }
        Ok(())
    }

    pub(super) async fn tell(
        &self,
        device: &Address,
        read: Read,
        outcome: Result<Datum, Datum>,
        seen: &mut Seen,
    ) {
        let (datum, shape, news): (_, _, fn(Datum) -> News) = match outcome {
            Ok(value) => (value, &read.value, |it| News::Value(it.json)),
            Err(error) => (error, &read.error, |it| News::Error(it.json)),
        };
        let elements = &self.follower.target.wire().contents.properties;
        let arrival = Arrival { elements, element: read.element, shape: shape.as_ref(), datum };
        self.follower.tell(device, arrival, news, seen).await;
    }

    /// Where `device` is read.
    fn topic(&self, device: &Address, read: Read) -> String {
        let model_id = &self.follower.target.wire().interface.id;
        device.fill(&self.channel.topic(model_id, &read.name, read.action.token()))
    }

    /// One subscription for each Property, so that those of a fleet need none of their own.
    pub(super) async fn cover(&self) -> Result<Vec<Cover>, Failure> {
        let Follower { connection, target, .. } = &self.follower;
        let mut covers = Vec::new();
        for read in &*self.operations {
            let topic = self.channel.change_topic(&target.wire().interface.id, &read.name);
            covers.push(connection.cover(target.address.fill(&topic)).await?);
        }
        Ok(covers)
    }

    /// The changes of every device.
    pub(super) async fn changes(&self) -> Result<Receiver<Change>, Failure> {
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
