//! A transport whose broker is played by the test.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use dtdl::transport::{
    Completer, Completion, ConnectionState, Message, QoS, ReasonCode, Receipt, Sink, Transport,
    TransportError,
};
use tokio::sync::Notify;

/// Longer than anything that a test waits for. With paused time it costs nothing.
const PATIENCE: Duration = Duration::from_hours(48);

/// What a client asked of its transport.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    /// A PUBLISH.
    Publish,
    /// A SUBSCRIBE.
    Subscribe,
    /// An UNSUBSCRIBE.
    Unsubscribe,
}

/// How the broker answers an operation.
#[derive(Debug, Clone)]
pub enum Answer {
    /// It confirms it.
    Confirm,
    /// It refuses it, without saying why.
    Refuse,
    /// The operation fails with this error.
    Fail(TransportError),
    /// It does not answer, so the operation is sent again after [`Script::reconnect`].
    Silence,
}

/// Everything that a client has done.
#[derive(Debug, Clone, Default)]
pub struct Record {
    /// The messages published, those sent again included.
    pub published: Vec<Message>,
    /// The filters subscribed to.
    pub subscribed: Vec<String>,
    /// The filters unsubscribed from.
    pub unsubscribed: Vec<String>,
    /// The packet ids acknowledged.
    pub acknowledged: Vec<u16>,
    /// Whether the transport has been dropped.
    pub dropped: bool,
}

/// The test's end of a [`ScriptedTransport`]. Use it with paused time.
#[derive(Clone, Default)]
pub struct Script(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    activity: Notify,
}

#[derive(Default)]
struct State {
    record: Record,
    sink: Option<Arc<dyn Sink>>,
    answers: VecDeque<(Operation, Answer)>,
    unanswered: Vec<(Packet, Completer)>,
    epoch: u64,
    last_packet_id: u16,
    publishes_taken: usize,
    acks_taken: usize,
}

enum Packet {
    Publish(Box<Message>),
    Subscribe(String),
    Unsubscribe(String),
}

impl Script {
    /// A transport for `client_id`, which is connected from the start.
    pub fn transport(&self, client_id: &str, session_resumed: bool) -> ScriptedTransport {
        ScriptedTransport { script: self.clone(), client_id: client_id.to_owned(), session_resumed }
    }

    /// Queues the answer to an operation. Without one, operations are confirmed.
    pub fn answer(&self, operation: Operation, answer: Answer) {
        self.state().answers.push_back((operation, answer));
    }

    /// What the client has done so far.
    pub fn record(&self) -> Record {
        self.state().record.clone()
    }

    /// Delivers `message`, and returns its packet id.
    pub fn deliver(&self, message: Message) -> u16 {
        let mut state = self.state();
        state.last_packet_id += 1;
        let receipt = Receipt::new(state.epoch, state.last_packet_id);
        drop(state);
        let needs_ack = message.qos != QoS::AtMostOnce;
        self.sink().deliver(message, needs_ack.then_some(receipt));
        receipt.packet_id()
    }

    /// Breaks the connection, resumes the session, and sends again what had no answer.
    pub fn reconnect(&self) {
        self.state().epoch += 1;
        let cause = TransportError::Network("cut by the test".to_owned());
        self.change_state(ConnectionState::Reconnecting { cause });
        self.change_state(ConnectionState::Connected { session_resumed: true });
        let unanswered = std::mem::take(&mut self.state().unanswered);
        for (packet, completer) in unanswered {
            self.send(packet, completer);
        }
    }

    /// Confirms every operation that met with silence.
    pub fn confirm_all(&self) {
        for (_, completer) in self.state().unanswered.drain(..) {
            completer.complete(Ok(()));
        }
    }

    /// Tells the client of a new state.
    pub fn change_state(&self, state: ConnectionState) {
        self.sink().state_changed(state);
    }

