//! The same exchanges, with the same topics and payloads, written three ways.

mod bare;
mod generated;
mod live;
mod payload;
mod routing;
mod sdk;

use std::fmt;
use std::net::SocketAddr;

use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;

use crate::worker::Duty;
use payload::{Document, Level};

/// The client id of the end that holds the Properties and sends the Telemetry.
const DEVICE: &str = "device";
/// The client id of the other end.
const PANEL: &str = "panel";

pub(crate) const ACTIONS: [Action; 2] = [Action::Read, Action::Write];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Action {
    Read,
    Write,
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Read => "read",
            Self::Write => "write",
        })
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Exchange {
    Small(Action),
    Large(Action),
    Telemetry,
}

/// Who does what.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Entrant {
    Dtdl(Exchange),
    Sdk(Exchange),
    Bare(Exchange),
    TenProperties,
    ThousandProperties,
    Consumers(usize),
    /// Changes to a Property of each of this many devices.
    Changes(usize),
    /// Telemetry from as many.
    Senders(usize),
    /// Reads of a device that publishes its changes.
    LiveReads,
}

pub(crate) async fn run(entrant: Entrant, broker: SocketAddr, duty: Duty) {
    use Entrant::{Bare, Dtdl, Sdk};
    use Exchange::{Large, Small, Telemetry};

    match entrant {
        Dtdl(Small(action)) => duty.apply(generated::property::<Level>(broker, action).await).await,
        Dtdl(Large(action)) => {
            duty.apply(generated::property::<Document>(broker, action).await).await;
        }
        Dtdl(Telemetry) => duty.apply(generated::telemetry(broker).await).await,
        Sdk(Small(action)) => duty.apply(sdk::property::<Level>(broker, action).await).await,
        Sdk(Large(action)) => duty.apply(sdk::property::<Document>(broker, action).await).await,
        Sdk(Telemetry) => duty.apply(sdk::telemetry(broker).await).await,
        Bare(Small(action)) => duty.apply(bare::property::<Level>(broker, action).await).await,
        Bare(Large(action)) => duty.apply(bare::property::<Document>(broker, action).await).await,
        Bare(Telemetry) => duty.apply(bare::telemetry(broker).await).await,
        Entrant::TenProperties => duty.apply(routing::ten::properties(broker).await).await,
        Entrant::ThousandProperties => {
            duty.apply(routing::thousand::properties(broker).await).await;
        }
        Entrant::Consumers(count) => duty.apply(routing::consumers(broker, count).await).await,
        Entrant::Changes(devices) => duty.apply(live::changes(broker, devices).await).await,
        Entrant::Senders(devices) => duty.apply(live::telemetry(broker, devices).await).await,
        Entrant::LiveReads => duty.apply(live::reads(broker).await).await,
    }
}

/// Counts received Telemetry. A sender waits for an arrival after each message, so that the rate
/// is that of both ends and the broker queues nothing.
struct Arrivals(Semaphore);

impl Arrivals {
    fn new() -> Self {
        Self(Semaphore::new(0))
    }

    fn add(&self, reading: i32) {
        assert_eq!(reading, payload::NUMBER);
        self.0.add_permits(1);
    }

    async fn take(&self) {
        self.0.acquire().await.unwrap().forget();
    }
}
