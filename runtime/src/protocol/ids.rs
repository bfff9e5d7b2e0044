use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering};

use uuid::{Builder, Uuid};

/// Makes unpredictable UUIDs without a system call each, by hashing a counter with a secret key.
#[derive(Debug, Default)]
pub(crate) struct Ids {
    key: RandomState,
    counter: AtomicU64,
}

impl Ids {
    pub(crate) fn fresh(&self) -> Uuid {
        let count = self.counter.fetch_add(2, Ordering::Relaxed);
        let bits = Uuid::from_u64_pair(self.key.hash_one(count), self.key.hash_one(count + 1));
        Builder::from_random_bytes(bits.into_bytes()).into_uuid()
    }
}
