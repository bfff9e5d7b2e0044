//! The responses of a Cacheable Command, which answer other requests for a while.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::time::Instant;

use super::endpoint::{Handler, Reply};
use crate::protocol::envelope::OutgoingHeaders;
use crate::sync::lock;
use crate::{Context, Metadata, Payload, header};

/// Forgetting a response early costs only another execution, so the oldest make room.
const CAPACITY: usize = 4 << 20;

/// Has `handler` run only for questions that it has not answered within `ttl`.
pub(super) fn around(handler: Handler, ttl: Duration, max_payload_size: usize) -> Handler {
    let answers = Arc::new(Mutex::new(Answers::new(ttl)));
    Arc::new(move |context, payload| {
        let (handler, answers) = (Arc::clone(&handler), Arc::clone(&answers));
        Box::pin(async move {
            let question = Question::new(&context, &payload);
            let known = lock(&answers).get(&question);
            if let Some(Answer { payload, headers }) = known {
                context.add_response_headers(headers);
                return Ok(Reply::new(payload));
            }
            // What an interceptor sets is for this caller alone.
            let own = context.fork();
            let reply = handler(own.clone(), payload).await?;
            let headers = own.take_response_headers();
            let is_success = !reply.is_error
                && reply.error_headers.is_none()
                && headers.metadata.get(header::ERROR_CODE).is_none();
            let is_sendable = reply.payload.check_outgoing(max_payload_size).is_ok()
                && headers.metadata.check_outgoing().is_ok();
            if is_success && is_sendable {
                lock(&answers).insert(
                    question,
                    Answer { payload: reply.payload.compact(), headers: headers.clone() },
                );
            }
            context.add_response_headers(headers);
            Ok(reply)
        })
    })
}

#[derive(Clone)]
struct Answer {
    payload: Payload,
    headers: OutgoingHeaders,
}

impl Answer {
    fn size(&self) -> usize {
        2 * size_of::<Self>() + self.payload.bytes().len() + self.headers.metadata.heap_size()
    }
}

/// What makes two requests the same question.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Question {
    topic: String,
    payload: Payload,
    metadata: Metadata,
}

impl Question {
    fn new(context: &Context, payload: &Payload) -> Self {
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

struct Answers {
    ttl: Duration,
    known: HashMap<Arc<Question>, Answer>,
    oldest_first: VecDeque<(Instant, Arc<Question>)>,
    used: usize,
}

impl Answers {
    fn new(ttl: Duration) -> Self {
        Self { ttl, known: HashMap::new(), oldest_first: VecDeque::new(), used: 0 }
    }

    fn get(&mut self, question: &Question) -> Option<Answer> {
        self.evict();
        self.known.get(question).cloned()
    }

    fn insert(&mut self, question: Question, answer: Answer) {
        if self.known.contains_key(&question) {
            return;
        }
        self.used += question.size() + answer.size();
        let question = Arc::new(question);
        self.oldest_first.push_back((Instant::now(), Arc::clone(&question)));
        self.known.insert(question, answer);
        self.evict();
    }

    fn evict(&mut self) {
        while let Some((stored, question)) = self.oldest_first.front()
            && (self.used > CAPACITY || stored.elapsed() >= self.ttl)
        {
            if let Some(answer) = self.known.remove(question) {
                self.used -= question.size() + answer.size();
            }
            self.oldest_first.pop_front();
        }
    }
}
