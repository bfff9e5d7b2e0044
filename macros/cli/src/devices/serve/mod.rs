//! `dtdl serve`.

mod embedded;
mod handlers;
mod state;

use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use dtdl::__private::Publisher;
use dtdl::{Connection, Discovery, Error, Status};
use dtdl_codegen::wire::{Channel, Operation, Telemetry};
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::address::channels;
use super::broker::duration;
use super::session::Session;
use super::value::{Input, print};
use super::{Address, Common, Failure, Target, log};
use state::Device;

const DEFAULT_ID: &str = "simulator";

/// Simulate a device, on a broker of its own unless one is named
#[derive(Debug, Args)]
#[command(
    after_help = "The first line of output is the broker's URL. Requests are logged to standard error.

Example:
  dtdl serve oven.json --id oven-7"
)]
pub(crate) struct Serve {
    /// The Properties' first values, as `dtdl read` prints them; others get samples
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    values: Option<String>,

    /// How often to send sample Telemetry
    #[arg(long, value_name = "T", default_value = "1s", value_parser = duration)]
    every: Duration,

    /// Start its own broker on this port; 0 is any [default: 1883 if that is free]
    #[arg(long, value_name = "N", conflicts_with = "broker")]
    port: Option<u16>,

    #[command(flatten)]
    common: Common,
}

impl Serve {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let mut target = self.common.target().await?;
        let id = target.address.id.get_or_insert_with(|| DEFAULT_ID.to_owned()).clone();
        let wire = target.wire();
        let properties = wire.properties.as_ref().map(|it| (&it.channel, &*it.operations));
        let commands = wire.commands.as_ref().map(|it| (&it.channel, &*it.operations));
        for channel in channels(wire) {
            target.address.arguments(channel)?;
        }
        let values = self.values.as_deref().map(Input::of_file).transpose()?;
        let device = Arc::new(Device::new(target.tables, values.as_ref())?);

        let (url, connection) = self.connect(session, &id, wire.telemetry.as_ref()).await?;
        // The broker sends what it has retained while the servers start.
        let others = dtdl::discover(&connection, &wire.interface.id).await;
        if let Some(properties) = properties {
            let serve = server(&connection, &target, &device, properties);
            session.keep(serve.intercept(handlers::log_reads).publish_changes().await?);
        }
        if let Some(commands) = commands {
            session.keep(server(&connection, &target, &device, commands).await?);
        }
        let publisher =
            wire.telemetry.as_ref().map(|it| publisher(&connection, &target, it)).transpose()?;
        if let Ok(others) = others {
            warn_of_twin(others, &target.address).await;
        }
        session.keep(announcement(&connection, &target).await?);

        log::note(&format!("serving {} as {id:?}; Ctrl-C ends it", wire.interface.id));
        // Only now, so that a script that has read this line can call the device at once.
        if let Err(error) = print(&url) {
            log::warning(&format!("cannot print the broker's URL: {error}"));
        }
        tokio::select! {
            cause = connection.closed() => Err(Error::from(cause).into()),
            () = self.send_telemetry(&connection, publisher, &target, &device) => Ok(()),
        }
    }

    async fn connect(
        &self,
        session: &Session,
        id: &str,
        telemetry: Option<&Telemetry<'_>>,
    ) -> Result<(String, Connection), Failure> {
        let broker = &self.common.broker;
        let (url, settings) = match (broker.named(), self.port) {
            // Where the topic does not tell the sender of Telemetry, only the client id does.
            (Some(url), None) if telemetry.is_some_and(|it| !it.channel.has("senderId")) => {
                (url, broker.finish(broker.settings()?.client_id(id)))
            }
            (Some(url), None) => (url, broker.settings()?),
            (_, port) => {
                let url = embedded::start(port).await?;
                let settings = broker.finish(Connection::connect(&url, id));
                (url, settings)
            }
        };
        Ok((url, session.open(settings.presence()).await?))
    }

    /// Never ends.
    async fn send_telemetry(
        &self,
        connection: &Connection,
        publisher: Option<Publisher>,
        target: &Target,
        device: &Device,
    ) {
        let signals = target.wire().telemetry.iter().flat_map(|it| &it.signals);
        let messages =
            signals.filter_map(|it| Some((target.tables.signal(it), device.sample(&it.shape)?)));
        let messages: Vec<_> = messages.collect();
        let Some(publisher) = publisher else { return std::future::pending().await };
        let mut ticks = interval(self.every);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            ticks.tick().await;
            for (signal, value) in &messages {
                // An outage has been told of, and a sample is not worth keeping until its end.
                if !connection.state().is_connected() {
                    break;
                }
                match publisher.send(signal, value.clone()).await {
                    // The runtime warns of a timeout.
                    Ok(()) | Err(Error::Timeout(_)) => {}
                    Err(error) => log::warning(&format!("cannot send Telemetry: {error}")),
                }
            }
        }
    }
}

fn server(
    connection: &Connection,
    target: &Target,
    device: &Arc<Device>,
    (channel, operations): (&'static Channel, &'static [Operation<'static>]),
) -> dtdl::Serve {
    let serve = target.tables.channel(channel).serve(connection).intercept(handlers::log_refusals);
    let endpoints = operations.iter().map(|it| handlers::endpoint(target.tables, device, it));
    let serve = endpoints.fold(serve, dtdl::Serve::endpoint);
    addressed(serve, &target.address, |token| channel.has(token))
}

/// A server of nothing that lists the device once, with the tokens of all its topics.
fn announcement(connection: &Connection, target: &Target) -> dtdl::Serve {
    let tokens = target.address.tokens.iter();
    let pattern = tokens.fold("unused".to_owned(), |it, (name, _)| format!("{it}/{{{name}}}"));
    let model = [("modelId", &*target.wire().interface.id)];
    let serve = dtdl::Serve::new(connection, &pattern, None, &model);
    addressed(serve, &target.address, |_| true).announce()
}

/// Makes `serve` the device at `address`, with the tokens that its topic `has`.
fn addressed(serve: dtdl::Serve, address: &Address, has: impl Fn(&str) -> bool) -> dtdl::Serve {
    let serve = address.namespace.iter().fold(serve, dtdl::Serve::namespace);
    let tokens = address.tokens.iter().filter(|(name, _)| has(name));
    let serve = tokens.fold(serve, |serve, (name, value)| serve.token(name, value));
    address.id.iter().fold(serve, dtdl::Serve::id)
}

/// Looks only at the devices that have been found so far, and so delays nothing.
async fn warn_of_twin(mut others: Discovery, own: &Address) {
    while let Ok(Some(other)) = timeout(Duration::ZERO, others.recv()).await {
        let address = Address::of_device(&other);
        if other.status() == Status::Online
            && own.admits(&address)
            && address.namespace == own.namespace
        {
            return log::warning(&format!(
                "another {own} is online on this broker, and both will answer; choose another --id"
            ));
        }
    }
}

fn publisher(
    connection: &Connection,
    target: &Target,
    Telemetry { channel, .. }: &'static Telemetry<'static>,
) -> Result<Publisher, Failure> {
    let tokens = target.address.arguments(channel)?;
    let publisher = Publisher::new(connection, &target.tables.channel(channel), &tokens)?;
    let publisher = publisher.with_options(target.options())?;
    match target.address.id.as_ref().filter(|_| channel.has("senderId")) {
        Some(id) => Ok(publisher.with_id(id)?),
        None => Ok(publisher),
    }
}
