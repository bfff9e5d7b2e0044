//! `dtdl list`.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::Args;
use dtdl::{Connection, Status};
use tokio::time::{Instant, timeout_at};

use super::session::Session;
use super::value::print_object;
use super::{Address, Common, Failure, Target, log};

/// MQTT does not mark the end of the retained messages, so a pause this long stands for it.
const QUIET: Duration = Duration::from_millis(500);

/// Print the devices of a model that have announced themselves
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dtdl list oven.json --broker mqtt://plant.example")]
pub(crate) struct List {
    #[command(flatten)]
    common: Common,
}

impl List {
    pub(super) async fn run(self, session: &Session) -> Result<(), Failure> {
        let target = self.common.target().await?;
        let connection = session.connect(&self.common.broker).await?;
        let mut devices = announced(&connection, &target).await?;
        devices.retain(|device, _| target.address.admits(device));
        if devices.is_empty() {
            let model_id = &target.wire().interface.id;
            log::note(&format!("no such device of {model_id} has announced itself"));
        }
        for (device, status) in devices {
            let mut members = device.members();
            members.extend(device.namespace.map(|it| ("namespace", it.into())));
            members.push((
                "status",
                if status == Status::Online { "online" } else { "offline" }.into(),
            ));
            print_object(&members)?;
        }
        Ok(())
    }
}

/// Every device of the model that is announced, whatever the address.
pub(super) async fn announced(
    connection: &Connection,
    target: &Target,
) -> Result<BTreeMap<Address, Status>, Failure> {
    let end = Instant::now() + target.timeout.max(QUIET);
    let discovery = timeout_at(end, dtdl::discover(connection, &target.wire().interface.id)).await;
    let mut discovery = discovery.unwrap_or(Err(dtdl::Error::Timeout(target.timeout)))?;
    let mut devices = BTreeMap::new();
    while let Ok(news) = timeout_at(end.min(Instant::now() + QUIET), discovery.recv()).await {
        let Some(device) = news else {
            return Err(dtdl::Error::from(connection.closed().await).into());
        };
        devices.insert(Address::of_device(&device), device.status());
    }
    devices.retain(|_, status| *status != Status::Removed);
    Ok(devices)
}
