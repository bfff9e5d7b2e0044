//! The responses of a Cacheable Command, which answer other requests for a while.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::outcome::Outcome;
use crate::{Context, Metadata, Payload};

/// Forgetting a response early costs only another execution, so the oldest make room.
const CAPACITY: usize = 4 << 20;

/// What makes two requests the same question.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Question {
    topic: String,
    payload: Payload,
    metadata: Metadata,
}

impl Question {
    pub(super) fn new(context: &Context, payload: &Payload) -> Self {
        Self {
            topic: context.topic().to_owned(),
            payload: payload.compact(),
            metadata: context.metadata().clone(),
        }
    }

    fn size(&self) -> usize {
        let payload = self.payload.bytes().len() + self.payload.content_type().map_or(0, str::len);
        2 * size_of::<Self>() + self.topic.len() + payload + self.metadata.heap_size()
    }
}

pub(super) struct Answers {
    ttl: Duration,
    outcomes: HashMap<Arc<Question>, Outcome>,
    oldest_first: VecDeque<(Instant, Arc<Question>)>,
    used: usize,
}

impl Answers {
    pub(super) fn new(ttl: Duration) -> Self {
        Self { ttl, outcomes: HashMap::new(), oldest_first: VecDeque::new(), used: 0 }
    }

    pub(super) fn get(&mut self, question: &Question) -> Option<Outcome> {
        self.evict();
        self.outcomes.get(question).cloned()
    }

    pub(super) fn insert(&mut self, question: Question, outcome: &Outcome) {
        if self.outcomes.contains_key(&question) {
            return;
        }
        self.used += question.size() + outcome.size();
        let question = Arc::new(question);
        self.oldest_first.push_back((Instant::now(), Arc::clone(&question)));
        self.outcomes.insert(question, outcome.compact());
        self.evict();
    }

    fn evict(&mut self) {
        while let Some((stored, question)) = self.oldest_first.front()
            && (self.used > CAPACITY || stored.elapsed() >= self.ttl)
        {
            if let Some(outcome) = self.outcomes.remove(question) {
                self.used -= question.size() + outcome.size();
            }
            self.oldest_first.pop_front();
        }
    }
}