    /// The first published message that this method has not yet returned.
    pub async fn next_publish(&self) -> Message {
        self.wait("a publish", |state| {
            let message = state.record.published.get(state.publishes_taken)?;
            state.publishes_taken += 1;
            Some(message.clone())
        })
        .await
    }

    /// The first acknowledged packet id that this method has not yet returned.
    pub async fn next_ack(&self) -> u16 {
        self.wait("an acknowledgement", |state| {
            let packet_id = state.record.acknowledged.get(state.acks_taken)?;
            state.acks_taken += 1;
            Some(*packet_id)
        })
        .await
    }

    async fn wait<T>(&self, what: &str, take: impl Fn(&mut State) -> Option<T>) -> T {
        loop {
            let activity = self.0.activity.notified();
            if let Some(found) = take(&mut self.state()) {
                return found;
            }
            let waited = tokio::time::timeout(PATIENCE, activity).await;
            assert!(waited.is_ok(), "waited in vain for {what}");
        }
    }

    fn start(&self, packet: Packet) -> Completion {
        let (completer, completion) = Completion::pending();
        self.send(packet, completer);
        completion
    }

    fn send(&self, packet: Packet, completer: Completer) {
        let mut state = self.state();
        let code = ReasonCode::UNSPECIFIED;
        let (operation, refusal) = match &packet {
            Packet::Publish(message) => {
                state.record.published.push((**message).clone());
                (Operation::Publish, TransportError::PublishRefused(code))
            }
            Packet::Subscribe(filter) => {
                state.record.subscribed.push(filter.clone());
                (Operation::Subscribe, TransportError::SubscribeRefused(code))
            }
            Packet::Unsubscribe(filter) => {
                state.record.unsubscribed.push(filter.clone());
                (Operation::Unsubscribe, TransportError::UnsubscribeRefused(code))
            }
        };
        let queued = state.answers.iter().position(|(kind, _)| *kind == operation);
        match queued.and_then(|index| state.answers.remove(index)) {
            None | Some((_, Answer::Confirm)) => completer.complete(Ok(())),
            Some((_, Answer::Refuse)) => completer.complete(Err(refusal)),
            Some((_, Answer::Fail(error))) => completer.complete(Err(error)),
            Some((_, Answer::Silence)) => state.unanswered.push((packet, completer)),
        }
        self.0.activity.notify_waiters();
    }

    fn sink(&self) -> Arc<dyn Sink> {
        self.state().sink.clone().expect("the transport is attached")
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap()
    }
}

/// The client's end of a [`Script`].
pub struct ScriptedTransport {
    script: Script,
    client_id: String,
    session_resumed: bool,
}

impl Transport for ScriptedTransport {
    fn client_id(&self) -> &str {
        &self.client_id
    }

    fn attach(&self, sink: Arc<dyn Sink>) {
        self.script.state().sink = Some(sink);
        self.script
            .change_state(ConnectionState::Connected { session_resumed: self.session_resumed });
    }

    fn publish(&self, message: Message) -> Completion {
        self.script.start(Packet::Publish(Box::new(message)))
    }

    fn subscribe(&self, filter: &str, _: QoS) -> Completion {
        self.script.start(Packet::Subscribe(filter.to_owned()))
    }

    fn unsubscribe(&self, filter: &str) -> Completion {
        self.script.start(Packet::Unsubscribe(filter.to_owned()))
    }

    fn acknowledge(&self, receipt: Receipt) {
        let mut state = self.script.state();
        let is_current = receipt.epoch() == state.epoch;
        state.record.acknowledged.extend(is_current.then_some(receipt.packet_id()));
        self.script.0.activity.notify_waiters();
    }

    fn close(&self) -> Completion {
        Completion::ready(Ok(()))
    }
}

impl Drop for ScriptedTransport {
    fn drop(&mut self) {
        self.script.state().record.dropped = true;
    }
}

/// Lets every task on a single-threaded runtime go as far as it can without time passing.
pub async fn settle() {
    for _ in 0..32 {
        tokio::task::yield_now().await;
    }
}
