//! What Microsoft's generated code sends, where it differs from what we send.

use dtdl::Error;

use crate::wire::Wire;

dtdl::dtdl_interface!("models/pump.json");
dtdl::dtdl_interface!("models/crane.json");

#[tokio::test]
async fn an_error_may_be_keyed_as_the_web_of_things_compiler_does() {
    let mut wire = Wire::start().await;
    let pump = pump::Consumer::new(&wire.panel, "peer").unwrap();
    let refusal = || pump::DriveError { message: None, limit: Some(9) };
    for payload in [r#"{"_error":{"limit":9.0}}"#, r#"{"rpm":1,"fault":null,"_error":{"limit":9}}"#]
    {
        assert_eq!(
            wire.answer(pump.write_speed(10), payload).await,
            Err(Error::Modeled(refusal()))
        );
        assert_eq!(wire.answer(pump.read_speed(), payload).await, Err(Error::Modeled(refusal())));
    }
    assert_eq!(wire.answer(pump.write_speed(1), r#"{"_error":null}"#).await, Ok(()));
    let unreadable = wire.answer(pump.write_speed(1), r#"{"_error":"no"}"#).await;
    assert!(matches!(unreadable, Err(Error::Payload(_))));

    let crane = crane::Invoker::new(&wire.panel, "peer").unwrap();
    let payload = r#"{"_error":{"message":"jammed"}}"#;
    assert_eq!(wire.answer(crane.weigh(1), payload).await.unwrap_err().to_string(), "jammed");
    // A nullable Result would otherwise pass for `None`.
    assert_eq!(wire.answer(crane.locate(1), payload).await.unwrap_err().to_string(), "jammed");
}
