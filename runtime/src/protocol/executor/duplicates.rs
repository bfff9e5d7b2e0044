//! Remembers requests, so that one that arrives twice runs once.
//!
//! A broker may deliver a request again after its expiry, for as long as it has no acknowledgement.
//! So entries age neither while an acknowledgement is held back nor while the link is down.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::outcome::Outcome;
use crate::connection::{Ack, Hold};

/// How long a response outlives its request's deadline.
const MARGIN: Duration = Duration::from_mins(1);

/// What an entry takes at most: a slot of 25 bytes in a table that is a third full, and its key
/// again in the schedule.
const ENTRY_SIZE: usize = 96;

/// Many small tables, so that growing one does not stall the connection.
const SHARDS: usize = 32;

const MAX_COMMON: usize = 8;

/// The correlation data mixed with a secret hash of the topic and the response topic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key([u8; 16]);

/// What became of a request that has been seen before.
pub(super) enum Original {
    /// It is still running, and has taken over the duplicate's acknowledgement.
    Running,
    Answered(Arc<Outcome>),
}

pub(super) struct Duplicates {
    secret: RandomState,
    /// Each with the acknowledgements of its duplicates.
    running: HashMap<Key, Vec<Ack>>,
    answered: [HashMap<Key, Arc<Outcome>>; SHARDS],
    /// The keys to forget, by the second since `origin`.
    schedule: BTreeMap<u64, Vec<Key>>,
    origin: Instant,
    /// The time up to which entries have aged.
    aged_until: Instant,
    /// Bare confirmations, which all their entries share.
    common: Vec<Arc<Outcome>>,
    used: usize,
    capacity: usize,
}

impl Duplicates {
    pub(super) fn new(capacity: usize) -> Self {
        let origin = Instant::now();
        Self {
            secret: RandomState::new(),
            running: HashMap::new(),
            answered: std::array::from_fn(|_| HashMap::new()),
            schedule: BTreeMap::new(),
            origin,
            aged_until: origin,
            common: Vec::new(),
            used: 0,
            capacity,
        }
    }

    pub(super) fn key(&self, topic: &str, response_topic: &str, correlation: [u8; 16]) -> Key {
        let topics = u128::from(self.secret.hash_one((topic, response_topic)));
        Key((u128::from_le_bytes(correlation) ^ topics).to_le_bytes())
    }

    pub(super) fn find(
        &mut self,
        key: Key,
        ack: &mut Option<Ack>,
        acknowledged_until: Instant,
    ) -> Option<Original> {
        self.expire(acknowledged_until);
        if let Some(waiting) = self.running.get_mut(&key) {
            if let Some(mut ack) = ack.take() {
                ack.hold_as(Hold::Running);
                // Those that gave way would pile up for as long as a peer repeats itself.
                waiting.retain(Ack::is_owed);
                waiting.push(ack);
            }
            return Some(Original::Running);
        }
        self.shard(key).get(&key).cloned().map(Original::Answered)
    }

    /// Counts a new request as running until [`Self::finish`], unless the cache is full.
    pub(super) fn begin(&mut self, key: Key) -> bool {
        let has_room = self.used + ENTRY_SIZE <= self.capacity;
        if has_room {
            self.used += ENTRY_SIZE;
            self.running.insert(key, Vec::new());
        }
        has_room
    }

    /// Keeps `outcome`, even beyond the capacity, and returns the duplicates' acknowledgements.
    pub(super) fn finish(&mut self, key: Key, outcome: &Outcome, deadline: Instant) -> Vec<Ack> {
        let kept = self.share(outcome).unwrap_or_else(|| {
            self.used += outcome.size();
            Arc::new(outcome.compact())
        });
        self.shard(key).insert(key, kept);

        let due = self.schedule.entry(self.second(deadline + MARGIN)).or_default();
        if due.len() == due.capacity() {
            // Doubling would waste as much as the keys take.
            due.reserve_exact(due.len() / 8 + 1);
        }
        due.push(key);
        self.running.remove(&key).unwrap_or_default()
    }

    /// Moves on to `now` without ageing the entries.
    pub(super) fn skip_to(&mut self, now: Instant) {
        self.origin += now - self.aged_until;
        self.aged_until = now;
    }

