use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use crate::protocol::envelope::{DEFAULT_TIMEOUT, IncomingHeaders, OutgoingHeaders};
use crate::protocol::scope::Tokens;
use crate::protocol::topic::{Pattern, find_token};
use crate::store::Observer;
use crate::sync::lock;
use crate::{CloudEvent, HybridTimestamp, Metadata, header};

/// What a handler knows about its request besides the payload, and where it sets the headers of
/// its response. Clones refer to the same request.
///
/// To test a handler on its own, make one up:
///
/// ```
/// use dtdl::Context;
///
/// fn greet(context: &Context) {
///     context.set_response_metadata("zone", context.token("zone").unwrap_or("none"));
/// }
///
/// let context = Context::new().with_caller_id("panel").with_token("ex:zone", "north");
/// greet(&context);
/// assert_eq!(context.response_metadata().get("zone"), Some("north"));
/// ```
#[derive(Debug, Clone)]
pub struct Context(Arc<Exchange>);

#[derive(Debug)]
struct Exchange {
    request: Request,
    response: Mutex<OutgoingHeaders>,
    observer: OnceLock<Arc<Observer>>,
    /// Unlike other headers, it goes out with a failure too.
    revision: OnceLock<String>,
}

#[derive(Debug, Clone)]
struct Request {
    topic: String,
    pattern: Arc<Pattern>,
    name: Option<Arc<str>>,
    made_up_tokens: Tokens,
    headers: IncomingHeaders,
    deadline: Instant,
}

impl Context {
    /// The context of a request without headers that is due in 10 s, for tests.
    #[must_use]
    pub fn new() -> Self {
        let deadline = Instant::now() + DEFAULT_TIMEOUT;
        Self::received(String::new(), Arc::default(), None, IncomingHeaders::default(), deadline)
    }

    /// Sets the caller's id, for tests.
    #[must_use]
    pub fn with_caller_id(self, id: impl Into<String>) -> Self {
        self.edit(|request| request.headers.source_id = Some(id.into()))
    }

    /// Gives a topic token a value, for tests.
    #[must_use]
    pub fn with_token(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.edit(|request| request.made_up_tokens.push((name.into(), value.into())))
    }

    /// Adds a request header, for tests.
    #[must_use]
    pub fn with_metadata(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.edit(|request| request.headers.metadata.push(name, value))
    }

    /// Sets the deadline, for tests.
    #[must_use]
    pub fn with_deadline(self, deadline: Instant) -> Self {
        self.edit(|request| request.deadline = deadline)
    }

    /// The topic that the request arrived on.
    #[must_use]
    pub fn topic(&self) -> &str {
        &self.0.request.topic
    }

