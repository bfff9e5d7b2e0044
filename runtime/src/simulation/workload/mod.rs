//! What the simulated programs do, through the public API alone.

pub(super) mod calls;
pub(super) mod changes;
mod following;
mod gateway;
pub(super) mod live;
pub(super) mod serving;
mod tanks;
pub(super) mod telemetry;

use std::sync::MutexGuard;
use std::time::Duration;

pub(super) use self::tanks::Tanks;
use super::history::{History, LifeId, Log};
use crate::Connection;

/// What the tasks of one process share.
#[derive(Clone)]
pub(super) struct Program {
    pub connection: Connection,
    pub life: LifeId,
    pub log: Log,
    pub tanks: Tanks,
}

impl Program {
    /// The history, unless the process has ended.
    fn history(&self) -> Option<MutexGuard<'_, History>> {
        self.log.write_as(self.life)
    }

    fn note(&self, event: &'static str, details: impl std::fmt::Debug) {
        if let Some(mut history) = self.history() {
            history.note(event, details);
        }
    }

    pub(super) fn note_ready(&self) {
        if let Some(mut history) = self.history() {
            history.lives[self.life].ready = Some(history.note("ready", self.life));
        }
    }

    /// Writes to the history when the result is dropped, also by a panic or an abort.
    fn on_drop<F: FnMut(&mut History)>(&self, write: F) -> OnDrop<F> {
        OnDrop { log: self.log.clone(), life: self.life, write }
    }
}

struct OnDrop<F: FnMut(&mut History)> {
    log: Log,
    life: LifeId,
    write: F,
}

impl<F: FnMut(&mut History)> Drop for OnDrop<F> {
    fn drop(&mut self) {
        if let Some(mut history) = self.log.write_as(self.life) {
            (self.write)(&mut history);
        }
    }
}

/// Unlike `sleep`, does not yield when there is no time to spend.
async fn spend(time: Duration) {
    if !time.is_zero() {
        tokio::time::sleep(time).await;
    }
}
