//! Follows the Properties of one device, or of all that fit the address.

use dtdl_codegen::wire::Properties;
use tokio::task::JoinSet;

use super::Follower;
use super::fleet::Fleet;
use super::presence::Presence;
use super::reads::Reads;
use crate::devices::Failure;

pub(super) async fn follow(
    follower: Follower,
    properties: &'static Properties<'static>,
    presence: Presence,
    tasks: &mut JoinSet<()>,
) -> Result<(), Failure> {
    let (reads, channel) = (Reads::new(follower, properties), &properties.channel);
    let address = &reads.follower.target.address;
    address.warn_of_unused_id(channel);
    if address.arguments(channel).is_ok() {
        tasks.spawn(presence.follow());
        return reads.watch(&reads.identify(address), None, tasks).await;
    }
    tasks.spawn(Fleet::subscribe(reads, presence).await?.follow());
    Ok(())
}
