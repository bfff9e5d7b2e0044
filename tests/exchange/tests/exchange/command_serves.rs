//! Generated code reads, writes, calls and watches `dtdl serve`, and receives its Telemetry.

use std::collections::BTreeMap;

use dtdl_codegen::wire::{Action, Budget, Examples, Operation, Telemetry};
use dtdl_tests::{RawClient, soon};
use serde_json::Value;

use crate::command_calls::{Transcript, perform, verb};
use crate::plan::{Plan, Step, Write, reading, together};
use crate::records::{exact, tidy};
use crate::stage::{Case, Process, Sent, Stage, is_request, is_response};
use crate::typed::{Feed, Item, Outcome};

const CONSOLE: &str = "console";

pub(crate) async fn run(case: Case<'_>, plan: &Plan, transcript: Transcript) {
    let (stage, wire) = (Stage::new(case, CONSOLE).await, case.wire);
    let mut listener = None;
    if let Some(telemetry) = &wire.telemetry {
        let levels = telemetry.channel.pattern.split('/');
        let filter: Vec<_> = levels.map(|it| if it.starts_with('{') { "+" } else { it }).collect();
        let tap = stage.broker.tap(&filter.join("/")).await;
        listener = Some((telemetry, tap, case.driver.receive(&stage.connection).await));
    }

    // Telemetry is sent once at the start, and then not again.
    let (file, mut arguments) = (tempfile::NamedTempFile::new().unwrap(), vec!["--every=24h"]);
    if let Some(properties) = &wire.properties {
        std::fs::write(&file, together(properties, &plan.values).to_string()).unwrap();
        arguments.extend(["--values", file.path().to_str().unwrap()]);
    }
    let server = stage.start("serve", &arguments);
    server.logged(|line| line.starts_with("note: serving").then_some(()));
    if let Some((telemetry, tap, feed)) = listener {
        receive(&stage, telemetry, tap, feed).await;
    }

    let mut device = Device { stage: &stage, server, values: plan.values.clone() };
    for (read, bytes) in transcript.readings {
        let mut tap = stage.tap().await;
        device.read(read).await;
        assert_eq!(Sent::next(&mut tap, is_response).await, bytes, "the command's, and generated");
    }
    for (step, bytes) in plan.steps.iter().zip(transcript.requests) {
        let sent = match &step.write {
            Some(write) => device.write(step, write).await,
            None => device.call(step).await,
        };
        assert_eq!(sent, bytes, "generated, and the command's, for {step:?}");
    }
    for (stray, is_refused) in plan.strays.iter().zip(transcript.refusals) {
        assert_eq!(stage.refuses(stray).await, is_refused, "{stray:?}");
    }
}

/// `dtdl serve`, and the values that it should have.
struct Device<'a> {
    stage: &'a Stage<'a>,
    server: Process,
    values: Vec<Value>,
}

impl Device<'_> {
    fn assert_current(&self, read: &Operation<'_>, outcome: Outcome) {
        let expected = reading(self.stage.case.wire, read, &self.values);
        assert_eq!(exact(&outcome.unwrap().json), exact(&expected), "{}", read.name);
    }

    async fn read(&self, index: usize) {
        let outcome = self.stage.call(index, &Item::default()).await.unwrap();
        self.assert_current(self.stage.operation(index).1, outcome);
    }

    /// Makes the request, and finds its value in the server's log.
    async fn request(&self, step: &Step) -> (Item, Sent) {
        let (stage, mut tap) = (self.stage, self.stage.tap().await);
        let (_, operation) = stage.operation(step.operation);
        let response = stage.call(step.operation, &step.request).await.unwrap().unwrap();
        if let Some(request) = &operation.request {
            let (start, end) = (format!("{} ", verb(operation)), format!(" from {CONSOLE}"));
            let logged = self.server.logged(|line| {
                let line = line.strip_prefix(&start)?.strip_suffix(&end)?;
                // The name is logged only if the topic has it.
                line.strip_prefix(&operation.name).unwrap_or(line).parse().ok()
            });
            let [logged, sent] = [logged, step.request.json.clone()]
                .map(|it| exact(&tidy(Some(&request.shape), it)));
            assert_eq!(logged, sent, "{}", operation.name);
        }
        (response, Sent::next(&mut tap, is_request).await)
    }

    async fn call(&self, step: &Step) -> Sent {
        let (response, sent) = self.request(step).await;
        let (_, operation) = self.stage.operation(step.operation);
        if operation.action == Action::Read {
            self.assert_current(operation, Ok(response));
        } else if operation.value.is_some() {
            // The response is a sample of the server's choice, which any caller gets.
            let ended = perform(self.stage, step);
            assert_eq!(ended.output, [response.json], "{step:?} {ended:?}");
        }
        sent
    }

    async fn write(&mut self, step: &Step, Write { property, result, .. }: &Write) -> Sent {
        let stage = self.stage;
        let mut operations = stage.case.wire.operations();
        let index = operations.position(|(_, it)| it.element.is_none_or(|it| it == *property));
        let index = index.expect("a read comes before its write");
        let (channel, read) = stage.operation(index);
        let mut watch = stage.case.driver.watch(&stage.peer(channel), index);
        self.assert_current(read, soon(watch.recv()).await.unwrap());

        let (_, sent) = self.request(step).await;
        if std::mem::replace(&mut self.values[*property], result.clone()) != *result {
            self.assert_current(read, soon(watch.recv()).await.unwrap());
        }
        self.read(index).await;
        sent
    }
}

/// Each signal arrives, and generated code makes the same bytes of the value that it read.
async fn receive(
    stage: &Stage<'_>,
    telemetry: &Telemetry<'_>,
    mut tap: RawClient,
    mut feed: Feed<(usize, Item)>,
) {
    let Case { wire, driver, .. } = stage.case;
    let examples = Examples::new(wire, Budget::SHORT);
    let signals = telemetry.signals.iter().enumerate();
    let signals: Vec<_> = signals.filter(|(_, it)| examples.value(&it.shape).is_some()).collect();
    let mut received = BTreeMap::new();
    for (index, _) in signals {
        let (signal, value) = soon(feed.recv()).await.unwrap();
        assert_eq!(signal, index);
        received.insert(signal, (value, Sent::next(&mut tap, |it| !it.retain).await));
    }
    for (signal, (value, bytes)) in received {
        soon(driver.send(&stage.peer(&telemetry.channel), signal, &value)).await.unwrap();
        assert_eq!(Sent::next(&mut tap, |it| !it.retain).await, bytes, "{value:?}");
    }
}
