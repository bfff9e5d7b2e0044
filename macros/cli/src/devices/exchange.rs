//! One request and its response, and what to say if that fails.

use dtdl::__private::Client;
use dtdl::transport::ConnectionState;
use dtdl::{Connection, Error};
use dtdl_codegen::wire::{Channel, Operation};
use serde_json::Value;

use super::broker::MAX_PAYLOAD;
use super::names::suggestion;
use super::session::Session;
use super::value::print;
use super::{BrokerArguments, Failure, Target, list};
use crate::Status;
use crate::dynamic::{Answer, Datum};

/// A caller of one device.
pub(super) struct Exchange<'a> {
    pub(super) client: Client,
    connection: Connection,
    target: &'a Target,
}

impl<'a> Exchange<'a> {
    /// Fails if `request` could not be sent, so that no broker is needed to learn that.
    pub(super) fn rehearse(
        target: &Target,
        operation: &'static Operation<'static>,
        request: &Datum,
    ) -> Result<(), Failure> {
        let refuse =
            |problem| Failure::new(Status::Invalid, format!("this cannot be sent: {problem}"));
        if let Some(shape) = operation.request.as_ref().map(|it| &it.shape)
            && !request.json.is_null()
        {
            target.tables.check(shape, &request.json).map_err(|it| refuse(it.to_string()))?;
        }
        let payload = target.tables.operation(operation).request.encode(request.clone());
        match payload.map_err(|error| refuse(error.to_string()))?.bytes().len() {
            ..=MAX_PAYLOAD => Ok(()),
            size => Err(refuse(format!("its {size} bytes are over the limit of {MAX_PAYLOAD}"))),
        }
    }

    pub(super) async fn open(
        session: &Session,
        broker: &BrokerArguments,
        target: &'a Target,
        channel: &'static Channel,
    ) -> Result<Self, Failure> {
        target.address.arguments(channel)?;
        target.address.warn_of_unused_id(channel);
        let connection = session.connect(broker).await?;
        Ok(Self { client: target.client(&connection, channel)?, connection, target })
    }

    /// The value, or the modelled error.
    pub(super) async fn send(
        &self,
        operation: &'static Operation<'static>,
        request: Datum,
    ) -> Result<Result<Answer, Answer>, Failure> {
        let call = self.client.call(self.target.tables.operation(operation), request);
        match call.await.map_err(Error::into_modeled) {
            Ok(value) => Ok(Ok(value)),
            Err(Ok(error)) => Ok(Err(error)),
            Err(Err(error)) => Err(self.explain(error).await),
        }
    }

    /// At a timeout the runtime has told the topic, and what the broker knows of its subscribers.
    pub(super) async fn explain(&self, error: Error) -> Failure {
        if !matches!(error, Error::Timeout(_)) {
            return error.into();
        }
        if let ConnectionState::Reconnecting { .. } = self.connection.state() {
            return Failure::from(error).help("the connection to the broker was lost meanwhile");
        }
        let devices = list::announced(&self.connection, self.target).await.unwrap_or_default();
        let address = &self.target.address;
        let own = devices.iter().filter(|(device, _)| address.admits(device));
        // One that was left offline here says less than one that is online in another namespace.
        let own = own.min_by_key(|(_, status)| **status != dtdl::Status::Online);
        let help = match (own, &address.id) {
            (Some((device, dtdl::Status::Online)), _) if device.namespace != address.namespace => {
                format!(
                    "it is online with --namespace {}",
                    device.namespace.as_deref().unwrap_or_default()
                )
            }
            (Some((_, dtdl::Status::Online)), _) => {
                "the device is online; it may be slow, or have another version of the model"
                    .to_owned()
            }
            (Some(_), _) => "the device is offline".to_owned(),
            (None, Some(id)) if devices.keys().any(|device| device.id.as_ref() == Some(id)) => {
                "a device with this id has other tokens or another namespace; see `dtdl list`"
                    .to_owned()
            }
            (None, Some(id)) if !devices.is_empty() => {
                let ids = devices.keys().filter_map(|device| device.id.as_deref());
                format!("no device {id:?} is announced on this broker; {}", suggestion(id, ids))
            }
            (None, _) => {
                "check that the device runs, and check --id, --token and --namespace".to_owned()
            }
        };
        Failure::from(error).help(help)
    }
}

/// Prints a modelled error, which is the device's result.
pub(super) fn refused(error: &Value) -> Failure {
    match print(error) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => error.into(),
        _ => Failure::new(
            Status::Refused,
            format!("the device refused with the modelled error {error}"),
        ),
    }
}
