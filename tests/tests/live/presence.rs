//! Announcing and discovering.

use std::time::Duration;

use dtdl::Status::{Offline, Online, Removed};
use dtdl::protocol::Sender;
use dtdl::transport::{InProcess, Message};
use dtdl::{Connection, Context, Discovery, Error, Fault, Payload, discover};
use dtdl_tests::{Broker, Proxy, ScriptedBroker, soon};

use crate::support::*;

async fn wells(connection: &Connection) -> Discovery {
    discover(connection, well::MODEL_ID).await.unwrap()
}

async fn assert_no_more(discovery: &mut Discovery, wait: Duration) {
    let event = tokio::time::timeout(wait, discovery.recv()).await;
    assert!(event.is_err(), "{event:?}");
}

struct Idle;

impl well::Executor for Idle {
    async fn watch_level(&self, _: &Context) -> Result<i32, Fault> {
        Ok(0)
    }
}

#[tokio::test(start_paused = true)]
async fn a_device_lives_through_every_status() {
    let broker = InProcess::new();
    let (gateway, panel) = (broker.connect("gateway"), broker.connect("panel"));
    let _cover = panel.cover("#").await.unwrap();
    let mut early = wells(&panel).await;
    let announce = async |site, id| serve_well(&gateway, site, id).announce().await.unwrap();
    let (north, south, _kept) =
        (announce("north", "w").await, announce("south", "w").await, announce("x", "k").await);
    assert_eq!(found(&mut early, 3).await, all(&["north/w", "south/w", "x/k"], Online));
    assert_no_more(&mut early, Duration::from_hours(1)).await;

    north.shutdown().await.unwrap();
    assert_eq!(found(&mut early, 1).await, all(&["north/w"], Removed));
    drop(south);
    assert_eq!(found(&mut early, 1).await, all(&["south/w"], Offline));
    let present = [("south/w".to_owned(), Offline), ("x/k".to_owned(), Online)];
    assert_eq!(found(&mut wells(&panel).await, 2).await, present);

    assert!(broker.drop_client("gateway"));
    assert_eq!(found(&mut early, 1).await, all(&["x/k"], Offline));
    panel.close().await.unwrap();
    assert_eq!(early.recv().await, None);
}

#[tokio::test(start_paused = true)]
async fn the_servers_of_one_device_are_one_device_and_namespaces_stay_apart() {
    let (gateway, panel) = pair();
    let maintainer = serve_well(&gateway, "north", "w").announce().await.unwrap();
    let executor = || well::execute(&gateway, Idle).token("site", "north").id("w").announce();
    let (first, mut discovery) = (executor().await.unwrap(), wells(&panel).await);
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Online));
    maintainer.shutdown().await.unwrap();

    let _second = executor().namespace("test").await.unwrap();
    assert_eq!(soon(discovery.recv()).await.unwrap().namespace(), Some("test"));
    first.shutdown().await.unwrap();
    let gone = soon(discovery.recv()).await.unwrap();
    assert_eq!((gone.namespace(), gone.status()), (None, Removed));
}

#[tokio::test]
async fn one_will_covers_all_and_a_restarted_gateway_has_only_what_it_announces() {
    let broker = Broker::start();
    let (link, panel) = (Proxy::start(&broker).await, broker.connect("panel").await);
    let gateway = Connection::connect(link.url(), "gateway").presence().await.unwrap();
    let mut servers = Vec::new();
    for id in 0..120 {
        servers.push(serve_well(&gateway, "north", &id.to_string()).announce().await.unwrap());
    }
    let mut discovery = wells(&panel).await;
    assert!(found(&mut discovery, 120).await.iter().all(|(_, status)| *status == Online));

    link.turn_away();
    link.cut();
    assert!(found(&mut discovery, 120).await.iter().all(|(_, status)| *status == Offline));

    let gateway = Connection::connect(broker.url(), "gateway").presence().await.unwrap();
    let _one = serve_well(&gateway, "north", "77").announce().await.unwrap();
    assert_eq!(found(&mut discovery, 1).await, all(&["north/77"], Online));
    let mut late = wells(&broker.connect("late").await).await;
    assert_eq!(found(&mut late, 1).await, all(&["north/77"], Online));
    assert_no_more(&mut late, Duration::from_millis(300)).await;

    // The broker still has a page of the earlier run that lists it.
    let other = serve_well(&gateway, "north", "78").announce().await.unwrap();
    assert_eq!(found(&mut discovery, 1).await, all(&["north/78"], Online));
    other.shutdown().await.unwrap();
    assert_eq!(found(&mut discovery, 1).await, all(&["north/78"], Removed));

    gateway.drain().await.unwrap();
    assert_eq!(found(&mut discovery, 1).await, all(&["north/77"], Offline));
}

#[tokio::test]
async fn a_silent_link_goes_offline_by_the_keep_alive() {
    let broker = Broker::start();
    let link = Proxy::start(&broker).await;
    let gateway = Connection::connect(link.url(), "gateway").keep_alive(Duration::from_secs(1));
    let _server =
        serve_well(&gateway.presence().await.unwrap(), "north", "w").announce().await.unwrap();
    let mut discovery = wells(&broker.connect("panel").await).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Online));
    link.turn_away();
    link.freeze();
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Offline));
}

