//! The calling side of a request.

mod attempts;
mod call;
mod pending;
mod request;
mod response;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use call::{Call, CallFuture};
pub(crate) use pending::PendingCalls;
pub(crate) use request::Request;
pub use response::Response;

use self::call::Routes;
use super::client::{Client, OWN_ID_TOKENS};
use super::topic::{Pattern, in_namespace};
use crate::{ClientOptions, ConfigError, Connection, Error, Payload, PayloadError};

/// Sends requests to the topics of one pattern, and awaits their responses.
///
/// It is cheap to make and to clone. Invokers whose token values are single levels share one
/// response subscription, which is made by the first call and lasts as long as the connection.
#[derive(Clone)]
pub struct Invoker(Arc<Shared>);

struct Shared {
    client: Client,
    content_type: Option<&'static str>,
    response_topic: Pattern,
    response_filter: Pattern,
    subscribed: AtomicBool,
}

/// The topics of one call. They get their namespace when it starts.
#[derive(Debug, Clone)]
pub(crate) struct Route {
    topic: String,
    response_topic: String,
    /// The response filter, if the invoker's does not cover the response topic.
    own_filter: Option<Pattern>,
}

impl Invoker {
    /// An invoker for `pattern` that expects responses of `content_type`, or of any type.
    ///
    /// `tokens` are names with their values; those that the pattern lacks are ignored.
    /// `{consumerClientId}` and `{invokerClientId}` are the connection's client id.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if the pattern or a value is not valid.
    pub fn new(
        connection: &Connection,
        pattern: &str,
        content_type: Option<&'static str>,
        tokens: &[(&str, &str)],
    ) -> Result<Self, Error> {
        Self::build(Client::new(connection, pattern, tokens)?, content_type)
    }

    /// An invoker like this one, with `options` in place of its present ones.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if an option is not valid.
    pub fn with_options(&self, options: ClientOptions) -> Result<Self, Error> {
        Self::build(self.0.client.with_options(options)?, self.0.content_type)
    }

    fn build(client: Client, content_type: Option<&'static str>) -> Result<Self, Error> {
        let unbound = response_pattern(&client)?;
        client.warn_of_unused_tokens(&unbound);
        let response_topic = client.bind(unbound)?;
        let mut response_filter = response_topic.clone();
        response_filter.unbind(|name, value| {
            name != "modelId" && !OWN_ID_TOKENS.contains(&name) && !value.contains('/')
        });
        for (name, _) in &client.options.tokens {
            if let Some(value) = response_topic.bound_value(name) {
                response_filter.bind(name, value)?;
            }
        }
        Ok(Self(Arc::new(Shared {
            client,
            content_type,
            response_topic,
            response_filter,
            subscribed: AtomicBool::new(false),
        })))
    }

    /// A call that sends `request` when it is awaited, and gives a successful response to `decode`.
    ///
    /// `tokens` fill what the invoker left unbound. A failure to encode surfaces on awaiting.
    pub fn call<T, E>(
        &self,
        tokens: &[(&str, &str)],
        request: Result<Payload, PayloadError>,
        decode: impl FnOnce(&Response<Payload>) -> Result<T, Error<E>> + Send + 'static,
    ) -> Call<T, E> {
        let decode = Box::new(|responses: &[_]| decode(&responses[0]));
        Call::new(Request::new(self, request), Routes::One(self.route(tokens)), decode)
    }

    /// A call that sends `request` along each of `routes` at once, and gives `decode` the responses.
    pub(crate) fn call_all<T, E>(
        &self,
        routes: Result<Vec<Route>, ConfigError>,
        request: Result<Payload, PayloadError>,
        decode: impl FnOnce(&[Response<Payload>]) -> Result<T, Error<E>> + Send + 'static,
    ) -> Call<T, E> {
        Call::new(Request::new(self, request), Routes::Many(routes), Box::new(decode))
    }

    pub(crate) fn content_type(&self) -> Option<&'static str> {
        self.0.content_type
    }

    /// Where the changes of the Property `name`, or of all, are published.
    pub(crate) fn change_topic(
        &self,
        name: Option<&str>,
        namespace: Option<&str>,
    ) -> Result<String, ConfigError> {
        let client = &self.0.client;
        in_namespace(
            namespace.or(client.options.namespace.as_deref()),
            client.topic.change_topic(name)?,
        )
    }

    /// A call that yields the response's payload as it is.
    pub fn call_raw(&self, tokens: &[(&str, &str)], request: Payload) -> Call<Payload> {
        self.call(tokens, Ok(request), |response| Ok(response.value().clone()))
    }

    /// The topic that a call with `tokens` publishes to, and the filter that its response comes through.
    pub(crate) fn topics(&self, tokens: &[(&str, &str)]) -> Result<(String, String), ConfigError> {
        let Route { topic, own_filter, .. } = self.route(tokens)?;
        let filter = own_filter.as_ref().unwrap_or(&self.0.response_filter).filter();
        let namespace = self.0.client.options.namespace.as_deref();
        Ok((in_namespace(namespace, topic)?, in_namespace(namespace, filter)?))
    }

    pub(crate) fn route(&self, tokens: &[(&str, &str)]) -> Result<Route, ConfigError> {
        // `+` matches one level, so a longer value needs a subscription of its own.
        let mut own_filter = None;
        for (name, value) in tokens.iter().filter(|(_, value)| value.contains('/')) {
            if self.0.response_topic.bound_value(name).is_none() {
                (own_filter.get_or_insert_with(|| self.0.response_filter.clone()))
                    .bind(name, value)?;
            }
        }
        Ok(Route {
            topic: self.0.client.topic.resolve(tokens)?,
            response_topic: self.0.response_topic.resolve(tokens)?,
            own_filter,
        })
    }

    /// Makes sure that responses will arrive. Most calls have neither argument.
    async fn subscribe(
        &self,
        own_filter: Option<&Pattern>,
        own_namespace: Option<&str>,
    ) -> Result<(), Error> {
        let shared = &*self.0;
        let is_usual = own_filter.is_none() && own_namespace.is_none();
        if is_usual && shared.subscribed.load(Ordering::Acquire) {
            return Ok(());
        }
        let filter = in_namespace(
            own_namespace.or(shared.client.options.namespace.as_deref()),
            own_filter.unwrap_or(&shared.response_filter).filter(),
        )?;
        // Boxed, to keep the future of every later call small.
        Box::pin(pending::subscribe(&shared.client.connection, filter)).await?;
        shared.subscribed.fetch_or(is_usual, Ordering::Release);
        Ok(())
    }
}

fn response_pattern(client: &Client) -> Result<Pattern, ConfigError> {
    let options = &client.options;
    let parse = |setting, text: &Option<String>| {
        (text.as_deref().map(|text| Pattern::parse(setting, text))).transpose()
    };
    if let Some(pattern) = parse("response topic pattern", &options.response_pattern)? {
        return Ok(pattern);
    }
    let suffix = parse("response topic suffix", &options.response_suffix)?;
    let prefix = match parse("response topic prefix", &options.response_prefix)? {
        Some(prefix) => prefix,
        None if suffix.is_some() => Pattern::default(),
        None => {
            let own = format!("clients/{}", client.connection.client_id());
            Pattern::literal("response topic prefix", &own)?
        }
    };
    Ok(prefix.join(&client.unbound).join(&suffix.unwrap_or_default()))
}

impl fmt::Debug for Invoker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Invoker")
            .field("topic", &self.0.client.topic.filter())
            .field("options", &self.0.client.options)
            .finish_non_exhaustive()
    }
}
