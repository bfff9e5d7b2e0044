//! Follows one topic for a watch: takes its changes, and reads when they may not tell all.

use std::sync::{Arc, Mutex};
use std::task::Waker;
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{self, Instant};

use super::order::{Order, Verdict};
use crate::connection::{Delivery, Recipient};
use crate::live::{Revision, Shared};
use crate::protocol::invoker::{Request, Route};
use crate::sync::lock;
use crate::transport::{ConnectionState, Message};
use crate::{Connection, Error, Payload, RemoteErrorKind, Response, header};

const FIRST_RETRY: Duration = Duration::from_secs(1);
const LONGEST_RETRY: Duration = Duration::from_secs(30);
/// How long an unanswered read keeps others from starting.
const HEAD_START: Duration = Duration::from_millis(250);

pub(super) type Answer = Result<Response<Payload>, Error>;

/// The latest answer of each part, shared with the reader.
#[derive(Default)]
pub(super) struct Board {
    pub(super) answers: Vec<Option<Answer>>,
    pub(super) has_news: bool,
    pub(super) is_closed: bool,
    pub(super) reader: Option<Waker>,
}

pub(super) struct Part {
    board: Arc<Mutex<Board>>,
    index: usize,
    content_type: Option<&'static str>,
    state: Mutex<State>,
    /// Signals that `State::urgency` has risen.
    wake: Notify,
}

struct State {
    order: Order,
    last_news: Instant,
    urgency: Urgency,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    None,
    ReadNext,
    ReadNow,
}

impl Part {
    pub(super) fn new(board: &Arc<Mutex<Board>>, index: usize, request: &Request) -> Arc<Self> {
        let state =
            State { order: Order::default(), last_news: Instant::now(), urgency: Urgency::None };
        Arc::new(Self {
            board: Arc::clone(board),
            index,
            content_type: request.invoker().content_type(),
            state: Mutex::new(state),
            wake: Notify::new(),
        })
    }

    /// Reads for ever: at once, when urged, and after `poll` without news.
    pub(super) async fn keep_reading(
        self: Arc<Self>,
        mut request: Request,
        route: Route,
        poll: Duration,
    ) {
        let mut retry = FIRST_RETRY;
        loop {
            let answer = tokio::select! {
                biased;
                () = self.urged(Urgency::ReadNow) => {
                    (lock(&self.state).urgency, request.fail_fast) = (Urgency::None, false);
                    continue;
                }
                answer = self.read(&request, &route) => answer,
            };
            let is_passing = answer.as_ref().is_err_and(is_passing);
            // The reader has been told. From now on, an absent server costs one request a retry.
            request.fail_fast = matches!(answer, Err(Error::Timeout(_) | Error::NoResponder));
            self.take_answer(answer);
            let delay = if is_passing { retry.min(poll) } else { poll };
            retry = if is_passing { (retry * 2).min(LONGEST_RETRY) } else { FIRST_RETRY };
            tokio::select! {
                biased;
                () = self.urged(Urgency::ReadNext) => request.fail_fast = false,
                () = self.quiet_for(delay) => {}
            }
            lock(&self.state).urgency = Urgency::None;
        }
    }

    async fn read(&self, request: &Request, route: &Route) -> Answer {
        let place = Shared::of(request.connection()).reads.acquire().await;
        lock(&self.state).order.begin_read();
        let mut answer = request.clone().start(Ok(route.clone()));
        if let Ok(answer) = time::timeout(HEAD_START, &mut answer).await {
            return answer;
        }
        drop(place);
        answer.await
    }

    async fn urged(&self, at_least: Urgency) {
        while lock(&self.state).urgency < at_least {
            self.wake.notified().await;
        }
    }

    async fn quiet_for(&self, duration: Duration) {
        loop {
            let due = lock(&self.state).last_news + duration;
            if due <= Instant::now() {
                return;
            }
            time::sleep_until(due).await;
        }
    }

    fn take_answer(&self, answer: Answer) {
        let mut state = lock(&self.state);
        state.last_news = Instant::now();
        let is_news = match &answer {
            Ok(response) => state.order.answered(response.revision()),
            Err(Error::NoResponder) => false,
            Err(error) => match revision_of_failure(error) {
                None => state.order.failed(),
                revision => state.order.answered(revision),
            },
        };
        if is_news {
            self.post(answer);
        }
    }

    fn urge(&self, state: &mut State, urgency: Urgency) {
        state.urgency = state.urgency.max(urgency);
        self.wake.notify_one();
    }

    /// Call it under the lock of the state, so that news stays in order.
    fn post(&self, answer: Answer) {
        let board = &mut *lock(&self.board);
        let is_same = |old: &Answer| match (old, &answer) {
            (Ok(old), Ok(new)) => old.value().bytes() == new.value().bytes(),
            _ => false,
        };
        if !board.answers[self.index].as_ref().is_some_and(is_same) {
            // As a slice, the payload would keep a whole read buffer alive.
            board.answers[self.index] = Some(answer.map(Response::compact));
            board.has_news = true;
            board.reader.take().into_iter().for_each(Waker::wake);
        }
    }
}

impl Recipient for Part {
    fn receive(self: Arc<Self>, connection: &Connection, delivery: Delivery) {
        let message: Message = delivery.message;
        let Some(revision) = message.user_property(header::REVISION).and_then(|it| it.parse().ok())
        else {
            return tracing::warn!(topic = message.topic, "dropped a change without a revision");
        };
        let state = &mut *lock(&self.state);
        match state.order.change(revision) {
            Verdict::News => {
                state.last_news = delivery.arrival.instant;
                self.post(Response::read(message, connection, self.content_type));
            }
            Verdict::Old => {}
            Verdict::ReadNext => self.urge(state, Urgency::ReadNext),
            Verdict::ReadNow => self.urge(state, Urgency::ReadNow),
        }
    }

    fn state_changed(&self, state: &ConnectionState) {
        match state {
            // Even a resumed session may have lost changes, to their expiry or a full queue.
            ConnectionState::Connected { .. } => {
                self.urge(&mut lock(&self.state), Urgency::ReadNow);
            }
            ConnectionState::Reconnecting { .. } => {}
            ConnectionState::Closed { .. } => {
                let board = &mut *lock(&self.board);
                board.is_closed = true;
                board.reader.take().into_iter().for_each(Waker::wake);
            }
        }
    }
}

/// Whether the failure says nothing of the value, so that the read is soon tried again.
fn is_passing(error: &Error) -> bool {
    match error {
        Error::Remote(error) => error.kind() == RemoteErrorKind::Unavailable,
        Error::Timeout(_) | Error::NoResponder | Error::Transport(_) => true,
        _ => false,
    }
}

fn revision_of_failure(error: &Error) -> Option<Revision> {
    let Error::Remote(error) = error else { return None };
    error.revision()?.parse().ok()
}
