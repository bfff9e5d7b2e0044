//! The command reads, writes, calls and watches a device of generated code.

use dtdl_codegen::wire::{Action, Element, Operation, Properties, Shape, Telemetry};
use dtdl_tests::soon;
use serde_json::{Value, json};

use crate::plan::{Plan, Step, reading, together};
use crate::records::{exact, get, tidy};
use crate::stage::{Case, DEVICE, Ended, Sent, Stage, is_request, is_response};
use crate::typed::{Item, Script};

/// What the other way must match.
#[derive(Default)]
pub(crate) struct Transcript {
    /// The command's request for each step.
    pub(crate) requests: Vec<Sent>,
    /// The generated server's response to each read of the first values.
    pub(crate) readings: Vec<(usize, Sent)>,
    /// Whether the generated server refused each stray request.
    pub(crate) refusals: Vec<bool>,
}

pub(crate) async fn run(case: Case<'_>, plan: &Plan) -> Transcript {
    let (stage, script) = (Stage::new(case, DEVICE).await, Script::default());
    let (mut servers, mut transcript) = (Vec::new(), Transcript::default());
    for serve in case.driver.servers(&stage.connection, &script) {
        servers.push(serve.await.unwrap());
    }
    for step in &plan.steps {
        let mut tap = stage.tap().await;
        take(&stage, &script, step);
        transcript.requests.push(Sent::next(&mut tap, is_request).await);
    }
    for stray in &plan.strays {
        transcript.refusals.push(stage.refuses(stray).await);
    }
    if let Some(properties) = &case.wire.properties {
        transcript.readings = read_all(&stage, &script, properties, &plan.values).await;
    }
    if let Some(telemetry) = &case.wire.telemetry {
        watch_telemetry(&stage, telemetry, &plan.messages).await;
    }
    transcript
}

/// Runs the verb for `step`.
pub(crate) fn perform(stage: &Stage<'_>, Step { operation, request, write, .. }: &Step) -> Ended {
    let (_, operation) = stage.operation(*operation);
    let name = match write {
        Some(write) => stage.case.wire.contents.properties[write.property].topic_name(),
        None => operation.name.clone(),
    };
    let json = write.as_ref().map_or(&request.json, |it| &it.given).to_string();
    let content_type = request.content_type.iter().flat_map(|it| ["--content-type", it]);
    let mut arguments: Vec<_> = content_type.collect();
    arguments.extend(Some(&*name).filter(|it| !it.is_empty()));
    arguments.extend(operation.request.as_ref().map(|_| &*json));
    stage.start(verb(operation), &arguments).end()
}

