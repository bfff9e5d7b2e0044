//! The Azure IoT Operations SDK, used as its generated code uses it.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use azure_iot_operations_protocol::rpc_command::{Executor, Invoker, executor, invoker};
use azure_iot_operations_protocol::telemetry::{Receiver, Sender, receiver, sender};

use super::payload::{NUMBER, Property, Reading};
use super::{Action, Arrivals, DEVICE, PANEL};
use crate::load::{Pair, Refused};
use crate::sdk::{Application, Json};

struct PropertyPair<P: Property> {
    invoker: Invoker<Json<P>, Json<P>>,
    action: Action,
}

/// Every token is bound at construction, which is the SDK's cheapest way.
pub(super) async fn property<P: Property>(broker: SocketAddr, action: Action) -> impl Pair {
    let pattern = "meters/{maintainerId}/{propertyName}/{action}";
    let tokens = HashMap::from([
        ("maintainerId".to_owned(), DEVICE.to_owned()),
        ("propertyName".to_owned(), P::NAME.to_owned()),
        ("action".to_owned(), action.to_string()),
    ]);

    let device = Application::connect(broker, DEVICE).await;
    let options = executor::OptionsBuilder::default()
        .command_name(P::NAME)
        .request_topic_pattern(pattern)
        .topic_token_map(tokens.clone())
        .build();
    let executor = Executor::new(device.context.clone(), device.client.clone(), options.unwrap());
    device.listen(serve::<P>(executor.unwrap(), action)).await;

    let panel = Application::connect(broker, PANEL).await;
    let options = invoker::OptionsBuilder::default()
        .command_name(P::NAME)
        .request_topic_pattern(pattern)
        .topic_token_map(tokens)
        .build();
    let invoker = Invoker::new(panel.context, panel.client, options.unwrap()).unwrap();
    PropertyPair::<P> { invoker, action }
}

async fn serve<P: Property>(mut executor: Executor<Json<P>, Json<P>>, action: Action) {
    while let Some(Ok(request)) = executor.recv().await {
        let mut response = executor::ResponseBuilder::default();
        response.payload(Json(action.respond(request.payload.0.as_ref()))).unwrap();
        // Completing waits for the broker, which would hold up the next request.
        tokio::spawn(request.complete(response.build().unwrap()));
    }
}

impl<P: Property> Pair for PropertyPair<P> {
    async fn call(&self, _: usize) -> Result<(), Refused> {
        let mut request = invoker::RequestBuilder::default();
        request.payload(Json(self.action.request())).unwrap().timeout(Duration::from_secs(10));
        let response = self.invoker.invoke(request.build().unwrap()).await.unwrap();
        self.action.check(response.payload.0.as_ref());
        Ok(())
    }
}

struct TelemetryPair {
    sender: Sender<Json<Reading>>,
    arrivals: Arc<Arrivals>,
}

pub(super) async fn telemetry(broker: SocketAddr) -> impl Pair {
    let pattern = "meters/{senderId}/reading";

    let panel = Application::connect(broker, PANEL).await;
    let options = receiver::OptionsBuilder::default().topic_pattern(pattern).build();
    let mut receiver: Receiver<Json<Reading>> =
        Receiver::new(panel.context.clone(), panel.client.clone(), options.unwrap()).unwrap();
    let arrivals = Arc::new(Arrivals::new());
    let counter = Arc::clone(&arrivals);
    let receiving = async move {
        while let Some(Ok((message, _))) = receiver.recv().await {
            counter.add(message.payload.0.unwrap().reading);
        }
    };
    panel.listen(receiving).await;

    let device = Application::connect(broker, DEVICE).await;
    let options = sender::OptionsBuilder::default()
        .topic_pattern(pattern)
        .topic_token_map([("senderId".to_owned(), DEVICE.to_owned())])
        .build();
    let sender = Sender::new(device.context, device.client, options.unwrap()).unwrap();
    TelemetryPair { sender, arrivals }
}

impl Pair for TelemetryPair {
    async fn call(&self, _: usize) -> Result<(), Refused> {
        let mut message = sender::MessageBuilder::default();
        message.payload(Json(Some(Reading { reading: NUMBER }))).unwrap();
        self.sender.send(message.build().unwrap()).await.unwrap();
        self.arrivals.take().await;
        Ok(())
    }
}
