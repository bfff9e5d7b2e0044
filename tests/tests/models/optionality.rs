//! Requests that the caller may leave out.

use dtdl::{Context, DateTime, Fault};

use crate::wire::{Wire, text};

dtdl::dtdl_interface!("models/plotter.json", command_topic = "{commandName}");
dtdl::dtdl_interface!("models/plotter-v2.json", name = old, command_topic = "feed");

struct Plotter;

// The defaults leave no trace on this side.
impl plotter::Executor for Plotter {
    async fn feed(&self, _: &Context, _: i32) -> Result<(), Fault> {
        Ok(())
    }

    async fn wake(&self, _: &Context, _: DateTime) -> Result<(), Fault> {
        Ok(())
    }

    async fn draw(&self, _: &Context, _: plotter::Stroke) -> Result<(), Fault> {
        Ok(())
    }
}

#[tokio::test]
async fn the_invoker_sends_the_default_in_place_of_none() {
    let mut wire = Wire::start().await;
    let _server = plotter::execute(&wire.device, Plotter).await.unwrap();
    let plotter = plotter::Invoker::new(&wire.panel).unwrap();
    for (call, request) in [
        (plotter.feed(None), r#"{"sheets":1}"#),
        (plotter.feed(5), r#"{"sheets":5}"#),
        (plotter.feed(Some(0)), r#"{"sheets":0}"#),
        (plotter.wake(None), r#"{"at":"2031-04-09T07:05:00Z"}"#),
        (
            plotter.draw(None),
            r#"{"stroke":{"pen":"R","points":[1.0,2.5],"style":{"dashes":{"on":2}}}}"#,
        ),
        (old::Invoker::new(&wire.panel).unwrap().feed(None), r#"{"sheets":3}"#),
    ] {
        call.await.unwrap();
        assert_eq!(text(&wire.exchange().await.0), request);
    }
    assert_eq!(wire.ask("feed", "{}").await.0, 400);
}
