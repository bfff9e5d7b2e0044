//! One round of saving, on a thread that may block.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use tokio::sync::oneshot;

use super::claim::Claim;
use super::document::Document;
use super::draft::Draft;
use super::{Storable, disk};
use crate::store::memory::{Memory, Verdict};
use crate::store::observer::Seen;
use crate::{Fault, StoreError};

/// A remote write that waits for the disk.
pub(super) struct Write<P: Storable> {
    pub(super) patch: P::Patch,
    pub(super) seen: Vec<Seen>,
    pub(super) answer: oneshot::Sender<Verdict<P>>,
}

type Refusal<P> = (Write<P>, Verdict<P>);

pub(super) struct Ledger<P: Storable> {
    pub(super) memory: Arc<Memory<P>>,
    pub(super) claim: Claim,
    document: Document,
    draft: Draft<P>,
    /// What opening the file would give, unless a failure left that in doubt.
    text: Option<String>,
    /// Whether the disk has all of `text`. Until the first save, defaults stand in for some.
    is_written: bool,
}

impl<P: Storable> Ledger<P> {
    pub(super) fn new(
        memory: Arc<Memory<P>>,
        claim: Claim,
        document: Document,
    ) -> Result<Self, StoreError> {
        let mut draft = Draft::new(memory.current.read().values.clone());
        let text = Some(document.write(&mut draft.state.values)?);
        Ok(Self { memory, claim, document, draft, text, is_written: false })
    }

    pub(super) fn path(&self) -> &Path {
        &self.document.path
    }

    /// Saves the store and `batch` with one sync, and answers those that it does not give back
    /// for the next round. The result tells whether the file has caught up with the store.
    pub(super) fn round(
        &mut self,
        batch: Vec<Write<P>>,
    ) -> (Vec<Write<P>>, Result<(), StoreError>) {
        let (accepted, postponed, version) = self.try_out(batch);
        if accepted.is_empty() {
            return (postponed, self.save(false));
        }
        let refusals = match self.save(true) {
            Ok(()) => self.commit(accepted, version),
            Err(error) => {
                tracing::warn!(%error, "refused writes that could not be saved");
                // The path is not the remote caller's business.
                let message = format!("the write could not be saved: {}", error.cause());
                accepted.into_iter().map(|write| (write, Err(Fault::other(&*message)))).collect()
            }
        };
        if refusals.is_empty() {
            return (postponed, Ok(()));
        }
        // A refused write must be out of the file before its caller hears of it.
        self.draft.catch_up(&self.memory.current.read(), false);
        let outcome = self.save(false);
        for (write, verdict) in refusals {
            let _ = write.answer.send(verdict);
        }
        (postponed, outcome)
    }

    /// Applies to the draft the writes that may be made. Gives those, the ones to judge later, and
    /// the store's version.
    fn try_out(&mut self, batch: Vec<Write<P>>) -> (Vec<Write<P>>, Vec<Write<P>>, u64) {
        let mut writer = self.memory.writer();
        let with_read_only = writer.validator.is_some() && !batch.is_empty();
        self.draft.catch_up(&self.memory.current.read(), with_read_only);
        let version = self.draft.state.versions.of(None);
        let (mut accepted, mut postponed) = (Vec::new(), Vec::new());
        for write in batch.into_iter().filter(|write| !write.answer.is_closed()) {
            match contained(|| writer.judge_on(&self.draft.state, &write.patch, &write.seen)) {
                Ok(()) => {
                    self.draft.apply(write.patch.clone());
                    accepted.push(write);
                }
                refusal if accepted.is_empty() => drop(write.answer.send(refusal)),
                // The reason may be a write that is never made.
                Err(_) => postponed.push(write),
            }
        }
        (accepted, postponed, version)
    }

    /// Applies saved writes to the store, whether or not their callers still wait.
    fn commit(&self, batch: Vec<Write<P>>, version: u64) -> Vec<Refusal<P>> {
        let mut writer = self.memory.writer();
        let was_overtaken = self.memory.current.read().versions.of(None) != version;
        let mut refusals = Vec::new();
        for write in batch {
            if was_overtaken
                && let refusal @ Err(_) = contained(|| writer.judge(&write.patch, &write.seen))
            {
                refusals.push((write, refusal));
            } else {
                writer.apply(write.patch);
                let _ = write.answer.send(Ok(()));
            }
        }
        refusals
    }

    /// Saves the draft if it differs. A write is to be `confirmed` even if it repeats a default,
    /// since the next version of the program may have other defaults.
    fn save(&mut self, confirmed: bool) -> Result<(), StoreError> {
        let text = self.document.write(&mut self.draft.state.values)?;
        if self.text.as_ref() == Some(&text) && (self.is_written || !confirmed) {
            return Ok(());
        }
        let failed = |error| StoreError::io(&self.document.path, &error);
        disk::replace(&self.claim.file, &text).map_err(failed)?;
        self.text = None;
        disk::sync_name(&self.claim.file).map_err(failed)?;
        (self.text, self.is_written) = (Some(text), true);
        Ok(())
    }
}

/// A validator's panic fails its own write, and not those that share the round.
fn contained<E>(judge: impl FnOnce() -> Result<(), Fault<E>>) -> Result<(), Fault<E>> {
    catch_unwind(AssertUnwindSafe(judge))
        .unwrap_or_else(|_| Err(Fault::other("the validator panicked")))
}
