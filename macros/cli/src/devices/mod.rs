//! The verbs that reach a broker.

mod address;
mod broker;
mod call;
mod exchange;
mod failure;
mod list;
mod log;
mod names;
mod properties;
mod serve;
mod session;
mod value;
mod watch;

use clap::{Args, Subcommand};
use dtdl::{ClientOptions, Connection};
use dtdl_codegen::wire::{self, Wire};

use crate::Status;
use crate::dynamic::Tables;
use crate::model::ModelArguments;
use address::Address;
use broker::BrokerArguments;
use failure::Failure;

#[derive(Debug, Subcommand)]
pub(crate) enum Verb {
    Read(properties::Read),
    Write(properties::Write),
    Call(call::Call),
    Watch(watch::Watch),
    List(list::List),
    Serve(serve::Serve),
}

impl Verb {
    pub(crate) fn run(self) -> Status {
        let interrupted = match self {
            Self::Watch(_) | Self::Serve(_) => Status::Done.into(),
            Self::Read(_) | Self::List(_) => Status::Unanswered.into(),
            Self::Write(_) | Self::Call(_) => {
                Failure::new(Status::Unanswered, "interrupted; the device may still carry it out")
            }
        };
        session::run(interrupted, async |session| match self {
            Self::Read(verb) => verb.run(session).await,
            Self::Write(verb) => verb.run(session).await,
            Self::Call(verb) => verb.run(session).await,
            Self::Watch(verb) => verb.run(session).await,
            Self::List(verb) => verb.run(session).await,
            Self::Serve(verb) => verb.run(session).await,
        })
    }
}

/// What every one of these verbs is told.
#[derive(Debug, Args)]
struct Common {
    #[command(flatten)]
    model: ModelArguments,

    #[command(flatten)]
    address: Address,

    #[command(flatten)]
    broker: BrokerArguments,
}

/// A model, and which of its devices is meant.
#[derive(Clone, Debug)]
struct Target {
    tables: &'static Tables,
    address: Address,
    timeout: std::time::Duration,
}

impl Common {
    async fn target(&self) -> Result<Target, Failure> {
        let wire = self.model.bind()?.wire;
        let address = self.address.within(wire)?;
        address.check(wire).await?;
        Ok(Target { tables: Tables::new(wire), address, timeout: self.broker.timeout() })
    }
}

impl Target {
    fn wire(&self) -> &'static Wire<'static> {
        self.tables.wire
    }

    fn options(&self) -> ClientOptions {
        let options = ClientOptions::new().timeout(self.timeout);
        self.address.namespace.iter().fold(options, ClientOptions::namespace)
    }

    fn client(
        &self,
        connection: &Connection,
        channel: &'static wire::Channel,
    ) -> Result<dtdl::__private::Client, Failure> {
        let (described, tokens) = (self.tables.channel(channel), self.address.arguments(channel)?);
        let client = dtdl::__private::Client::new(connection, &described, &tokens)?;
        Ok(client.with_options(self.options())?)
    }
}
