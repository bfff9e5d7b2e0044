//! The SDK's invokers, executors, senders and receivers, set up as generated code sets them up.

use std::collections::HashMap;
use std::time::Duration;

use azure_iot_operations_protocol::common::aio_protocol_error::AIOProtocolError;
use azure_iot_operations_protocol::common::payload_serialize::PayloadSerialize;
use azure_iot_operations_protocol::rpc_command::{Executor, Invoker, executor, invoker};
use azure_iot_operations_protocol::telemetry::{Receiver, Sender, receiver, sender};
use dtdl::Connection;
use dtdl_tests::{Broker, Mosquitto, soon};
use serde_json::Value;
use tokio::sync::mpsc;

use crate::sdk::{Application, Json};

/// The client id of the side that uses generated bindings.
pub(crate) const OURS: &str = "ours";
/// The client id of the side that uses the SDK.
pub(crate) const THEIRS: &str = "theirs";

pub(crate) type Body = Json<Value>;
pub(crate) type Headers = Vec<(String, String)>;

/// A broker with one client of each kind.
pub(crate) struct Stage {
    pub(crate) ours: Connection,
    pub(crate) theirs: Application,
    pub(crate) broker: Broker,
}

impl Stage {
    pub(crate) async fn new() -> Self {
        let broker = Mosquitto::new().start();
        Self {
            ours: broker.connect(OURS).await,
            theirs: Application::connect(broker.address(), THEIRS).await,
            broker,
        }
    }
}

/// A topic pattern with the options that narrow it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Route {
    pub(crate) pattern: &'static str,
    pub(crate) tokens: HashMap<String, String>,
    pub(crate) namespace: Option<&'static str>,
    pub(crate) group: Option<&'static str>,
    pub(crate) response_prefix: Option<&'static str>,
    pub(crate) response_suffix: Option<&'static str>,
}

impl Route {
    pub(crate) fn new(pattern: &'static str) -> Self {
        Self { pattern, ..Self::default() }
    }

    pub(crate) fn token(mut self, name: &str, value: &str) -> Self {
        self.tokens.insert(name.into(), value.into());
        self
    }
}

/// What an executor or a receiver has taken in.
pub(crate) struct Inbox<T>(mpsc::UnboundedReceiver<T>);

impl<T> Inbox<T> {
    pub(crate) async fn next(&mut self) -> T {
        soon(self.0.recv()).await.expect("the SDK stopped receiving")
    }
}

impl Application {
    pub(crate) fn invoker<Q: PayloadSerialize>(&self, route: &Route) -> Invoker<Q, Body> {
        let options = invoker::OptionsBuilder::default()
            .command_name("call")
            .request_topic_pattern(route.pattern)
            .topic_token_map(route.tokens.clone())
            .topic_namespace(route.namespace.map(String::from))
            .response_topic_prefix(route.response_prefix.map(String::from))
            .response_topic_suffix(route.response_suffix.map(String::from))
            .build();
        Invoker::new(self.context.clone(), self.client.clone(), options.unwrap()).unwrap()
    }

    /// Makes one call, on an invoker of its own.
    pub(crate) async fn call<Q: PayloadSerialize + 'static>(
        &self,
        route: &Route,
        request: &invoker::RequestBuilder<Q>,
    ) -> Result<invoker::Response<Body>, AIOProtocolError> {
        let invoker = self.invoker(route);
        let outcome = invoker.invoke(request.build().unwrap()).await;
        invoker.shutdown().await.unwrap();
        outcome
    }

    pub(crate) async fn executor<Q, R>(&self, route: &Route) -> Inbox<executor::Request<Q, R>>
    where
        Q: PayloadSerialize + Send + Sync + 'static,
        R: PayloadSerialize + Send + Sync + 'static,
    {
        let mut options = executor::OptionsBuilder::default();
        options
            .command_name("call")
            .request_topic_pattern(route.pattern)
            .topic_token_map(route.tokens.clone());
        if let Some(namespace) = route.namespace {
            options.topic_namespace(namespace);
        }
        if let Some(group) = route.group {
            options.service_group_id(group);
        }
        let options = options.build().unwrap();
        let mut executor =
            Executor::new(self.context.clone(), self.client.clone(), options).unwrap();
        let (arrivals, inbox) = mpsc::unbounded_channel();
        self.listen(async move {
            while let Some(Ok(request)) = executor.recv().await {
                drop(arrivals.send(request));
            }
        })
        .await;
        Inbox(inbox)
    }

    pub(crate) async fn send<T: PayloadSerialize>(
        &self,
        route: &Route,
        message: &sender::MessageBuilder<T>,
    ) {
        let mut options = sender::OptionsBuilder::default();
        options.topic_pattern(route.pattern).topic_token_map(route.tokens.clone());
        if let Some(namespace) = route.namespace {
            options.topic_namespace(namespace);
        }
        let sender =
            Sender::new(self.context.clone(), self.client.clone(), options.build().unwrap());
        sender.unwrap().send(message.build().unwrap()).await.unwrap();
    }

    pub(crate) async fn receiver<T>(&self, route: &Route) -> Inbox<receiver::Message<T>>
    where
        T: PayloadSerialize + Send + Sync + 'static,
    {
        let mut options = receiver::OptionsBuilder::default();
        options.topic_pattern(route.pattern).topic_token_map(route.tokens.clone());
        if let Some(namespace) = route.namespace {
            options.topic_namespace(namespace);
        }
        let options = options.build().unwrap();
        let mut receiver =
            Receiver::new(self.context.clone(), self.client.clone(), options).unwrap();
        let (arrivals, inbox) = mpsc::unbounded_channel();
        self.listen(async move {
            while let Some(Ok((message, _))) = receiver.recv().await {
                drop(arrivals.send(message));
            }
        })
        .await;
        Inbox(inbox)
    }
}

pub(crate) const EMPTY: Body = Json(None);

/// A [`Body`] from JSON written in place.
macro_rules! body {
    ($($json:tt)+) => {
        $crate::sdk::Json(Some(serde_json::json!($($json)+)))
    };
}
pub(crate) use body;

pub(crate) fn request<Q: PayloadSerialize>(payload: Q) -> invoker::RequestBuilder<Q> {
    let mut request = invoker::RequestBuilder::default();
    request.payload(payload).unwrap().timeout(Duration::from_secs(30));
    request
}

pub(crate) fn response<R: PayloadSerialize>(payload: R) -> executor::ResponseBuilder<R> {
    let mut response = executor::ResponseBuilder::default();
    response.payload(payload).unwrap();
    response
}

pub(crate) fn message<T: PayloadSerialize>(payload: T) -> sender::MessageBuilder<T> {
    let mut message = sender::MessageBuilder::default();
    message.payload(payload).unwrap();
    message
}

/// Completes `request` with `payload` and no headers.
pub(crate) async fn answer<Q: PayloadSerialize, R: PayloadSerialize>(
    request: executor::Request<Q, R>,
    payload: R,
) {
    request.complete(response(payload).build().unwrap()).await.unwrap();
}

pub(crate) fn header(name: &str, value: &str) -> Headers {
    vec![(name.into(), value.into())]
}
