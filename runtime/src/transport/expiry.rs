use std::time::Duration;

use super::TransportError;
use crate::deadline::{Deadline, Moment};

/// When a held message stops being worth sending.
#[derive(Debug, Clone, Copy)]
pub(super) struct Expiry(Option<Deadline>);

impl Expiry {
    pub(super) const NEVER: Self = Self(None);

    /// Starts counting down a Message Expiry Interval.
    pub(super) fn after(seconds: Option<u32>) -> Self {
        let interval = seconds.filter(|&seconds| seconds > 0);
        Self(interval.map(|s| Deadline::new(Moment::now(), Duration::from_secs(s.into()))))
    }

    pub(super) fn has_passed(self, now: Moment) -> bool {
        self.0.is_some_and(|deadline| deadline.left_at(now).is_zero())
    }

    /// Lowers `interval` to the seconds left, rounded up.
    pub(super) fn refresh(
        self,
        interval: &mut Option<u32>,
        now: Moment,
    ) -> Result<(), TransportError> {
        if self.has_passed(now) {
            return Err(TransportError::Expired);
        }
        if let Some(deadline) = self.0 {
            *interval = Some(whole_seconds(deadline.left_at(now)).try_into().unwrap_or(u32::MAX));
        }
        Ok(())
    }
}

/// Rounds up, as MQTT counts in seconds and gives zero a meaning of its own.
pub(crate) fn whole_seconds(duration: Duration) -> u64 {
    duration.as_secs().saturating_add((duration.subsec_nanos() > 0).into())
}