    fn share(&mut self, outcome: &Outcome) -> Option<Arc<Outcome>> {
        // How a write succeeds: without a modelled error, and with one in JSON and in Avro.
        let is_confirmation = matches!(&**outcome.payload.as_ref()?.bytes(), b"" | b"{}" | [0]);
        if !is_confirmation || !outcome.headers.is_empty() {
            return None;
        }
        let known = self.common.iter().position(|common| **common == *outcome);
        let index = known.unwrap_or(self.common.len());
        if known.is_none() && index < MAX_COMMON {
            self.common.push(Arc::new(outcome.compact()));
        }
        self.common.get(index).cloned()
    }

    fn expire(&mut self, now: Instant) {
        self.aged_until = self.aged_until.max(now);
        let second = self.second(now);
        while let Some(due) = self.schedule.first_entry().filter(|due| *due.key() < second) {
            for key in due.remove() {
                self.forget(key);
            }
        }
    }

    fn forget(&mut self, key: Key) {
        let shard = self.shard(key);
        let Some(outcome) = shard.remove(&key) else {
            return;
        };
        if shard.len() < shard.capacity() / 4 {
            shard.shrink_to_fit();
        }
        self.used -= ENTRY_SIZE;
        if !self.common.iter().any(|common| Arc::ptr_eq(common, &outcome)) {
            self.used -= outcome.size();
        }
    }

    fn second(&self, time: Instant) -> u64 {
        (time - self.origin).as_secs()
    }

    fn shard(&mut self, key: Key) -> &mut HashMap<Key, Arc<Outcome>> {
        &mut self.answered[usize::from(key.0[0] ^ key.0[15]) % SHARDS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Metadata, Payload};

    fn outcome(body: &'static str) -> Outcome {
        Outcome::success(Payload::text(body), Metadata::new())
    }

    /// Returns whether the request was new.
    fn serve(cache: &mut Duplicates, correlation: u128, outcome: &Outcome, now: Instant) -> bool {
        let key = cache.key("work", "reply", correlation.to_le_bytes());
        if cache.find(key, &mut None, now).is_some() || !cache.begin(key) {
            return false;
        }
        cache.finish(key, outcome, now + Duration::from_secs(10));
        true
    }

    fn allocated(cache: &Duplicates) -> usize {
        let slot = size_of::<(Key, Arc<Outcome>)>() + 1;
        let buckets = |capacity: usize| (capacity * 8 / 7).next_power_of_two();
        let tables = cache.answered.iter().map(|shard| buckets(shard.capacity()) * slot);
        let schedule = cache.schedule.values().map(|due| due.capacity() * size_of::<Key>());
        tables.chain(schedule).sum()
    }

    #[test]
    fn an_empty_response_takes_no_more_than_it_is_charged() {
        let mut rng = fastrand::Rng::with_seed(5);
        for per_second in [110, 150, 190] {
            let mut cache = Duplicates::new(usize::MAX);
            for second in 0..300 {
                let now = cache.origin + Duration::from_secs(second);
                for _ in 0..per_second {
                    assert!(serve(&mut cache, rng.u128(..), &outcome(""), now));
                }
                assert!(second < 10 || allocated(&cache) <= cache.used, "at {second} s");
            }
            assert_eq!(cache.used, 71 * per_second * ENTRY_SIZE);
        }
    }

    #[test]
    fn the_default_size_carries_thirty_nine_thousand_writes_a_second() {
        assert!(crate::Limits::new().duplicate_cache_size >= 39_000 * 71 * ENTRY_SIZE);
    }

    #[test]
    fn expiry_gives_back_every_byte() {
        let mut cache = Duplicates::new(usize::MAX);
        let start = cache.origin;
        for (correlation, body) in (0..1000).zip(["", "{}", "a longer body"].iter().cycle()) {
            assert!(serve(&mut cache, correlation, &outcome(body), start));
        }
        assert!(!serve(&mut cache, 7, &outcome(""), start + Duration::from_secs(70)));
        cache.expire(start + Duration::from_secs(71));
        assert_eq!(cache.used, 0);
        assert!(cache.answered.iter().all(|shard| shard.capacity() < 4));
    }
}
