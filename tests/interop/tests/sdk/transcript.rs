//! Requests and responses as they are on the wire, for the SDK to play either part of.

use azure_iot_operations_protocol::common::payload_serialize::FormatIndicator;
use azure_iot_operations_protocol::rpc_command::executor::application_error_headers;

use crate::peer::{Body, EMPTY, Headers, OURS, Route, Stage, THEIRS, request, response};

/// One request and its response. Both start empty.
pub(crate) struct Exchange {
    tokens: Vec<(&'static str, &'static str)>,
    request: Body,
    response: Body,
    response_headers: Headers,
}

impl Exchange {
    pub(crate) fn read(property: &'static str) -> Self {
        Self::new(&[("propertyName", property), ("action", "read")])
    }

    pub(crate) fn write(property: &'static str) -> Self {
        Self::new(&[("propertyName", property), ("action", "write")])
    }

    pub(crate) fn command(name: &'static str) -> Self {
        Self::new(&[("commandName", name)])
    }

    pub(crate) fn new(tokens: &[(&'static str, &'static str)]) -> Self {
        Self {
            tokens: tokens.to_vec(),
            request: EMPTY,
            response: EMPTY,
            response_headers: Headers::new(),
        }
    }

    pub(crate) fn with(self, request: Body) -> Self {
        Self { request, ..self }
    }

    pub(crate) fn gives(self, response: Body) -> Self {
        Self { response, ..self }
    }

    /// Adds an `ErrorCode` to the response, and an `ErrorInfo` unless `info` is empty.
    pub(crate) fn coded(mut self, code: &str, info: &str) -> Self {
        application_error_headers(&mut self.response_headers, code.into(), info.into()).unwrap();
        self
    }

    fn route(&self, pattern: &'static str, server: &str) -> Route {
        let ids = [("maintainerId", server), ("executorId", server)];
        let tokens = self.tokens.iter().copied().chain(ids);
        tokens.fold(Route::new(pattern), |route, (name, value)| route.token(name, value))
    }
}

impl Stage {
    /// The SDK sends each request, and must get its response.
    pub(crate) async fn play_caller(&self, pattern: &'static str, transcript: Vec<Exchange>) {
        self.play_caller_with(pattern, transcript, None).await;
    }

    /// The same, where responses may also have the header `extra`.
    pub(crate) async fn play_caller_with(
        &self,
        pattern: &'static str,
        transcript: Vec<Exchange>,
        extra: Option<&str>,
    ) {
        for exchange in transcript {
            let route = exchange.route(pattern, OURS);
            let mut got = self.theirs.call(&route, &request(exchange.request)).await.unwrap();
            got.custom_user_data.retain(|(name, _)| Some(&**name) != extra);
            assert_eq!(got.payload.0, exchange.response.0, "{route:?}");
            assert_eq!(got.custom_user_data, exchange.response_headers, "{route:?}");
            assert_eq!(got.content_type.as_deref(), Some("application/json"));
            assert_eq!(got.format_indicator, FormatIndicator::Utf8EncodedCharacterData);
            assert_eq!(got.executor_id.as_deref(), Some(OURS));
            assert!(got.timestamp.is_some());
        }
    }

    /// The SDK must get each request from `calls`, and sends its response.
    pub(crate) async fn play_server(
        &self,
        pattern: &'static str,
        transcript: Vec<Exchange>,
        calls: impl Future<Output = ()>,
    ) {
        let mut executors = Vec::new();
        for exchange in &transcript {
            let route = exchange.route(pattern, THEIRS);
            if executors.iter().all(|(known, _)| *known != route) {
                let inbox = self.theirs.executor::<Body, Body>(&route).await;
                executors.push((route, inbox));
            }
        }
        let serve = async {
            for exchange in transcript {
                let route = exchange.route(pattern, THEIRS);
                let (_, inbox) = executors.iter_mut().find(|(known, _)| *known == route).unwrap();
                let got = inbox.next().await;
                assert_eq!(got.payload.0, exchange.request.0, "{route:?}");
                assert_eq!(got.custom_user_data, [], "{route:?}");
                assert_eq!(got.content_type.as_deref(), Some("application/json"));
                assert_eq!(got.format_indicator, FormatIndicator::Utf8EncodedCharacterData);
                assert_eq!(got.invoker_id.as_deref(), Some(OURS));
                assert!(got.timestamp.is_some());
                let mut reply = response(exchange.response);
                reply.custom_user_data(exchange.response_headers);
                got.complete(reply.build().unwrap()).await.unwrap();
            }
        };
        tokio::join!(serve, calls);
    }
}
