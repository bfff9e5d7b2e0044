use std::time::Duration;

use super::*;
use crate::transport::ReasonCode;

#[derive(Default)]
struct Recorder {
    messages: Mutex<Vec<Message>>,
    state: Mutex<Option<ConnectionState>>,
}

impl Sink for Recorder {
    fn deliver(&self, message: Message, receipt: Option<Receipt>) {
        assert_eq!(receipt.is_some(), message.qos == QoS::AtLeastOnce);
        lock(&self.messages).push(message);
    }

    fn state_changed(&self, state: ConnectionState) {
        *lock(&self.state) = Some(state);
    }
}

struct Client {
    transport: InProcessTransport,
    recorder: Arc<Recorder>,
}

impl Client {
    fn new(broker: &InProcess, id: &str, filters: &[&str]) -> Self {
        let (transport, recorder) = (broker.transport(id), Arc::<Recorder>::default());
        transport.attach(recorder.clone());
        for filter in filters {
            transport.subscribe(filter, QoS::AtLeastOnce);
        }
        Self { transport, recorder }
    }

    fn publish(&self, topics: &[&str]) {
        for topic in topics {
            self.transport.publish(Message::new(*topic, "x"));
        }
    }

    async fn messages(&self) -> Vec<Message> {
        // Paused time advances only once every task is idle.
        tokio::time::sleep(Duration::from_millis(1)).await;
        std::mem::take(&mut lock(&self.recorder.messages))
    }

    async fn topics(&self) -> Vec<String> {
        self.messages().await.into_iter().map(|message| message.topic).collect()
    }
}

#[tokio::test(start_paused = true)]
async fn filters_match_as_in_mqtt() {
    let expected: [(&[&str], &[&str]); 5] = [
        (&["a/+"], &["a/b", "a/"]),
        (&["a/#"], &["a", "a/b", "a/", "a/b/c"]),
        (&["+/b", "a/b"], &["a/b"]),
        (&["#"], &["a", "a/b", "a/", "a/b/c", "ab"]),
        (&["$s/+"], &["$s/b"]),
    ];
    for (filters, topics) in expected {
        let client = Client::new(&InProcess::new(), "c", filters);
        client.publish(&["a", "a/b", "a/", "a/b/c", "ab", "$s/b"]);
        assert_eq!(client.topics().await, topics, "{filters:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_shared_subscription_takes_turns_among_its_present_members() {
    let broker = InProcess::new();
    let [first, second] = ["1", "2"].map(|id| Client::new(&broker, id, &["$share/g/+"]));
    first.publish(&["a", "b", "c"]);
    assert_eq!(first.topics().await, ["a", "c"]);
    assert_eq!(second.topics().await, ["b"]);

    drop(second);
    first.publish(&["d", "e"]);
    first.transport.unsubscribe("$share/g/+");
    first.publish(&["f"]);
    assert_eq!(first.topics().await, ["d", "e"]);
}

#[tokio::test(start_paused = true)]
async fn a_retained_message_lasts_until_it_expires_or_is_cleared() {
    let broker = InProcess::new();
    let sender = Client::new(&broker, "sender", &[]);
    for (topic, payload, expiry) in [("a", "x", 10), ("b", "x", 3), ("c", "x", 10), ("c", "", 10)] {
        let mut message = Message::new(topic, payload);
        (message.retain, message.expiry) = (true, Some(expiry));
        sender.transport.publish(message).await.unwrap();
    }
    tokio::time::sleep(Duration::from_secs(4)).await;

    let [message] = &Client::new(&broker, "late", &["#"]).messages().await[..] else {
        panic!("expected one message");
    };
    assert_eq!((&*message.topic, message.retain, message.expiry), ("a", true, Some(6)));
}

#[tokio::test(start_paused = true)]
async fn a_second_client_with_the_id_closes_the_first() {
    let broker = InProcess::new();
    let [first, second] = ["a", "b"].map(|filter| Client::new(&broker, "same", &[filter]));
    let refused = first.transport.publish(Message::new("b", "")).await;
    assert_eq!(refused, Err(TransportError::Closed));
    assert!(first.topics().await.is_empty());
    let cause = TransportError::Disconnected(ReasonCode::SESSION_TAKEN_OVER);
    assert_eq!(*lock(&first.recorder.state), Some(ConnectionState::Closed { cause }));

    drop(first);
    second.publish(&["a", "b"]);
    assert_eq!(second.topics().await, ["b"]);
}

#[test]
fn outside_a_runtime_a_client_is_closed_from_the_start() {
    let client = Client::new(&InProcess::new(), "c", &[]);
    assert!(matches!(*lock(&client.recorder.state), Some(ConnectionState::Closed { .. })));
}

#[tokio::test(start_paused = true)]
async fn delivery_pauses_while_too_much_is_unacknowledged() {
    let client = Client::new(&InProcess::new(), "c", &["a"]);
    client.publish(&vec!["a"; RECEIVE_MAXIMUM + 2]);
    assert_eq!(client.topics().await.len(), RECEIVE_MAXIMUM);
    client.transport.acknowledge(Receipt::new(0, 1));
    assert_eq!(client.topics().await.len(), 1);
}
