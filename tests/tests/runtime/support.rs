use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use dtdl::protocol::{Endpoint, Reply};
use dtdl::transport::Message;
use dtdl::{Connection, Error, Fault, Limits, Payload, Serve};
use dtdl_tests::Script;

pub(crate) const JSON: &str = "application/json";

pub(crate) fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// A connection with the client id `me`, and its broker.
pub(crate) fn scripted() -> (Connection, Script) {
    scripted_with(Limits::new())
}

pub(crate) fn scripted_with(limits: Limits) -> (Connection, Script) {
    let script = Script::default();
    (Connection::with_limits(script.transport("me", false), limits), script)
}

pub(crate) fn json(text: &str) -> Payload {
    Payload::text(text.to_owned()).with_content_type(JSON)
}

/// A server for the topic `work`.
pub(crate) fn serve(connection: &Connection, endpoint: Endpoint) -> Serve {
    Serve::new(connection, "work", Some(JSON), &[]).endpoint(endpoint)
}

/// A valid request to `work`, which expires in 10 s.
pub(crate) fn request(correlation: u8, body: &str) -> Message {
    let mut message = Message::new("work", body.to_owned());
    message.correlation_data = Some(vec![correlation; 16].into());
    message.response_topic = Some("clients/caller/work".to_owned());
    message.expiry = Some(10);
    message
}

pub(crate) fn with(mut message: Message, change: impl FnOnce(&mut Message)) -> Message {
    change(&mut message);
    message
}

pub(crate) fn with_header(mut message: Message, name: &str, value: &str) -> Message {
    message.user_properties.push((name.to_owned(), value.to_owned()));
    message
}

/// A `__ts` value that is `ahead` of the wall clock.
pub(crate) fn timestamp(ahead: Duration, counter: u64) -> String {
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap() + ahead;
    format!("{}:{counter}:peer", time.as_millis())
}

pub(crate) fn status(response: &Message) -> u16 {
    response.user_property("__stat").unwrap().parse().unwrap()
}

pub(crate) fn header_names(message: &Message) -> Vec<&str> {
    let mut names: Vec<_> = message.user_properties.iter().map(|(name, _)| &**name).collect();
    names.sort_unstable();
    names
}

/// The setting that a configuration error blames.
pub(crate) fn blamed<T>(result: Result<T, Error>) -> String {
    match result.err() {
        Some(Error::Config(error)) => error.setting().to_owned(),
        other => panic!("expected a configuration error, got {other:?}"),
    }
}

/// A handler that does what each request's body says, and notes the bodies that it has finished.
#[derive(Clone, Default)]
pub(crate) struct Worker(Arc<Mutex<Vec<String>>>);

impl Worker {
    /// Sleeps if the body is a number of seconds, and echoes it unless it names a failure.
    pub(crate) fn endpoint(&self) -> Endpoint {
        let worker = self.clone();
        Endpoint::new(&[], move |_, payload| Box::pin(worker.clone().work(payload)))
    }

    pub(crate) fn finished(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }

    async fn work(self, payload: Payload) -> Result<Reply, Fault> {
        let body = String::from_utf8_lossy(payload.bytes()).into_owned();
        if let Ok(count) = body.parse() {
            tokio::time::sleep(seconds(count)).await;
        }
        self.0.lock().unwrap().push(body.clone());
        match body.as_str() {
            "panic" => panic!("the password is swordfish"),
            "fail" => Err(Fault::other("two\nlines")),
            "refuse" => Err(Fault::bad_request("not like that")),
            "modeled" => Ok(Reply::modeled_error(json(&body))),
            "grow" => Ok(Reply::new(json(&"x".repeat(1000)))),
            _ => Ok(Reply::new(json(&body))),
        }
    }
}
