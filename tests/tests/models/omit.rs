//! Modules without some of their items.

use std::sync::{Arc, Mutex};

use dtdl::transport::{InProcess, Message};
use dtdl::{Connection, Context, Fault, Next, Serve};

use crate::wire::{Wire, status, summary};

dtdl::dtdl_interface!("models/pump.json");
dtdl::dtdl_interface!("models/pump.json", name = stored, omit(Maintainer, Consumer));
dtdl::dtdl_interface!("models/pump.json", name = listed, omit(Maintainer), overrides(Speed));
dtdl::dtdl_interface!("models/pump.json", name = whole, property_topic = "pump/{action}");
dtdl::dtdl_interface!(
    "models/pump.json",
    name = whole_stored,
    property_topic = "pump/{action}",
    omit(Maintainer)
);
dtdl::dtdl_interface!(
    "models/pump.json",
    name = panel,
    omit(Maintainer, Store, Consumer),
    view(Operator(read, write(Speed)))
);

/// A Store of `module` that refuses a speed over 100 with the modelled error.
macro_rules! store {
    ($module:ident) => {
        $module::Store::default().with_validator(|_, patch| match patch.speed {
            Some(101..) => Err(Fault::Modeled($module::WriteErrors {
                speed: Some($module::DriveError { message: None, limit: Some(100) }),
                valves: None,
            })),
            _ => Ok(()),
        })
    };
}

/// A topic, a payload, and the revision that a write depends on: the nth that was seen.
type Step = (&'static str, &'static str, Option<usize>);

/// All that a peer and an interceptor see of `steps`, with revisions numbered as they appear.
async fn transcript(serve: impl FnOnce(&Connection) -> Serve, steps: &[Step]) -> Vec<String> {
    let mut wire = Wire::start().await;
    let intercepted = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&intercepted);
    let server = serve(&wire.device).publish_changes().intercept(move |it: Context, next: Next| {
        log.lock().unwrap().push(format!("intercepted {:?} {}", it.name(), it.is_write()));
        next.run()
    });
    let _server = server.await.unwrap();

    let (mut lines, mut revisions) = (Vec::new(), Vec::<String>::new());
    for (number, &(topic, payload, condition)) in (0u128..).zip(steps) {
        let mut request = Message::new(topic, payload.as_bytes().to_vec());
        request.correlation_data = Some(number.to_be_bytes().to_vec().into());
        request.response_topic = Some("peer/responses".into());
        request.expiry = Some(30);
        let condition = condition.map(|it| ("dtdl-if-revision".into(), revisions[it].clone()));
        request.user_properties.extend(condition);
        wire.publish(request).await;
        let (mut response, mut change) = (None, None);
        // Each write that succeeds changes something, and the two messages come in either order.
        let is_accepted =
            |it: &Message| matches!(summary(it), (..300, text) if !text.contains("limit"));
        let changes = |it: &Message| topic.ends_with("write") && is_accepted(it);
        while response.as_ref().is_none_or(|it| change.is_none() && changes(it)) {
            let message = wire.next().await;
            if message.topic == "peer/responses" {
                response = Some(message);
            } else if topic.ends_with("write") && message.topic == topic.replace("write", "changed")
            {
                change = Some(message);
            }
        }
        for message in response.into_iter().chain(change) {
            let revision = message.user_properties.iter().find(|(key, _)| key == "dtdl-revision");
            let revision = revision.map(|(_, value)| {
                revisions.iter().position(|it| it == value).unwrap_or_else(|| {
                    revisions.push(value.clone());
                    revisions.len() - 1
                })
            });
            lines.push(format!("{} {:?} {revision:?}", message.topic, summary(&message)));
        }
    }
    lines.append(&mut intercepted.lock().unwrap());
    lines
}

