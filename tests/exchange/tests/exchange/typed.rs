//! Generated code with its types erased, so that one test drives the bindings of any model.

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt::Debug;
use std::pin::Pin;
use std::sync::{Arc, Mutex};

use dtdl::{Bytes, Call, Coded, Connection, Error, Fault, Payload, Publish};
use dtdl::{Receive, Serve, StartWatch};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::sync::mpsc;

pub(crate) type Later<T> = Pin<Box<dyn Future<Output = T>>>;
pub(crate) type Feed<T> = mpsc::UnboundedReceiver<T>;
/// A value, or a modelled error.
pub(crate) type Outcome = Result<Item, Item>;
pub(crate) type Called = Later<Result<Outcome, Error>>;

/// One generated module. Operations and signals go by their positions in the wire.
pub(crate) trait Driver {
    fn servers(&self, connection: &Connection, script: &Script) -> Vec<Serve>;

    fn call(&self, peer: &Peer, operation: usize, request: &Item) -> Called;

    fn watch(&self, peer: &Peer, operation: usize) -> Feed<Outcome>;

    fn send(&self, _: &Peer, _signal: usize, _: &Item) -> Publish {
        unreachable!("the model has no Telemetry")
    }

    fn receive(&self, _: &Connection) -> Later<Feed<(usize, Item)>> {
        unreachable!("the model has no Telemetry")
    }
}

/// The arguments of a client's constructor.
pub(crate) struct Peer {
    pub(crate) connection: Connection,
    pub(crate) tokens: Vec<String>,
}

/// A value with all that travels beside it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Item {
    pub(crate) json: Value,
    pub(crate) content_type: Option<String>,
    pub(crate) code: Option<Value>,
    pub(crate) info: Option<Value>,
}

impl From<Value> for Item {
    fn from(json: Value) -> Self {
        Self { json, ..Self::default() }
    }
}

impl Item {
    pub(crate) fn of<T: Carry<M>, M>(value: &T) -> Self {
        value.to_item()
    }

    pub(crate) fn typed<T: Carry<M>, M>(&self) -> T {
        T::from_item(self)
    }

    /// Sets the fields of an Error Object that travel as headers.
    pub(crate) fn fill<C: DeserializeOwned, I: DeserializeOwned>(
        &self,
        (code, info): (&mut Option<C>, Option<&mut Option<I>>),
    ) {
        *code = self.code.as_ref().map(parse);
        if let Some(info) = info {
            *info = self.info.as_ref().map(parse);
        }
    }
}

// Both go through text, where a `float` has its shortest spelling.
fn parse<T: DeserializeOwned>(json: &Value) -> T {
    serde_json::from_str(&json.to_string()).unwrap_or_else(|error| panic!("{json}: {error}"))
}

fn json(value: &impl Serialize) -> Value {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

/// A type that generated code sends. `Marker` only keeps the implementations from overlapping.
pub(crate) trait Carry<Marker> {
    fn to_item(&self) -> Item;
    fn from_item(item: &Item) -> Self;
}

impl<T: Serialize + DeserializeOwned> Carry<Value> for T {
    fn to_item(&self) -> Item {
        json(self).into()
    }

    fn from_item(item: &Item) -> Self {
        parse(&item.json)
    }
}

impl<T: Carry<M>, M, C, I> Carry<(M,)> for Coded<T, C, I>
where
    C: Serialize + DeserializeOwned,
    I: Serialize + DeserializeOwned,
{
    fn to_item(&self) -> Item {
        let (code, info) = (self.code.as_ref().map(json), self.info.as_ref().map(json));
        Item { code, info, ..self.value.to_item() }
    }

    fn from_item(item: &Item) -> Self {
        let mut coded = Self::new(item.typed());
        item.fill((&mut coded.code, Some(&mut coded.info)));
        coded
    }
}

impl Carry<Self> for Payload {
    fn to_item(&self) -> Item {
        let content_type = self.content_type().map(str::to_owned);
        Item { content_type, ..json(&Bytes::from(self.bytes().clone())).into() }
    }

    fn from_item(item: &Item) -> Self {
        let payload = Self::new(parse::<Bytes>(&item.json));
        item.content_type.clone().into_iter().fold(payload, Self::with_content_type)
    }
}

impl Carry<Self> for Infallible {
    fn to_item(&self) -> Item {
        match *self {}
    }

    fn from_item(_: &Item) -> Self {
        unreachable!("no error is modelled")
    }
}

/// The Maintainer and the Executor of every model. It answers as it is told, and keeps the requests.
#[derive(Clone, Default)]
pub(crate) struct Script {
    answers: Arc<Mutex<HashMap<usize, Outcome>>>,
    requests: Arc<Mutex<Vec<(usize, Item)>>>,
}

impl Script {
    pub(crate) fn set(&self, operation: usize, answer: Outcome) {
        self.answers.lock().unwrap().insert(operation, answer);
    }

    pub(crate) fn take_requests(&self) -> Vec<(usize, Item)> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }

    pub(crate) fn answer<R: Carry<A>, T: Carry<B>, E: Carry<C>, A, B, C>(
        &self,
        operation: usize,
        request: &R,
        add_headers: fn(&mut E, &Item),
    ) -> Result<T, Fault<E>> {
        self.requests.lock().unwrap().push((operation, request.to_item()));
        let answer = self.answers.lock().unwrap().get(&operation).cloned();
        let answer = answer.ok_or_else(|| Fault::other("the script has no answer"))?;
        answer.map(|value| value.typed()).map_err(|item| {
            let mut error = item.typed();
            add_headers(&mut error, &item);
            Fault::Modeled(error)
        })
    }
}

fn erase<T: Carry<A>, E: Carry<B>, A, B>(result: Result<T, Error<E>>) -> Result<Outcome, Error> {
    match result {
        Ok(value) => Ok(Ok(value.to_item())),
        Err(error) => error.into_modeled().map(|error| Err(error.to_item())),
    }
}

pub(crate) fn outcome<T, E, A, B>(call: Call<T, E>) -> Called
where
    T: Carry<A> + Send + 'static,
    E: Carry<B> + Send + 'static,
{
    Box::pin(async { erase(call.await) })
}

pub(crate) fn changes<T, E, A, B>(start: StartWatch<T, E>) -> Feed<Outcome>
where
    T: Carry<A> + Clone + Debug + PartialEq + Send + Sync + 'static,
    E: Carry<B> + Clone + Debug + PartialEq + Send + Sync + 'static,
{
    let (sender, feed) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        let mut watch = start.await.unwrap();
        tokio::select! {
            () = sender.closed() => {}
            () = async { while let Some(it) = watch.recv().await { _ = sender.send(erase(it).unwrap()) } } => {}
        }
    });
    feed
}

pub(crate) fn messages<T: Send + Sync + 'static>(
    receive: Receive<T>,
    erase: fn(T) -> (usize, Item),
) -> Later<Feed<(usize, Item)>> {
    Box::pin(async move {
        let (mut receiver, (sender, feed)) = (receive.await.unwrap(), mpsc::unbounded_channel());
        tokio::spawn(async move {
            while let Some(message) = receiver.recv().await {
                _ = sender.send(erase(message.into_value()));
            }
        });
        feed
    })
}
