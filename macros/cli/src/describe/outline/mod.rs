//! Everything that is published for an Interface, whatever the style that presents it.

mod acl;
mod envelope;
mod lowering;
mod messages;
mod presence;
mod topics;
mod types;

use dtdl_codegen::wire::{Example, Format, Wire};

pub(super) use self::envelope::Role;
use self::lowering::Types;
pub(super) use self::types::{Definition, Kind, Member, Need, Notes, Rule, Type};

/// The topics of one Interface.
#[derive(Debug)]
pub(super) struct Outline<'m> {
    pub(super) model_id: &'m str,
    pub(super) notes: Notes<'m>,
    pub(super) format: Format,
    pub(super) exchanges: Vec<Exchange<'m>>,
    /// What [`Kind::Named`] refers to.
    pub(super) definitions: Vec<Definition<'m>>,
}

impl<'m> Outline<'m> {
    pub(super) fn new(wire: &'m Wire<'m>) -> Self {
        let mut types = Types::new(wire);
        let mut exchanges = topics::exchanges(wire, &mut types);
        // Only servers announce themselves.
        if wire.operations().next().is_some() {
            exchanges.extend(presence::exchanges(&wire.interface.id));
        }
        Self {
            model_id: &wire.interface.id,
            notes: Notes::of(&wire.interface.meta),
            format: wire.format,
            exchanges,
            definitions: types.finish(),
        }
    }

    pub(super) fn topics(&self) -> impl Iterator<Item = &Topic<'m>> {
        self.exchanges.iter().flat_map(Exchange::topics)
    }

    /// The roles that some topic has.
    pub(super) fn roles(&self) -> impl Iterator<Item = Role> {
        Role::ALL.into_iter().filter(|&role| self.topics().any(|topic| topic.role == role))
    }
}

/// A request with its response, or a message that gets none.
#[derive(Debug)]
pub(super) struct Exchange<'m> {
    /// Unique, and without a hyphen: `read.temperature`.
    pub(super) id: String,
    pub(super) title: String,
    /// What the model says of the element.
    pub(super) notes: Notes<'m>,
    pub(super) topic: Topic<'m>,
    pub(super) reply: Option<Topic<'m>>,
}

impl<'m> Exchange<'m> {
    pub(super) fn topics(&self) -> impl Iterator<Item = &Topic<'m>> {
        [&self.topic].into_iter().chain(&self.reply)
    }
}

/// Where one side publishes.
#[derive(Debug)]
pub(super) struct Topic<'m> {
    pub(super) role: Role,
    /// With the tokens that the model leaves open.
    pub(super) address: String,
    /// What the other side subscribes to.
    pub(super) filter: String,
    /// The messages that it has besides its role's [common one](Role::common_message).
    pub(super) messages: Vec<Message<'m>>,
}

impl Topic<'_> {
    /// The names between braces in the address.
    pub(super) fn tokens(&self) -> impl Iterator<Item = &str> {
        self.address.split('/').filter_map(topics::token)
    }
}

/// What the token called `name` stands for.
pub(super) fn explain_token(name: &str) -> &'static str {
    match name {
        "maintainerId" | "executorId" | "senderId" => "The device's id; by default its client id.",
        "clientId" | "consumerClientId" | "invokerClientId" => "The caller's MQTT client id.",
        "gatewayId" => "The MQTT client id of the device's connection.",
        "page" => "The number of a page of devices.",
        _ => "A value that the application chooses.",
    }
}

/// One of the things that a topic carries.
#[derive(Debug)]
pub(super) struct Message<'m> {
    /// One word, unique within its exchange.
    pub(super) name: &'static str,
    /// The values that its `__stat` may have, if it has one.
    pub(super) statuses: &'static [u16],
    /// The headers that it may have besides those of its role.
    pub(super) headers: Vec<ModeledHeader<'m>>,
    pub(super) payload: Payload<'m>,
    pub(super) example: Option<Example>,
}

impl<'m> Message<'m> {
    fn new(name: &'static str, payload: Payload<'m>, example: Option<Example>) -> Self {
        Self { name, statuses: &[], headers: Vec::new(), payload, example }
    }
}

/// A Field that travels as a user property.
#[derive(Debug)]
pub(super) struct ModeledHeader<'m> {
    pub(super) name: &'static str,
    pub(super) ty: Type<'m>,
    /// Whether it is JSON, or else an `enumValue` as plain text.
    pub(super) is_json: bool,
}

#[derive(Debug)]
pub(super) enum Payload<'m> {
    /// Zero bytes.
    Empty,
    /// The application's bytes.
    Opaque,
    Json(Type<'m>),
    Avro(Type<'m>),
}

/// Who publishes or subscribes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// The Maintainer, Executor and Sender.
    Device,
    /// The Consumer, Invoker and Receiver.
    Client,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Device, Self::Client];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Device => "device",
            Self::Client => "client",
        }
    }

    pub(super) fn peer(self) -> Self {
        match self {
            Self::Device => Self::Client,
            Self::Client => Self::Device,
        }
    }
}