    /// The Property or Command as the model spells it, with its Component in front if it has one.
    /// `None` for aggregated Properties.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        let in_topic =
            || self.tokens().find(|(name, _)| matches!(*name, "propertyName" | "commandName"));
        self.0.request.name.as_deref().or_else(|| Some(in_topic()?.1))
    }

    /// Whether the request writes Properties. A read and a Command do not.
    #[must_use]
    pub fn is_write(&self) -> bool {
        self.tokens().any(|token| token == ("action", "write"))
    }

    /// The value of a topic token. `{ex:zone}` is found as `zone` or as `ex:zone`.
    #[must_use]
    pub fn token(&self, name: &str) -> Option<&str> {
        find_token(|| self.tokens(), name)
    }

    /// The name and value of every topic token.
    pub fn tokens(&self) -> impl Iterator<Item = (&str, &str)> {
        let request = &self.0.request;
        let made_up = request.made_up_tokens.iter().map(|(name, value)| (&**name, &**value));
        request.pattern.values(&request.topic).chain(made_up)
    }

    /// The client id that the caller gave as its own. Nothing verifies it; a broker's access rules
    /// can vouch only for an id in the topic.
    #[must_use]
    pub fn caller_id(&self) -> Option<&str> {
        self.0.request.headers.source_id.as_deref()
    }

    /// The headers that the caller set.
    #[must_use]
    pub fn metadata(&self) -> &Metadata {
        &self.0.request.headers.metadata
    }

    /// When the request was sent.
    #[must_use]
    pub fn timestamp(&self) -> Option<&HybridTimestamp> {
        self.0.request.headers.timestamp.as_ref()
    }

    /// When the caller stops waiting. A response is not sent after that.
    #[must_use]
    pub fn deadline(&self) -> Instant {
        self.0.request.deadline
    }

    /// The request's cloud event attributes, if they are there and valid.
    #[must_use]
    pub fn cloud_event(&self) -> Option<CloudEvent> {
        self.0.request.headers.cloud_event()
    }

    /// Sets a header of the response, in place of an earlier one of that name. Headers go out with
    /// a value or a modelled error; one that is not valid turns the response into status 500.
    pub fn set_response_metadata(&self, name: impl Into<String>, value: impl Into<String>) {
        self.replace_header(&name.into(), Some(value.into()));
    }

    /// Sends the response as a cloud event.
    pub fn set_response_cloud_event(&self, event: CloudEvent) {
        lock(&self.0.response).cloud_event = Some(Box::new(event));
    }

    /// Marks the response with an application's error code, and details that are normally JSON.
    /// The caller finds them in [`Response`](crate::Response).
    pub fn set_application_error(&self, code: impl Into<String>, payload: Option<String>) {
        self.replace_header(header::ERROR_CODE, Some(code.into()));
        self.replace_header(header::ERROR_PAYLOAD, payload);
    }

    /// The response headers that have been set so far.
    #[must_use]
    pub fn response_metadata(&self) -> Metadata {
        lock(&self.0.response).metadata.clone()
    }

    /// Present if the server publishes changes.
    pub(crate) fn observer(&self) -> Option<&Observer> {
        self.0.observer.get().map(|observer| &**observer)
    }

    pub(crate) fn observe_with(&self, observer: Arc<Observer>) {
        self.0.observer.get_or_init(|| observer);
    }

    pub(crate) fn revision(&self) -> Option<&str> {
        self.0.revision.get().map(String::as_str)
    }

    pub(crate) fn set_revision(&self, revision: String) {
        self.0.revision.get_or_init(|| revision);
    }

    /// For running the handler of `pattern`, whose tokens all have values, without a request.
    pub(crate) fn unrequested(pattern: &Arc<Pattern>, deadline: tokio::time::Instant) -> Self {
        let headers = IncomingHeaders::default();
        Self::received(pattern.filter(), Arc::clone(pattern), None, headers, deadline.into())
    }

    /// The same caller's request to the handler of `pattern`, whose tokens all have values.
    pub(crate) fn for_endpoint(&self, pattern: &Arc<Pattern>) -> Self {
        self.clone().edit(|request| {
            (request.topic, request.pattern) = (pattern.filter(), Arc::clone(pattern));
        })
    }

    /// The same request, with response headers of its own.
    pub(super) fn fork(&self) -> Self {
        Self::of(self.0.request.clone())
    }

    pub(super) fn add_response_headers(&self, headers: OutgoingHeaders) {
        for (name, value) in headers.metadata.0 {
            self.replace_header(&name, Some(value));
        }
        if headers.cloud_event.is_some() {
            lock(&self.0.response).cloud_event = headers.cloud_event;
        }
    }

    pub(super) fn received(
        topic: String,
        pattern: Arc<Pattern>,
        name: Option<Arc<str>>,
        headers: IncomingHeaders,
        deadline: Instant,
    ) -> Self {
        Self::of(Request { topic, pattern, name, made_up_tokens: Tokens::new(), headers, deadline })
    }

    pub(super) fn take_response_headers(&self) -> OutgoingHeaders {
        std::mem::take(&mut lock(&self.0.response))
    }

    fn of(request: Request) -> Self {
        Self(Arc::new(Exchange {
            request,
            response: Mutex::default(),
            observer: OnceLock::new(),
            revision: OnceLock::new(),
        }))
    }

    fn edit(self, change: impl FnOnce(&mut Request)) -> Self {
        let mut request = self.0.request.clone();
        change(&mut request);
        Self::of(request)
    }

    fn replace_header(&self, name: &str, value: Option<String>) {
        let headers = &mut lock(&self.0.response).metadata.0;
        headers.retain(|(existing, _)| existing != name);
        headers.extend(value.map(|value| (name.to_owned(), value)));
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_made_up_context_has_the_metadata_and_deadline_it_is_given() {
        let deadline = Instant::now();
        let context = Context::new().with_metadata("reason", "wind").with_deadline(deadline);
        assert_eq!(
            (context.metadata().get("reason"), context.deadline()),
            (Some("wind"), deadline)
        );
    }
}