#[tokio::test]
async fn a_late_will_does_not_bury_a_live_gateway() {
    let broker = Broker::start();
    let link = Proxy::start(&broker).await;
    let gateway = Connection::connect(link.url(), "gateway").presence().await.unwrap();
    let _server = serve_well(&gateway, "north", "w").announce().await.unwrap();
    let mut tap = broker.tap("dtdl/presence/gateway").await;
    let mut root_saying = async |online: &str| loop {
        let root = tap.next().await;
        if String::from_utf8_lossy(&root.payload).contains(online) {
            break root;
        }
    };
    link.cut();
    let will = root_saying("false").await;
    root_saying("true").await;
    let mut discovery = wells(&broker.connect("panel").await).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Online));

    let mut stranger = broker.raw_client().await;
    stranger.publish(will).await;
    stranger.publish(Message::new("dtdl/presence/gateway/dtmi:test:Well;1/0", "rubbish")).await;
    assert_no_more(&mut discovery, Duration::from_secs(3)).await;
    let late = broker.connect("late").await;
    assert_eq!(found(&mut wells(&late).await, 1).await, all(&["north/w"], Online));
}

#[tokio::test]
async fn a_will_of_ones_own_is_published_only_if_the_link_dies() {
    let broker = Broker::start();
    let (link, mut tap) = (Proxy::start(&broker).await, broker.tap("gone/+").await);
    let connect = |id: &str| {
        Connection::connect(link.url(), id).will(Message::new(format!("gone/{id}"), "!"))
    };
    connect("polite").await.unwrap().close().await.unwrap();
    let abrupt = connect("abrupt").await.unwrap();
    link.cut();
    assert_eq!(tap.next().await.topic, "gone/abrupt");

    let refused = serve_well(&abrupt, "north", "w").announce().await;
    assert!(
        matches!(refused, Err(Error::Config(error)) if error.to_string().contains("`presence`"))
    );
    assert!(connect("#").await.unwrap_err().to_string().contains("wildcard"));
    assert!(connect("a/b").presence().await.unwrap_err().to_string().contains("client id"));
}

#[tokio::test]
async fn a_broker_without_retained_messages_is_a_clear_error() {
    const NO_RETAIN: &[u8] = &[0x25, 0];
    let broker = ScriptedBroker::start().await;
    let connect = || Connection::connect(broker.url(), "gateway");
    let refuse = async { broker.listen().await.0.send_bytes(&[0x20, 3, 0, 0x9A, 0]).await };
    let accept = async {
        let (mut socket, _) = broker.accept(false, NO_RETAIN).await;
        socket.grant_subscription().await;
        socket
    };
    let refused = tokio::join!(connect().presence().into_future(), refuse).0;
    let accepted = tokio::join!(connect().presence().into_future(), accept).0;
    for error in [refused.unwrap_err(), accepted.unwrap_err()] {
        assert!(error.to_string().contains("presence needs retained messages"), "{error}");
    }
    let (panel, _socket) = tokio::join!(connect().into_future(), broker.accept(false, NO_RETAIN));
    let error = discover(&panel.unwrap(), well::MODEL_ID).await.unwrap_err();
    assert!(error.to_string().contains("no retained messages"), "{error}");
}

/// Gives the gateway's discoverers another first page, which the broker does not retain.
async fn send_page(broker: &InProcess, page: &'static str) {
    let topic = "dtdl/presence/gateway/dtmi:test:Well;1/0";
    let sender = Sender::new(&broker.connect("stranger"), topic, &[]).unwrap();
    sender.send(&[], Ok(Payload::text(page))).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_discoverer_that_is_left_with_an_old_page_is_told_again() {
    let broker = InProcess::new();
    let _server = serve_well(&broker.connect("gateway"), "north", "w").announce().await.unwrap();
    let mut discovery = wells(&broker.connect("panel")).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Online));

    send_page(&broker, r#"{"run":"1","devices":[]}"#).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Offline));
    tokio::time::sleep(Duration::from_secs(31)).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/w"], Online));
}

#[tokio::test(start_paused = true)]
async fn an_id_that_no_consumer_would_take_is_not_reported() {
    let broker = InProcess::new();
    let mut discovery = wells(&broker.connect("panel")).await;
    send_page(&broker, r#"{"run":"1","devices":[{"id":"a/b"}]}"#).await;
    assert_no_more(&mut discovery, Duration::from_secs(1)).await;
    send_page(&broker, r#"{"run":"1","devices":[{"id":"a","tokens":{"ex:site":"b/c"}}]}"#).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["b/c/a"], Offline));
}

#[tokio::test]
async fn a_lasting_session_does_not_replay_history_to_its_next_process() {
    let broker = Broker::start();
    let panel =
        async || Connection::connect(broker.url(), "panel").clean_start(false).await.unwrap();
    let first = panel().await;
    let _subscribed = wells(&first).await;
    first.close().await.unwrap();

    for id in ["former", "present"] {
        let gateway = Connection::connect(broker.url(), "gateway").presence().await.unwrap();
        let _server = serve_well(&gateway, "north", id).announce().await.unwrap();
        gateway.close().await.unwrap();
    }
    let mut discovery = wells(&panel().await).await;
    assert_eq!(found(&mut discovery, 1).await, all(&["north/present"], Offline));
    assert_no_more(&mut discovery, Duration::from_millis(300)).await;
}
