//! Values that can be followed, and devices that can be found.
//!
//! Nothing here runs, and nothing is sent, unless the application asks for it.

mod presence;
mod publish;
mod revision;
mod serve;
mod watch;

use std::sync::Arc;

use tokio::sync::{OnceCell, Semaphore};

pub use self::presence::{Device, Discovery, Status, discover};
pub use self::revision::Revision;
pub use self::serve::Sampling;
pub use self::watch::{StartWatch, Watch};
use crate::Connection;

/// What this floor keeps for each connection, from its first use.
struct Shared {
    /// Bounds the changes that are unconfirmed, so that they leave room in the queue for responses.
    changes: Semaphore,
    /// Spreads out the reads of watches, which all begin at once after a reconnection. Brokers drop
    /// what exceeds their queue for a client.
    reads: Semaphore,
    announcer: OnceCell<Arc<presence::Announcer>>,
}

impl Shared {
    fn of(connection: &Connection) -> &Self {
        connection.annex(|| Self {
            changes: Semaphore::new(256),
            reads: Semaphore::new(256),
            announcer: OnceCell::new(),
        })
    }
}
