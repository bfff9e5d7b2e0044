//! A broker with a serving and a calling connection, and a view of what passes between them.

use std::fmt::Debug;

use dtdl::transport::Message;
use dtdl::{Connection, Error};
use dtdl_tests::{Broker, RawClient};

pub(crate) struct Wire {
    /// The serving side, with the client id `device`.
    pub(crate) device: Connection,
    /// The calling side, with the client id `panel`.
    pub(crate) panel: Connection,
    pub(crate) broker: Broker,
    tap: RawClient,
    requests_sent: u128,
}

impl Wire {
    pub(crate) async fn start() -> Self {
        let broker = Broker::start();
        Self {
            device: broker.connect("device").await,
            panel: broker.connect("panel").await,
            tap: broker.tap("#").await,
            broker,
            requests_sent: 0,
        }
    }

    /// The next message that anyone published.
    pub(crate) async fn next(&mut self) -> Message {
        self.tap.next().await
    }

    pub(crate) async fn publish(&mut self, message: Message) {
        self.tap.publish(message).await;
    }

    /// The next request and its response.
    pub(crate) async fn exchange(&mut self) -> (Message, Message) {
        let (first, second) = (self.next().await, self.next().await);
        assert_eq!(first.correlation_data, second.correlation_data);
        if first.response_topic.is_some() { (first, second) } else { (second, first) }
    }

    /// Asserts the next exchange: the request's topic and payload, the response's status and payload.
    pub(crate) async fn saw(
        &mut self,
        topic: &str,
        request: &str,
        status: u16,
        response: &str,
    ) -> Message {
        let (sent, answered) = self.exchange().await;
        assert_eq!((&*sent.topic, text(&sent)), (topic, request));
        assert_eq!(summary(&answered), (status, response.to_owned()), "{topic}");
        answered
    }

    /// Sends a request as another implementation would, and gives the response.
    pub(crate) async fn request(&mut self, topic: &str, payload: impl AsRef<[u8]>) -> Message {
        self.requests_sent += 1;
        let mut request = Message::new(topic, payload.as_ref().to_vec());
        request.correlation_data = Some(self.requests_sent.to_be_bytes().to_vec().into());
        request.response_topic = Some("peer/responses".into());
        request.expiry = Some(30);
        self.publish(request).await;
        self.exchange().await.1
    }

    /// Like [`request`](Self::request), giving the status and payload.
    pub(crate) async fn ask(&mut self, topic: &str, payload: &str) -> (u16, String) {
        summary(&self.request(topic, payload).await)
    }

    /// Runs `call` against another implementation, which answers with `payload` and `headers`.
    pub(crate) async fn answer_with<T>(
        &mut self,
        call: impl IntoFuture<Output = T>,
        payload: &str,
        headers: &[(&str, &str)],
    ) -> T {
        let peer = async {
            let request = self.next().await;
            let mut response = Message::new(request.response_topic.unwrap(), payload.to_owned());
            response.correlation_data = request.correlation_data;
            let status = [("__stat", if payload.is_empty() { "204" } else { "200" })];
            response.user_properties = status
                .iter()
                .chain(headers)
                .map(|&(name, value)| (name.into(), value.into()))
                .collect();
            self.publish(response).await;
            self.next().await;
        };
        tokio::join!(call.into_future(), peer).0
    }

    /// Like [`answer_with`](Self::answer_with), with only a status for a header.
    pub(crate) async fn answer<T>(
        &mut self,
        call: impl IntoFuture<Output = T>,
        payload: &str,
    ) -> T {
        self.answer_with(call, payload, &[]).await
    }
}

pub(crate) fn text(message: &Message) -> &str {
    str::from_utf8(&message.payload).unwrap()
}

pub(crate) fn summary(response: &Message) -> (u16, String) {
    (response.user_property("__stat").unwrap().parse().unwrap(), text(response).to_owned())
}

/// The status of a call that the serving side failed.
#[track_caller]
pub(crate) fn status<T: Debug, E: Debug>(outcome: Result<T, Error<E>>) -> u16 {
    match outcome {
        Err(Error::Remote(error)) => error.status(),
        other => panic!("expected a failure status, got {other:?}"),
    }
}

/// The message of a call that failed over its payload.
#[track_caller]
pub(crate) fn bad_payload<T: Debug, E: Debug>(outcome: Result<T, Error<E>>) -> String {
    match outcome {
        Err(Error::Payload(error)) => error.to_string(),
        other => panic!("expected a bad payload, got {other:?}"),
    }
}
