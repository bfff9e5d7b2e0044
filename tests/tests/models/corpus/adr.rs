//! The models of ADR 23, with the topics and payloads of its tables.

use dtdl::{Error, MapPatch};

use crate::wire::Wire;

dtdl::dtdl_interface!("$OUT_DIR/adr-0.json", name = basic);
dtdl::dtdl_interface!(
    "$OUT_DIR/adr-0.json",
    name = aggregated,
    property_topic = "sample/property/{action}"
);
dtdl::dtdl_interface!("$OUT_DIR/adr-1.json", name = with_errors);
dtdl::dtdl_interface!("$OUT_DIR/adr-2.json", name = fragmented);
dtdl::dtdl_interface!("$OUT_DIR/adr-3.json", name = map_result);

#[tokio::test]
async fn the_basic_model() {
    let mut wire = Wire::start().await;
    let store = basic::Store::new(basic::Properties { foo: 33, bar: "hello".into() });
    let _server = basic::maintain(&wire.device, store).await.unwrap();
    let consumer = basic::Consumer::new(&wire.panel).unwrap();

    assert_eq!(consumer.read_foo().await, Ok(33));
    wire.saw("sample/property/Foo/read", "", 200, r#"{"Foo":33}"#).await;
    assert_eq!(consumer.read_bar().await.unwrap(), "hello");
    wire.saw("sample/property/Bar/read", "", 200, r#"{"Bar":"hello"}"#).await;
    consumer.write_bar("bye".into()).await.unwrap();
    wire.saw("sample/property/Bar/write", r#"{"Bar":"bye"}"#, 204, "").await;
}

#[tokio::test]
async fn its_aggregated_variant() {
    let mut wire = Wire::start().await;
    let values = aggregated::Properties { foo: 33, bar: "hello".into() };
    let _server =
        aggregated::maintain(&wire.device, aggregated::Store::new(values.clone())).await.unwrap();
    let consumer = aggregated::Consumer::new(&wire.panel).unwrap();

    assert_eq!(consumer.read().await, Ok(values));
    wire.saw("sample/property/read", "", 200, r#"{"Bar":"hello","Foo":33}"#).await;
    consumer.write(aggregated::Patch { bar: Some("bye".into()) }).await.unwrap();
    wire.saw("sample/property/write", r#"{"Bar":"bye"}"#, 204, "").await;
}

#[tokio::test]
async fn the_model_with_errors() {
    let mut wire = Wire::start().await;
    let error = || with_errors::BarPropertyError { explanation: Some("no".into()) };
    let store = with_errors::Store::default()
        .with_validator(move |_, _| Err(with_errors::WriteErrors { bar: Some(error()) }.into()));
    let _server = with_errors::maintain(&wire.device, store).await.unwrap();
    let consumer = with_errors::Consumer::new(&wire.panel).unwrap();

    assert_eq!(consumer.read_foo().await, Ok(0));
    wire.saw("sample/property/Foo/read", "", 200, r#"{"foo":0}"#).await;
    assert_eq!(consumer.write_bar("bye".into()).await, Err(Error::Modeled(error())));
    wire.saw(
        "sample/property/Bar/write",
        r#"{"bar":"bye"}"#,
        200,
        r#"{"propError":{"explanation":"no"}}"#,
    )
    .await;
}

#[tokio::test]
async fn the_fragmented_model() {
    let mut wire = Wire::start().await;
    let store = fragmented::Store::new(fragmented::Properties {
        baz: [("a".into(), 1), ("b".into(), 2)].into(),
    });
    let _server = fragmented::maintain(&wire.device, store.clone()).await.unwrap();

    let patch = MapPatch::new().remove("b").set("c", 3);
    fragmented::Consumer::new(&wire.panel).unwrap().write_baz(patch).await.unwrap();
    wire.saw("sample/property/Baz/write", r#"{"Baz":{"b":null,"c":3}}"#, 204, "").await;
    assert_eq!(store.get().baz, [("a".into(), 1), ("c".into(), 3)].into());
}

#[tokio::test]
async fn a_map_that_is_not_fragmented_is_written_whole() {
    let mut wire = Wire::start().await;
    let store = map_result::Store::new(map_result::Properties { baz: [("a".into(), 1)].into() });
    let _server = map_result::maintain(&wire.device, store.clone()).await.unwrap();

    map_result::Consumer::new(&wire.panel)
        .unwrap()
        .write_baz([("c".into(), 3)].into())
        .await
        .unwrap();
    wire.saw("sample/property/Baz/write", r#"{"baz":{"c":3}}"#, 200, "{}").await;
    assert_eq!(store.get().baz, [("c".into(), 3)].into());
    assert_eq!(wire.ask("sample/property/Baz/write", r#"{"baz":{"c":null}}"#).await.0, 400);
}