#[tokio::test]
async fn separate_properties_are_served_as_with_a_maintainer() {
    let steps = [
        ("pumps/device/Speed/read", "", None),
        ("pumps/device/Speed/write", r#"{"rpm":7}"#, Some(0)),
        ("pumps/device/Speed/write", r#"{"rpm":8}"#, Some(0)),
        ("pumps/device/Speed/write", r#"{"rpm":101}"#, None),
        ("pumps/device/Speed/write", r#"{"rpm":"fast"}"#, None),
        ("pumps/device/Speed/read", "", None),
        ("pumps/device/Mode/write", r#"{"Mode":"BOOST"}"#, None),
        ("pumps/device/Mode/read", "", None),
        ("pumps/device/Tags/write", r#"{"Tags":{"a":1,"b":2}}"#, None),
        ("pumps/device/Tags/write", r#"{"Tags":{"a":null}}"#, None),
        ("pumps/device/Tags/read", "", None),
    ];
    let expected = transcript(|it| pump::maintain(it, store!(pump)), &steps).await;
    for seen in [
        "(409",
        "(400",
        r#"limit\":100"#,
        r#"rpm\":7"#,
        r#"{\"b\":2}"#,
        "Tags/changed",
        "intercepted",
    ] {
        assert!(expected.concat().contains(seen), "no {seen} in {expected:#?}");
    }
    assert_eq!(transcript(|it| stored::maintain(it, store!(stored)), &steps).await, expected);
    let shared = Arc::new(store!(listed));
    assert_eq!(transcript(|it| listed::maintain(it, shared), &steps).await, expected);
}

#[tokio::test]
async fn aggregated_properties_are_served_as_with_a_maintainer() {
    let steps = [
        ("pump/read", "", None),
        ("pump/write", r#"{"Speed":7}"#, Some(0)),
        ("pump/write", r#"{"Speed":8}"#, Some(0)),
        ("pump/write", r#"{"Speed":101}"#, None),
        ("pump/read", "", None),
    ];
    let expected = transcript(|it| whole::maintain(it, store!(whole)), &steps).await;
    for seen in ["(409", "pump/changed", r#"limit\":100"#, r#"Speed\":7"#] {
        assert!(expected.concat().contains(seen), "no {seen} in {expected:#?}");
    }
    let actual = transcript(|it| whole_stored::maintain(it, store!(whole_stored)), &steps).await;
    assert_eq!(actual, expected);
}

#[tokio::test]
async fn local_changes_and_writes_are_published() {
    let (connection, store) = (InProcess::new().connect("pump"), stored::Store::default());
    let _server = stored::maintain(&connection, store.clone()).publish_changes().await.unwrap();
    let pump = pump::Consumer::new(&connection, "pump").unwrap();
    let never = std::time::Duration::from_hours(1);
    let mut speed = pump.watch_speed().poll_every(never).await.unwrap();
    assert_eq!(speed.recv().await.unwrap().unwrap(), 0);
    store.set(|all| &mut all.speed, 4);
    assert_eq!(speed.recv().await.unwrap().unwrap(), 4);
    pump.write_speed(5).await.unwrap();
    assert_eq!(speed.recv().await.unwrap().unwrap(), 5);
}

#[tokio::test]
async fn an_override_falls_back_on_the_store_and_a_view_needs_no_consumer() {
    #[derive(Default)]
    struct Drive(listed::Store);

    impl listed::Overrides for Drive {
        fn store(&self) -> &listed::Store {
            &self.0
        }

        async fn write_speed(
            &self,
            context: &Context,
            rpm: i32,
        ) -> Result<(), Fault<listed::DriveError>> {
            if rpm < 0 {
                return Err(Fault::bad_request("it does not run backwards"));
            }
            self.0.write_speed(context, rpm.min(100)).await
        }
    }

    let (connection, drive) = (InProcess::new().connect("pump"), Arc::new(Drive::default()));
    let _server = listed::maintain(&connection, Arc::clone(&drive)).await.unwrap();
    let operator = panel::Operator::new(&connection, "pump").unwrap();
    assert_eq!(status(operator.write_speed(-1).await), 400);
    operator.write_speed(500).await.unwrap();
    drive.0.set(|all| &mut all.serial, "p7".to_owned());
    let all = operator.read().await.unwrap();
    assert_eq!((all.speed, &*all.serial), (100, "p7"));
}
