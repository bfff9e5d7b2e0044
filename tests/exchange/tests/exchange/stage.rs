//! A broker, and the means to run the command and generated clients on it.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use dtdl::Connection;
use dtdl::transport::Message;
use dtdl_codegen::wire::{Channel, Operation, Wire};
use dtdl_tests::{Broker, RawClient};
use serde_json::Value;

use crate::typed::{Called, Driver, Item, Peer};

pub(crate) const DEVICE: &str = "device-1";
/// Long enough for a loaded machine. Only a failing test waits it out.
const PATIENCE: Duration = Duration::from_secs(30);

/// A model with its options.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub(crate) file: &'a str,
    pub(crate) options: &'a str,
    pub(crate) wire: &'a Wire<'a>,
    pub(crate) driver: &'a dyn Driver,
}

pub(crate) struct Stage<'a> {
    pub(crate) case: Case<'a>,
    pub(crate) connection: Connection,
    pub(crate) broker: Broker,
}

impl<'a> Stage<'a> {
    /// `client_id` is that of the generated code.
    pub(crate) async fn new(case: Case<'a>, client_id: &str) -> Self {
        let broker = Broker::start();
        Self { case, connection: broker.connect(client_id).await, broker }
    }

    pub(crate) fn operation(&self, index: usize) -> (&'a Channel, &'a Operation<'a>) {
        self.case.wire.operations().nth(index).unwrap()
    }

    pub(crate) fn peer(&self, channel: &Channel) -> Peer {
        let tokens = channel.arguments().into_iter().map(token_value).collect();
        Peer { connection: self.connection.clone(), tokens }
    }

    /// Calls from generated code.
    pub(crate) fn call(&self, operation: usize, request: &Item) -> Called {
        self.case.driver.call(&self.peer(self.operation(operation).0), operation, request)
    }

    /// Whether the device refuses `request` with a failure status.
    pub(crate) async fn refuses(&self, (operation, request): &(usize, Item)) -> bool {
        match self.call(*operation, request).await {
            Err(dtdl::Error::Remote(_)) => true,
            other => other.map(|_| false).unwrap(),
        }
    }

    /// Sees every message from now on.
    pub(crate) async fn tap(&self) -> RawClient {
        self.broker.tap("#").await
    }

    /// Starts `dtdl`, addressed to the device.
    pub(crate) fn start(&self, verb: &str, arguments: &[&str]) -> Process {
        let Case { file, options, wire, .. } = self.case;
        let mut command = Command::new(env!("CARGO_BIN_EXE_dtdl-under-test"));
        command.env_clear().args([verb, file, "--option", options, "--id", DEVICE]);
        command.args(["--broker", &self.broker.url(), "--timeout", "30s"]);
        let channels = wire.operations().map(|(it, _)| it);
        let channels = channels.chain(wire.telemetry.iter().map(|it| &it.channel));
        for token in channels.flat_map(Channel::tokens).filter(|it| it.contains(':')) {
            command.args(["--token", &format!("{token}={}", token_value(token))]);
        }
        command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (output, log) =
            (lines(child.stdout.take().unwrap()), lines(child.stderr.take().unwrap()));
        Process { child, output, log }
    }
}

fn token_value(token: &str) -> String {
    token.split_once(':').map_or(DEVICE.to_owned(), |(_, name)| format!("some-{name}"))
}

fn lines(pipe: impl Read + Send + 'static) -> mpsc::Receiver<String> {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(pipe).lines().try_for_each(|it| sender.send(it.unwrap())));
    lines
}

/// A run of the command, which is killed when this is dropped.
pub(crate) struct Process {
    child: Child,
    output: mpsc::Receiver<String>,
    log: mpsc::Receiver<String>,
}

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) status: Option<i32>,
    pub(crate) output: Vec<Value>,
    pub(crate) log: Vec<String>,
}

impl Process {
    /// The next line of standard error that `find` makes something of.
    pub(crate) fn logged<T>(&self, find: impl Fn(&str) -> Option<T>) -> T {
        let mut others = Vec::new();
        loop {
            let Ok(line) = self.log.recv_timeout(PATIENCE) else { panic!("only got {others:#?}") };
            match find(&line) {
                Some(found) => return found,
                None => others.push(line),
            }
        }
    }

    pub(crate) fn end(mut self) -> Ended {
        let output = self.output.iter().map(|line| line.parse().expect(&line)).collect();
        let log = self.log.iter().collect();
        Ended { status: self.child.wait().unwrap().code(), output, log }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// What the two sides must make alike for the same value.
#[derive(Debug, PartialEq)]
pub(crate) struct Sent {
    payload: String,
    content_type: Option<String>,
    format_indicator: Option<u8>,
}

impl Sent {
    /// The next message that is `wanted`.
    pub(crate) async fn next(tap: &mut RawClient, wanted: fn(&Message) -> bool) -> Self {
        loop {
            let message = tap.next().await;
            if wanted(&message) {
                let Message { payload, content_type, format_indicator, .. } = message;
                let payload = payload.escape_ascii().to_string();
                return Self { payload, content_type, format_indicator };
            }
        }
    }
}

pub(crate) fn is_request(message: &Message) -> bool {
    message.response_topic.is_some()
}

pub(crate) fn is_response(message: &Message) -> bool {
    message.correlation_data.is_some() && !is_request(message)
}