pub(crate) fn verb(operation: &Operation<'_>) -> &'static str {
    match operation.action {
        Action::Read => "read",
        Action::Write => "write",
        Action::Command(_) => "call",
    }
}

fn take(stage: &Stage<'_>, script: &Script, step: &Step) {
    let (_, operation) = stage.operation(step.operation);
    script.set(step.operation, step.answer.clone());
    let ended = perform(stage, step);
    let context = format!("{} {}: {step:?}\n{ended:?}", verb(operation), operation.name);
    assert_eq!(ended.status, Some(if step.answer.is_ok() { 0 } else { 3 }), "{context}");

    let shape = operation.request.as_ref().map(|it| &it.shape);
    let key =
        |index, it: &Item| (index, exact(&tidy(shape, it.json.clone())), it.content_type.clone());
    let received: Vec<_> = script.take_requests().iter().map(|(at, it)| key(*at, it)).collect();
    assert_eq!(received, [key(step.operation, &step.request)], "{context}");

    let (output, notes) = expected(operation, step);
    let printed: Vec<_> = ended.output.iter().map(exact).collect();
    assert_eq!(printed, Vec::from_iter(output.as_ref().map(exact)), "{context}");
    let logged = ended.log.iter().filter_map(|line| line.strip_prefix("note: ")?.split_once(": "));
    // Details are JSON, in which the command escapes more than it must.
    let logged = logged.flat_map(|(label, text)| match text.split_once(", with the details ") {
        Some((code, info)) => {
            vec![(label, code.to_owned()), ("details", exact(&info.parse().unwrap()))]
        }
        None => vec![(label, text.to_owned())],
    });
    assert_eq!(logged.collect::<Vec<_>>(), notes, "{context}");
}

/// What the command should print for `step`, and what it should note.
fn expected(
    operation: &Operation<'_>,
    step: &Step,
) -> (Option<Value>, Vec<(&'static str, String)>) {
    let (item, shape, headers) = match &step.answer {
        Ok(value) => (value, &operation.value, operation.value_headers),
        Err(error) => (error, &operation.error, operation.error_headers),
    };
    let Item { mut json, content_type, code, info } = item.clone();
    let mut notes = Vec::from_iter(content_type.map(|it| ("content type", it)));
    if let Some(headers) = headers.filter(|it| it.is_in_error) {
        for (field, value) in
            [code.map(|it| (headers.code, it)), headers.info.zip(info)].into_iter().flatten()
        {
            json[field.meta.name()] = value;
        }
    } else {
        let plain = |code: Value| code.as_str().map_or_else(|| code.to_string(), str::to_owned);
        notes.extend(code.map(|it| ("error code", plain(it))));
        notes.extend(info.map(|it| ("details", exact(&it))));
    }
    // Of an aggregated refusal, the written Property's own part is printed.
    if let (Some(Shape::Aggregate(errors)), Some(write)) = (shape, &step.write) {
        let own = errors.fields.iter().find(|it| it.index == write.property);
        json = own.and_then(|it| get(&json, it.place.as_ref()?)).unwrap_or(&json).clone();
    }
    (shape.as_ref().map(|_| json), notes)
}

/// Reads and watches all Properties at once.
async fn read_all(
    stage: &Stage<'_>,
    script: &Script,
    properties: &Properties<'_>,
    values: &[Value],
) -> Vec<(usize, Sent)> {
    let (wire, mut readings) = (stage.case.wire, Vec::new());
    let reads = properties.operations.iter().enumerate();
    for (index, read) in reads.filter(|(_, it)| it.action == Action::Read) {
        let value = reading(wire, read, values);
        if value.is_null() {
            continue;
        }
        script.set(index, Ok(value.into()));
        let mut tap = stage.tap().await;
        stage.call(index, &Item::default()).await.unwrap().unwrap();
        readings.push((index, Sent::next(&mut tap, is_response).await));
    }
    if !values.contains(&Value::Null) {
        let ended = stage.start("read", &[]).end();
        let printed: Vec<_> = ended.output.iter().map(exact).collect();
        assert_eq!(printed, [exact(&together(properties, values))], "{ended:?}");
    }

    let each = wire.contents.properties.iter().map(Element::topic_name).zip(values);
    let (names, lines): (Vec<_>, _) = (each.filter(|(_, value)| !value.is_null()))
        .map(|(name, value)| (name.clone(), json!([name, value, null])))
        .unzip();
    watch(stage, &names, lines, async {}).await;
    readings
}

async fn watch_telemetry(stage: &Stage<'_>, telemetry: &Telemetry<'_>, messages: &[(usize, Item)]) {
    let Case { wire, driver, .. } = stage.case;
    let names: Vec<_> = wire.contents.telemetries.iter().map(Element::topic_name).collect();
    let mut lines = Vec::new();
    for (index, Item { json, content_type, .. }) in messages {
        let signal = &telemetry.signals[*index];
        if let Shape::Aggregate(record) = &signal.shape {
            lines.extend(record.fields.iter().filter_map(|it| {
                Some(json!([names[it.index], get(json, it.place.as_ref()?)?, null]))
            }));
        } else {
            lines.push(json!([names[signal.element.unwrap()], json, content_type]));
        }
    }
    let send = async {
        for (signal, value) in messages {
            soon(driver.send(&stage.peer(&telemetry.channel), *signal, value)).await.unwrap();
        }
    };
    watch(stage, &names, lines, send).await;
}

/// Watching `names` during `cause` prints `lines` in any order: a name, a value and a content type.
async fn watch(
    stage: &Stage<'_>,
    names: &[String],
    lines: Vec<Value>,
    cause: impl Future<Output = ()>,
) {
    if lines.is_empty() {
        return;
    }
    let count = format!("--count={}", lines.len());
    let arguments: Vec<_> = names.iter().chain([&count]).map(String::as_str).collect();
    let process = stage.start("watch", &arguments);
    process.logged(|line| line.starts_with("note: watching").then_some(()));
    cause.await;
    let ended = process.end();
    let printed =
        ended.output.iter().map(|it| json!([it["name"], it["value"], it["content_type"]]));
    let [printed, lines] = [printed.collect(), lines].map(|lines| {
        let mut lines: Vec<_> = lines.iter().map(exact).collect();
        lines.sort();
        lines
    });
    assert_eq!(printed, lines, "{:?}", ended.log);
}
