//! One version of a random model as a running peer, on the runtime's own codecs.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex};

use dtdl::__private::{Client, Handler};
use dtdl::transport::InProcess;
use dtdl::{Error, Fault, Serve};
use dtdl_cli::Bound;
use dtdl_cli::dynamic::{Answer, Datum, Operation, Tables};
use dtdl_codegen::wire::{Action, Channel};
use fastrand::Rng;
use serde_json::Value;

use super::exchanges::{Exchange, Exchanges, Verb};
use super::meaning::{Fate, Typed};
use super::model::{Field, Model};

/// How many values are sent in each exchange.
const SAMPLES: usize = 12;

pub(super) struct Peer {
    pub(super) model: Model,
    pub(super) exchanges: Exchanges,
    tables: &'static Tables,
}

/// What a server answers next, and the last request that reached its handler.
#[derive(Default)]
struct Script {
    answer: Mutex<Option<Result<Value, Value>>>,
    request: Mutex<Option<Value>>,
}

const HANDLER: Handler<Script, Datum, Answer, Answer> = |script, _, request| {
    *script.request.lock().unwrap() = Some(request.json);
    let answer = script.answer.lock().unwrap().take().unwrap();
    let wrap = |json| Answer::from(Datum::from(json));
    Box::pin(async move { answer.map(wrap).map_err(|error| Fault::Modeled(wrap(error))) })
};

/// What became of the values that each side of an exchange sent.
#[derive(Debug, Default)]
pub(super) struct Fates {
    pub(super) requests: BTreeSet<Fate>,
    pub(super) responses: BTreeSet<Fate>,
}

impl Peer {
    /// `file` holds `model`.
    pub(super) fn new(mut model: Model, file: &Path) -> Self {
        let tables = Tables::new(Bound::load(file.to_str().unwrap(), &[]).unwrap().wire);
        Self { exchanges: model.exchanges(), model, tables }
    }

    fn sample(&self, field: Option<&Field>, rng: &mut Rng) -> Value {
        field.map_or(Value::Null, |field| self.model.sample(field, 0, rng))
    }

    fn operation(&self, key: &(Verb, String)) -> (&'static Channel, &'static Operation) {
        let verb = |action| match action {
            Action::Read => Verb::Read,
            Action::Write => Verb::Write,
            Action::Command(_) => Verb::Call,
        };
        let mut all = self.tables.wire.operations();
        let (channel, it) =
            all.find(|(_, it)| verb(it.action) == key.0 && it.name == key.1).unwrap();
        (channel, self.tables.operation(it))
    }

    /// Sends Telemetry to `receiver`.
    pub(super) fn send(&self, receiver: &Self, key: &(Verb, String), rng: &mut Rng) -> Fates {
        let [writer, reader] = [self, receiver].map(|peer| {
            let signals = &peer.tables.wire.telemetry.as_ref().unwrap().signals;
            peer.tables.signal(signals.iter().find(|it| it.name == key.1).unwrap()).body
        });
        let fate = |_| {
            let sent = self.sample(self.exchanges[key].request.as_ref(), rng);
            reader
                .decode(&writer.encode(sent.clone().into()).unwrap())
                .map_or(Fate::Spoilt, |read| {
                    self.fate(&sent, receiver, &read.json, key, |it| &it.request)
                })
        };
        Fates { requests: (0..SAMPLES).map(fate).collect(), ..Fates::default() }
    }

    /// Calls `server` through a broker in memory.
    pub(super) async fn call(&self, server: &Self, key: &(Verb, String), rng: &mut Rng) -> Fates {
        let (connection, script) = (InProcess::new().connect("peer"), Arc::<Script>::default());
        let (channel, operation) = server.operation(key);
        let serve: Serve = server.tables.channel(channel).serve(&connection);
        let _server =
            serve.endpoint(operation.endpoint(Arc::clone(&script), HANDLER)).await.unwrap();
        let (channel, operation) = self.operation(key);
        let client = Client::new(&connection, &self.tables.channel(channel), &[]).unwrap();

        let (exchange, mut fates) = (&server.exchanges[key], Fates::default());
        for _ in 0..SAMPLES {
            let request = self.sample(self.exchanges[key].request.as_ref(), rng);
            let answer = match &exchange.error {
                Some(error) if rng.bool() => Err(server.sample(Some(error), rng)),
                _ => Ok(server.sample(exchange.value.as_ref(), rng)),
            };
            *script.answer.lock().unwrap() = Some(answer.clone());
            let outcome = client.call(operation, request.clone().into()).await;
            let Some(read) = script.request.lock().unwrap().take() else {
                assert!(matches!(outcome, Err(Error::Remote(_))), "{request}: {outcome:?}");
                fates.requests.insert(Fate::Spoilt);
                continue;
            };
            assert!(!matches!(outcome, Err(Error::Remote(_))), "{answer:?}: {outcome:?}");
            fates.requests.insert(self.fate(&request, server, &read, key, |it| &it.request));
            fates.responses.insert(match (answer, outcome) {
                (Ok(sent), Ok(read)) => {
                    server.fate(&sent, self, &read.value.json, key, |it| &it.value)
                }
                (Err(sent), Err(Error::Modeled(read))) => {
                    server.fate(&sent, self, &read.value.json, key, |it| &it.error)
                }
                _ => Fate::Spoilt,
            });
        }
        fates
    }

    /// How one `part` of an exchange fared on its way to `reader`.
    fn fate(
        &self,
        sent: &Value,
        reader: &Self,
        read: &Value,
        key: &(Verb, String),
        part: fn(&Exchange) -> &Option<Field>,
    ) -> Fate {
        let [sent, read] = [(self, sent), (reader, read)].map(|(peer, value)| {
            let schema = part(&peer.exchanges[key]).as_ref()?.schema;
            Some(Typed { model: &peer.model, schema, value })
        });
        match (sent, read) {
            (Some(sent), Some(read)) => sent.fate(read),
            (Some(_), None) => Fate::Trimmed,
            (None, Some(_)) => Fate::Spoilt,
            (None, None) => Fate::Intact,
        }
    }
}
