//! `dtdl watch`.

mod event;
mod fleet;
mod presence;
mod properties;
mod reads;
mod telemetry;

use std::collections::BTreeSet;
use std::sync::Arc;

use clap::Args;
use dtdl::{Connection, Error};
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use super::names::{self, Class};
use super::session::{Session, reader_left};
use super::value::print_object;
use super::{Common, Failure, Target, log};
use crate::Status;
use event::Event;
use presence::Presence;

const WATCHABLE: [Class; 2] = [Class::Property, Class::Telemetry];
/// How many events may wait for a slow reader, before the broker is made to wait.
const BACKLOG: usize = 256;

/// Print Properties and Telemetry as they change, one JSON line each
#[derive(Debug, Args)]
#[command(after_help = "Without --id, every device is followed.

Examples:
  dtdl watch oven.json
  dtdl watch oven.json setpoint --id oven-7 --count 2")]
pub(crate) struct Watch {
    /// End after this many lines; with --timeout, fail if one takes longer
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,

    #[command(flatten)]
    common: Common,

    /// What to follow [default: everything]
    #[arg(value_name = "PROPERTY_OR_TELEMETRY")]
    names: Vec<String>,
}

/// What the tasks that follow one class of contents have in common.
#[derive(Clone)]
struct Follower {
    connection: Connection,
    target: Target,
    /// The positions of the Properties or Telemetries that the user asked for.
    wanted: Arc<BTreeSet<usize>>,
    events: mpsc::Sender<Event>,
}

impl Watch {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let target = self.common.target().await?;
        let (wire, wanted) = (target.wire(), self.wanted(&target)?);
        let connection = session.connect(&self.common.broker).await?;
        let (sender, events) = mpsc::channel(BACKLOG);
        let follower = |class| {
            let own = wanted.iter().filter(|(it, _)| *it == class).map(|&(_, index)| index);
            let (connection, target, events) = (connection.clone(), target.clone(), sender.clone());
            Some(Follower { connection, target, wanted: Arc::new(own.collect()), events })
                .filter(|it| !it.wanted.is_empty())
        };
        let mut tasks = JoinSet::new();
        let presence = Presence::subscribe(&connection, &target).await;
        if let Some((follower, all)) = follower(Class::Property).zip(wire.properties.as_ref()) {
            properties::follow(follower, all, presence, &mut tasks).await?;
        } else {
            tasks.spawn(presence.follow());
        }
        if let Some((follower, all)) = follower(Class::Telemetry).zip(wire.telemetry.as_ref()) {
            telemetry::follow(follower, all, &mut tasks).await?;
        }
        let whom =
            target.address.id.as_ref().map_or("every device".to_owned(), |id| format!("{id:?}"));
        log::note(&format!("watching {whom}"));
        tokio::select! {
            outcome = self.print(events) => outcome,
            cause = connection.closed() => Err(Error::from(cause).into()),
            () = reader_left() => Ok(()),
        }
    }

    fn wanted(&self, target: &Target) -> Result<Vec<(Class, usize)>, Failure> {
        let contents = &target.wire().contents;
        if !self.names.is_empty() {
            return self.names.iter().map(|name| names::find(contents, &WATCHABLE, name)).collect();
        }
        let each = |class: Class| (0..class.names(contents).len()).map(move |index| (class, index));
        let all: Vec<_> = WATCHABLE.into_iter().flat_map(each).collect();
        if all.is_empty() { Err(names::absent(&WATCHABLE, "")) } else { Ok(all) }
    }

    async fn print(&self, mut events: mpsc::Receiver<Event>) -> Result<(), Failure> {
        let patience = self.count.and(self.common.broker.timeout);
        for _ in 0..self.count.unwrap_or(u64::MAX) {
            let next = events.recv();
            let event = match patience {
                Some(limit) => tokio::time::timeout(limit, next).await.map_err(|_| {
                    Failure::new(Status::Unanswered, format!("nothing new came within {limit:?}"))
                })?,
                None => next.await,
            };
            let Some(event) = event else { break };
            print_object(&event.members())?;
        }
        Ok(())
    }
}
