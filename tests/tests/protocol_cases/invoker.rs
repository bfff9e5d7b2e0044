use std::collections::HashMap;

use dtdl::protocol::Invoker;
use dtdl::{Call, Error, Response};
use dtdl_tests::settle;
use serde_json::{Value, json};

use crate::case::{Case, Node, assert_entries, is_null};
use crate::catch;
use crate::serializer::Serializer;
use crate::stage::{Stage, addressee, client_options, unknown_check};

pub(crate) async fn run(case: &Case) {
    let mut stage = Stage::new(case);
    let Some(invokers) = catch::check(case.subject, &case.prologue, start_all(case, &stage).await)
    else {
        return;
    };

    let mut calls = HashMap::new();
    for action in &case.actions {
        let index = action.number("invocation-index");
        match action.text("action") {
            Some("invoke command") => {
                let addressee = addressee(case, action, "command-name");
                let call = call(case, &invokers[addressee], &case.instances[addressee], action);
                calls.insert(index, tokio::spawn(call.into_future()));
                settle().await;
            }
            Some("await invocation") => {
                let result = calls.remove(&index).unwrap().await.unwrap();
                if let Some(response) = catch::check(case.subject, action, result) {
                    if let Some(expected) = action.get("response-value") {
                        assert_eq!(response.value(), expected);
                    }
                    assert_entries(&action["metadata"], |name| response.metadata().get(name));
                }
            }
            _ => stage.act(action).await,
        }
    }
    stage.conclude(&case.epilogue, |key, _| unknown_check(key)).await;
}

async fn start_all(case: &Case, stage: &Stage) -> Result<Vec<Invoker>, Error> {
    let mut invokers = Vec::new();
    for instance in &case.instances {
        let pattern = instance.text("request-topic").unwrap();
        let content_type = Serializer::of(instance).content_type(case);
        let invoker = Invoker::new(&stage.connection, pattern, content_type, &[])?
            .with_options(client_options(instance))?;
        // Only a call subscribes, or shows that a token has been left without a value.
        if !case.prologue["catch"].is_null() {
            call(case, &invoker, instance, &json!({ "request-value": "probe" })).await?;
        }
        invokers.push(invoker);
    }
    Ok(invokers)
}

fn call(case: &Case, invoker: &Invoker, instance: &Value, action: &Value) -> Call<Response<Value>> {
    let serializer = Serializer::of(instance);
    let request = serializer.encode(action.text("request-value").unwrap_or_default());
    let expects_null = case.actions.iter().any(|action| is_null(action, "response-value"));
    let mut call = invoker.call(&action.pairs("topic-token-map"), Ok(request), move |response| {
        Ok(serializer.decode_value(response.value(), expects_null)?)
    });
    if let Some(timeout) = action.duration("timeout") {
        call = call.timeout(timeout);
    }
    let metadata = action.pairs("metadata").into_iter();
    metadata.fold(call.with_response(), |call, (name, value)| call.metadata(name, value))
}
