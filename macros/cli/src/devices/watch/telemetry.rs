//! Follows Telemetry.

use dtdl::Receive;
use dtdl_codegen::wire::Telemetry;
use tokio::task::JoinSet;

use super::Follower;
use super::event::{Arrival, News, Seen};
use crate::devices::{Address, Failure};

/// Joins no service group, since that would take messages from its members.
pub(super) async fn follow(
    follower: Follower,
    Telemetry { channel, signals }: &'static Telemetry<'static>,
    tasks: &mut JoinSet<()>,
) -> Result<(), Failure> {
    let (tables, wire) = (follower.target.tables, follower.target.wire());
    let signals: Vec<_> = signals.iter().filter(|it| follower.wants(it.element)).collect();
    let bodies: Vec<_> =
        signals.iter().map(|&signal| (signal, tables.signal(signal).body)).collect();
    let decode = move |index: usize, payload| {
        let (signal, body) = bodies[index];
        body.decode(&payload).map(|datum| (signal, datum))
    };
    let model = [("modelId", &*wire.interface.id)];
    let receive =
        Receive::new(&follower.connection, &channel.pattern, tables.content_type(), &model, decode);
    let receive = signals.iter().fold(receive, |receive, signal| {
        receive
            .endpoint(signal.element.map(|_| (channel.kind.name_token, &*signal.name)).as_slice())
    });
    let mut receiver = follower.target.address.narrow(receive, channel).await?;

    tasks.spawn(async move {
        let wanted = &follower.target.address;
        while let Some(message) = receiver.recv().await {
            // Where the topic does not tell the sender, its client id does.
            let id = message.token("senderId").or(message.sender_id());
            if wanted.id.as_ref().is_some_and(|wanted| Some(&**wanted) != id) {
                continue;
            }
            let device = Address::new(id, message.tokens(), wanted.namespace.as_deref());
            let (signal, datum) = message.into_value();
            let (elements, shape) = (&wire.contents.telemetries, Some(&signal.shape));
            let arrival = Arrival { elements, element: signal.element, shape, datum };
            follower.tell(&device, arrival, News::Message, &mut Seen::default()).await;
        }
    });
    Ok(())
}
