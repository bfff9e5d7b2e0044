//! What becomes of a receiver's messages while it is away and another on their topic is not.

use dtdl::protocol::Sender;
use dtdl::transport::InProcess;
use dtdl::{Connection, Payload, Receive, Receiver};

use crate::support::seconds;

fn receive(connection: &Connection, pattern: &str) -> Receive<Payload> {
    Receive::new(connection, pattern, None, &[], |_, payload| Ok(payload)).endpoint(&[])
}

async fn count(receiver: &mut Receiver<Payload>) -> usize {
    let mut count = 0;
    while let Ok(Some(_)) = tokio::time::timeout(seconds(1), receiver.recv()).await {
        count += 1;
    }
    count
}

#[tokio::test(start_paused = true)]
async fn a_merged_copy_is_kept_for_the_receiver_that_is_away() {
    let broker = InProcess::new();
    let logger = broker.connect("logger");
    let mut all = receive(&logger, "{senderId}/heat").await.unwrap();
    let narrow = receive(&logger, "oven/heat").await.unwrap();
    let crash = tokio::spawn(async move {
        let _held = narrow;
        panic!("the consumer fails");
    });
    crash.await.unwrap_err();

    let sender = Sender::new(&broker.connect("oven"), "oven/heat", &[]).unwrap();
    sender.send(&[], Ok(Payload::text("180"))).await.unwrap();
    assert_eq!(count(&mut all).await, 1);
    let mut narrow = receive(&logger, "oven/heat").await.unwrap();
    assert_eq!((count(&mut narrow).await, count(&mut all).await), (1, 0));
}
