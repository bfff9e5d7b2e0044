//! `dtdl serve`.

mod embedded;
mod handlers;
mod state;

use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use dtdl::__private::Publisher;
use dtdl::{Connection, Error};
use dtdl_codegen::wire::{Channel, Operation, Telemetry};
use tokio::time::{MissedTickBehavior, interval};

use super::broker::duration;
use super::session::Session;
use super::value::{Input, print};
use super::{Common, Failure, Target, log};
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
    #[arg(long, value_name = "FILE")]
    values: Option<String>,

    /// How often to send sample Telemetry
    #[arg(long, value_name = "T", default_value = "1s", value_parser = duration)]
    every: Duration,

    /// The port of its own broker; 0 is any [default: 1883 if that is free]
    #[arg(long)]
    port: Option<u16>,

    #[command(flatten)]
    common: Common,
}

impl Serve {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let mut target = self.common.target()?;
        let id = target.address.id.get_or_insert_with(|| DEFAULT_ID.to_owned()).clone();
        let wire = target.wire();
        let properties = wire.properties.as_ref().map(|it| (&it.channel, &*it.operations));
        let commands = wire.commands.as_ref().map(|it| (&it.channel, &*it.operations));
        let channels = [properties, commands].into_iter().flatten().map(|(channel, _)| channel);
        for channel in channels.chain(wire.telemetry.as_ref().map(|it| &it.channel)) {
            target.address.arguments(channel)?;
        }
        let values = self.values.as_deref().map(Input::of_file).transpose()?;
        let device = Arc::new(Device::new(target.tables, values.as_ref())?);

        let (url, connection) = self.connect(session, &id, wire.telemetry.as_ref()).await?;
        if let Some(properties) = properties {
            let serve = server(&connection, &target, &device, properties);
            session.keep(serve.intercept(handlers::log_reads).publish_changes().await?);
        }
        if let Some(commands) = commands {
            session.keep(server(&connection, &target, &device, commands).await?);
        }
        let publisher =
            wire.telemetry.as_ref().map(|it| publisher(&connection, &target, it)).transpose()?;
        if properties.or(commands).is_none() {
            // A device of only Telemetry has nothing to serve, but is to be found all the same.
            let tokens = [("modelId", &*wire.interface.id)];
            let pattern = wire.telemetry.as_ref().map_or("unused", |it| &it.channel.pattern);
            let serve = dtdl::Serve::new(&connection, pattern, None, &tokens);
            let channel = wire.telemetry.as_ref().map(|it| &it.channel);
            session.keep(addressed(serve, &target, channel).await?);
        }

        log::note(&format!("serving {} as {id:?}; Ctrl-C ends it", wire.interface.id));
        // Only now, so that a script that has read this line can call the device at once.
        if let Err(error) = print(&url) {
            log::warning(&format!("cannot print the broker's URL: {error}"));
        }
        tokio::select! {
            cause = connection.closed() => Err(Error::from(cause).into()),
            () = self.send_telemetry(publisher, &target, &device) => Ok(()),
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
            (Some(_), Some(_)) => {
                return Err(Failure::usage(
                    "--port is for a broker of its own, but another is named",
                ));
            }
            // Where the topic does not tell the sender of Telemetry, only the client id does.
            (Some(url), None) if telemetry.is_some_and(|it| !it.channel.has("senderId")) => {
                (url, broker.finish(broker.settings()?.client_id(id)))
            }
            (Some(url), None) => (url, broker.settings()?),
            (None, port) => {
                let url = embedded::start(port).await?;
                let settings = broker.finish(Connection::connect(&url, id));
                (url, settings)
            }
        };
        Ok((url, session.open(settings.presence()).await?))
    }

    /// Never ends.
    async fn send_telemetry(&self, publisher: Option<Publisher>, target: &Target, device: &Device) {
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
                if let Err(error) = publisher.send(signal, value.clone()).await {
                    log::warning(&format!("cannot send Telemetry: {error}"));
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
    addressed(endpoints.fold(serve, dtdl::Serve::endpoint), target, Some(channel))
}

/// Has `serve` answer and announce itself as the device that the user named.
fn addressed(serve: dtdl::Serve, target: &Target, channel: Option<&Channel>) -> dtdl::Serve {
    let address = &target.address;
    let serve = address.namespace.iter().fold(serve, dtdl::Serve::namespace);
    let tokens = channel.into_iter().flat_map(|channel| address.given(channel));
    let serve = tokens.fold(serve, |serve, (name, value)| serve.token(name, value));
    address.id.iter().fold(serve, dtdl::Serve::id).announce()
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
