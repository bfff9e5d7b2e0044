//! Numbered Telemetry.

use std::ops::Range;
use std::time::Duration;

use dtdl::protocol::Sender;
use dtdl::{Connection, Payload, Receive, Receiver};
use dtdl_tests::soon;

const PATTERN: &str = "news/{senderId}";

pub(crate) fn receive(connection: &Connection) -> Receive<u32> {
    let decode =
        |_, payload: Payload| Ok(str::from_utf8(payload.bytes()).unwrap().parse().unwrap());
    Receive::new(connection, PATTERN, None, &[], decode).endpoint(&[])
}

pub(crate) fn message(connection: &Connection, number: u32) -> dtdl::Publish {
    let sender = Sender::new(connection, PATTERN, &[]).unwrap();
    sender.send(&[], Ok(Payload::text(number.to_string()))).expiry(Duration::from_mins(5))
}

pub(crate) async fn publish(connection: &Connection, numbers: Range<u32>) {
    for number in numbers {
        message(connection, number).await.unwrap();
    }
}

pub(crate) async fn read(receiver: &mut Receiver<u32>, count: usize) -> Vec<u32> {
    let mut numbers = Vec::new();
    while numbers.len() < count {
        numbers.push(soon(receiver.recv()).await.unwrap().into_value());
    }
    numbers
}

/// Reads until nothing has come for a while.
pub(crate) async fn read_rest(receiver: &mut Receiver<u32>) -> Vec<u32> {
    let mut numbers = Vec::new();
    while let Ok(message) = tokio::time::timeout(Duration::from_millis(300), receiver.recv()).await
    {
        numbers.push(message.unwrap().into_value());
    }
    numbers
}

pub(crate) fn all(numbers: Range<u32>) -> Vec<u32> {
    numbers.collect()
}
