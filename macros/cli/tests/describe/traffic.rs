//! Records what connections publish and subscribe to.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use dtdl::Connection;
use dtdl::transport::{
    Completion, ConnectionState, InProcess, InProcessTransport, Message, QoS, Receipt, Sink,
    Transport,
};

#[derive(Clone, Default)]
pub(crate) struct Log {
    messages: Arc<Mutex<Vec<Message>>>,
    filters: Arc<Mutex<BTreeSet<String>>>,
}

impl Log {
    /// The messages since the last call.
    pub(crate) fn take(&self) -> Vec<Message> {
        std::mem::take(&mut self.messages.lock().unwrap())
    }

    pub(crate) fn filters(&self) -> BTreeSet<String> {
        self.filters.lock().unwrap().clone()
    }

    /// A connection whose every step is noted here.
    pub(crate) fn connect(&self, broker: &InProcess, id: &str) -> Connection {
        Connection::new(Recorder(broker.transport(id), self.clone()))
    }

    /// A bare client, whose deliveries through `filter` are noted here.
    pub(crate) async fn listen(&self, broker: &InProcess, filter: &str) -> InProcessTransport {
        let transport = broker.transport("listener");
        transport.attach(Arc::new(self.clone()));
        transport.subscribe(filter, QoS::AtLeastOnce).await.unwrap();
        transport
    }
}

impl Sink for Log {
    fn deliver(&self, message: Message, _: Option<Receipt>) {
        self.messages.lock().unwrap().push(message);
    }

    fn state_changed(&self, _: ConnectionState) {}
}

struct Recorder(InProcessTransport, Log);

impl Transport for Recorder {
    fn client_id(&self) -> &str {
        self.0.client_id()
    }

    fn attach(&self, sink: Arc<dyn Sink>) {
        self.0.attach(sink);
    }

    fn publish(&self, message: Message) -> Completion {
        self.1.deliver(message.clone(), None);
        self.0.publish(message)
    }

    fn subscribe(&self, filter: &str, qos: QoS) -> Completion {
        self.1.filters.lock().unwrap().insert(filter.to_owned());
        self.0.subscribe(filter, qos)
    }

    fn unsubscribe(&self, filter: &str) -> Completion {
        self.0.unsubscribe(filter)
    }

    fn acknowledge(&self, receipt: Receipt) {
        self.0.acknowledge(receipt);
    }

    fn close(&self) -> Completion {
        self.0.close()
    }
}

/// A device `d` and a client `c` that share a log.
pub(crate) struct Pair {
    pub(crate) broker: InProcess,
    pub(crate) device: Connection,
    pub(crate) client: Connection,
    pub(crate) log: Log,
}

impl Pair {
    pub(crate) fn new() -> Self {
        let (broker, log) = (InProcess::new(), Log::default());
        Self { device: log.connect(&broker, "d"), client: log.connect(&broker, "c"), broker, log }
    }
}

/// Returns once every task is idle. The tests' clock is paused, so this takes no time.
pub(crate) async fn settle() {
    tokio::time::sleep(Duration::from_millis(1)).await;
}

/// Whether `topic` fits `pattern`, in which `+` and tokens stand for any level.
pub(crate) fn fits(pattern: &str, topic: &str) -> bool {
    let level = |(wanted, level): (&str, &str)| wanted == level || wanted.starts_with(['+', '{']);
    pattern.split('/').count() == topic.split('/').count()
        && pattern.split('/').zip(topic.split('/')).all(level)
}
