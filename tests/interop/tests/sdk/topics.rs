//! Custom tokens, namespaces, response topics and shared subscriptions.

use std::collections::BTreeSet;

use dtdl::{ClientOptions, Context, Fault, dtdl_interface};
use libtest_mimic::Trial;

use crate::harness::trials;
use crate::peer::{Body, EMPTY, OURS, Route, Stage, THEIRS, answer, body, request};
use crate::sdk::Application;

dtdl_interface!("models/lamp.json");
dtdl_interface!("../models/workers.json");

pub(crate) fn trials() -> Vec<Trial> {
    trials![
        our_invoker_fills_tokens_in_a_namespace,
        our_executor_finds_tokens_in_a_namespace,
        both_invokers_choose_the_same_response_topics,
        executors_of_both_kinds_share_a_group,
    ]
}

fn locate(executor: &str) -> Route {
    let route = Route::new("{modelId}/{ex:room}/{executorId}/{commandName}/{invokerClientId}")
        .token("modelId", "dtmi:test:Lamp;1")
        .token("executorId", executor)
        .token("commandName", "locate");
    Route { namespace: Some("site/north"), ..route }
}

fn their_locate_in_the_hall() -> Route {
    locate(OURS).token("ex:room", "hall").token("invokerClientId", THEIRS)
}

struct Lamp;

impl lamp::Executor for Lamp {
    async fn locate(&self, context: &Context) -> Result<String, Fault> {
        let tokens = ["room", "invokerClientId"].map(|name| context.token(name).unwrap());
        Ok(tokens.join(" for "))
    }
}

async fn our_invoker_fills_tokens_in_a_namespace() {
    let stage = Stage::new().await;
    let mut inbox = stage.theirs.executor::<Body, Body>(&locate(THEIRS)).await;
    let serve = async {
        let got = inbox.next().await;
        assert_eq!(got.topic_tokens["ex:room"], "hall");
        assert_eq!(got.topic_tokens["invokerClientId"], OURS);
        answer(got, body!({"room": "hall"})).await;
    };
    let lamp = lamp::Invoker::new(&stage.ours, "hall", THEIRS).unwrap();
    let ((), room) = tokio::join!(serve, lamp.locate().namespace("site/north"));
    assert_eq!(room.unwrap(), "hall");
}

async fn our_executor_finds_tokens_in_a_namespace() {
    let stage = Stage::new().await;
    let _server = lamp::execute(&stage.ours, Lamp).namespace("site/north").await.unwrap();
    let got = stage.theirs.call(&their_locate_in_the_hall(), &request(EMPTY)).await;
    assert_eq!(got.unwrap().payload.0.unwrap()["room"], "hall for theirs");
}

/// A broker's access rules name these topics, so they must survive a migration.
async fn both_invokers_choose_the_same_response_topics() {
    let stage = Stage::new().await;
    let device = stage.broker.connect("device").await;
    let _server = lamp::execute(&device, Lamp).id(OURS).namespace("site/north").await.unwrap();
    let mut tap = stage.broker.tap("site/north/+/hall/ours/locate/+").await;

    for (prefix, suffix) in
        [(None, None), (Some("to"), None), (None, Some("re")), (Some("to"), Some("re"))]
    {
        let route = Route {
            response_prefix: prefix,
            response_suffix: suffix,
            ..their_locate_in_the_hall()
        };
        stage.theirs.call(&route, &request(EMPTY)).await.unwrap();
        let expected = tap.next().await.response_topic.unwrap().replace(THEIRS, OURS);

        let options = ClientOptions::new().namespace("site/north");
        let options = prefix.into_iter().fold(options, ClientOptions::response_topic_prefix);
        let options = suffix.into_iter().fold(options, ClientOptions::response_topic_suffix);
        let lamp = lamp::Invoker::new(&stage.ours, "hall", OURS).unwrap();
        lamp.with_options(options).unwrap().locate().await.unwrap();
        assert_eq!(tap.next().await.response_topic, Some(expected));
    }
}

struct Worker;

impl workers::Executor for Worker {
    async fn work(&self, _: &Context) -> Result<String, Fault> {
        Ok(OURS.into())
    }
}

/// Mosquitto takes the members of a group in turn. Outside a group, both would get every request.
async fn executors_of_both_kinds_share_a_group() {
    let stage = Stage::new().await;
    let route = Route { group: Some("crew"), ..Route::new("workers/work") };
    let _server = workers::execute(&stage.ours, Worker).await.unwrap();
    let mut inbox = stage.theirs.executor::<Body, Body>(&route).await;
    let mut responses = stage.broker.tap("clients/#").await;
    let serve = async {
        for _ in 0..2 {
            answer(inbox.next().await, body!({"worker": THEIRS})).await;
        }
    };

    let our_caller = workers::Invoker::new(&stage.broker.connect("a").await).unwrap();
    let their_caller = Application::connect(stage.broker.address(), "b").await;
    let calls = async {
        let both = BTreeSet::from([OURS, THEIRS].map(String::from));
        let workers = [our_caller.work().await, our_caller.work().await];
        assert_eq!(BTreeSet::from(workers.map(Result::unwrap)), both);

        let mut workers = BTreeSet::new();
        for _ in 0..2 {
            let got = their_caller.call(&route, &request(EMPTY)).await;
            workers.extend(got.unwrap().executor_id);
        }
        assert_eq!(workers, both);
    };
    tokio::join!(serve, calls);

    let mut answered = BTreeSet::new();
    for _ in 0..4 {
        assert!(answered.insert(responses.next().await.correlation_data), "answered twice");
    }
}
