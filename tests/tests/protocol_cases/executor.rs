use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use dtdl::protocol::{Endpoint, Reply};
use dtdl::{Context, Error, Fault, Payload, Serve, Server};
use dtdl_tests::settle;
use serde_json::Value;
use tokio::sync::watch;

use crate::case::{Case, Node};
use crate::catch;
use crate::serializer::Serializer;
use crate::stage::{Stage, check_counts, unknown_check};

pub(crate) async fn run(case: &Case) {
    let mut stage = Stage::new(case);
    let countdowns = Arc::new(Countdowns::new(&case.prologue));
    let handler = |instance: &Value| {
        Arc::new(Handler {
            instance: instance.clone(),
            countdowns: Arc::clone(&countdowns),
            requests: Mutex::default(),
        })
    };
    let handlers: Vec<_> = case.instances.iter().map(handler).collect();
    let started = start_all(case, &stage, &handlers).await;
    let Some(servers) = catch::check(case.subject, &case.prologue, started) else {
        return;
    };

    for action in &case.actions {
        if action["action"] == "sync" {
            countdowns.sync(action).await;
            settle().await;
        } else {
            stage.act(action).await;
        }
    }

    let executions = |instance: usize| handlers[instance].requests.lock().unwrap().len();
    let check = |key: &str, expected: &Value| match key {
        "execution-count" | "execution-counts" => check_counts(expected, executions),
        other => unknown_check(other),
    };
    stage.conclude(&case.epilogue, check).await;
    let mut stopped = Ok(());
    for server in servers {
        stopped = stopped.and(server.shutdown().await);
    }
    catch::check(case.subject, &case.epilogue, stopped);
}

async fn start_all(
    case: &Case,
    stage: &Stage,
    handlers: &[Arc<Handler>],
) -> Result<Vec<Server>, Error> {
    let mut servers = Vec::new();
    for handler in handlers {
        servers.push(configure(case, stage, Arc::clone(handler)).await?);
    }
    Ok(servers)
}

fn configure(case: &Case, stage: &Stage, handler: Arc<Handler>) -> Serve {
    let instance = &handler.instance;
    let mut serve = Serve::new(
        &stage.connection,
        instance.text("request-topic").unwrap(),
        Serializer::of(instance).content_type(case),
        &instance.pairs("topic-token-map"),
    );
    if let Some(id) = instance.text("executor-id") {
        serve = serve.id(id);
    }
    if let Some(namespace) = instance.text("topic-namespace") {
        serve = serve.namespace(namespace);
    }
    if let Some(timeout) = instance.duration("execution-timeout") {
        serve = serve.execution_timeout(timeout);
    }
    if let Some(concurrency) = instance.number("execution-concurrency") {
        serve = serve.concurrency(concurrency.try_into().unwrap());
    }
    let ttl = instance.duration("cache-ttl").unwrap_or_default();
    let endpoint = Endpoint::new(&[], move |context, payload| {
        Box::pin(Arc::clone(&handler).handle(context, payload))
    });
    serve.endpoint(endpoint.cacheable(ttl))
}

struct Handler {
    instance: Value,
    countdowns: Arc<Countdowns>,
    /// The value of each request that has been executed.
    requests: Mutex<Vec<String>>,
}

impl Handler {
    async fn handle(self: Arc<Self>, context: Context, payload: Payload) -> Result<Reply, Fault> {
        let instance = &self.instance;
        let serializer = Serializer::of(instance);
        let request = serializer.decode(&payload).map_err(Fault::bad_request)?;
        let response = self.next_response(request);
        for step in instance.list("sync") {
            self.countdowns.sync(step).await;
        }
        if instance["raise-error"] == true {
            return Err(Fault::other("the case asks for an error"));
        }

        for (name, value) in instance.entries("response-metadata") {
            if let Some(value) = value.as_str().or(context.metadata().get(name)) {
                context.set_response_metadata(name, value);
            }
        }
        if let Some(prefix) = instance.text("token-metadata-prefix") {
            for (name, value) in context.tokens() {
                context.set_response_metadata(format!("{prefix}{name}"), value);
            }
        }
        Ok(Reply::new(serializer.encode(response)))
    }

    fn next_response(&self, request: String) -> &str {
        let mut requests = self.requests.lock().unwrap();
        let repeats = requests.iter().filter(|earlier| **earlier == request).count();
        let responses = self.instance["request-responses-map"].list(&request);
        requests.push(request);
        let response = responses.iter().cycle().nth(repeats);
        response.and_then(Value::as_str).unwrap_or_default()
    }
}

/// Events that release their waiters once they have been signalled often enough.
struct Countdowns(HashMap<String, watch::Sender<u64>>);

impl Countdowns {
    fn new(prologue: &Value) -> Self {
        let event = |(name, count): (&str, &Value)| {
            (name.to_owned(), watch::Sender::new(count.as_u64().unwrap()))
        };
        Self(prologue.entries("countdown-events").map(event).collect())
    }

    async fn sync(&self, step: &Value) {
        if let Some(name) = step.text("wait-event") {
            let mut count = self.0[name].subscribe();
            let released =
                tokio::time::timeout(Duration::from_hours(48), count.wait_for(|&left| left == 0));
            assert!(released.await.is_ok(), "waited in vain for {name}");
        }
        if let Some(name) = step.text("signal-event") {
            self.0[name].send_modify(|left| *left = left.saturating_sub(1));
        }
    }
}
