//! Interfaces and their contents.

use crate::{ComplexId, ContentId, InterfaceId, Json, Meta, Schema, Spanned};

/// An Interface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The `@id`. Its span is in [`Meta::id`].
    pub id: String,
    /// Documentation and extension data.
    pub meta: Meta,
    /// The DTDL version it is written in: 2, 3 or 4.
    pub dtdl_version: u8,
    /// Whether it is written in a root file, rather than found through a reference.
    pub is_root: bool,
    /// The Interfaces it extends directly.
    pub extends: Vec<Spanned<InterfaceId>>,
    /// The schemas listed under `schemas`.
    pub schemas: Vec<ComplexId>,
    /// Its own contents. [`Model::all_contents`](crate::Model::all_contents) adds inherited ones.
    pub contents: Vec<ContentId>,
    /// Its settings if it is itself co-typed Mqtt.
    pub mqtt: Option<Mqtt>,
}

/// The members of an Interface co-typed Mqtt.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mqtt {
    /// The extension's version, 1 to 4, and where the co-type is written.
    pub version: Spanned<u8>,
    /// `payloadFormat`.
    pub payload_format: Option<Spanned<String>>,
    /// `propertyTopic`.
    pub property_topic: Option<Spanned<String>>,
    /// `commandTopic`.
    pub command_topic: Option<Spanned<String>>,
    /// `telemetryTopic`.
    pub telemetry_topic: Option<Spanned<String>>,
    /// `cmdServiceGroupId`.
    pub command_group: Option<Spanned<String>>,
    /// `telemServiceGroupId`.
    pub telemetry_group: Option<Spanned<String>>,
}

/// One of an Interface's `contents`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Content {
    /// The name, documentation and extension data.
    pub meta: Meta,
    /// What it is.
    pub kind: ContentKind,
}

/// The five kinds of [`Content`].
#[derive(Clone, Debug)]
pub enum ContentKind {
    /// State that can be read, and perhaps written.
    Property(Property),
    /// Data that is sent as it arises.
    Telemetry(Telemetry),
    /// An operation.
    Command(Command),
    /// Another Interface, included under a name.
    Component(Component),
    /// A link to other twins.
    Relationship(Relationship),
}

/// A Property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    /// The type of its value.
    pub schema: Spanned<Schema>,
    /// Whether others may write it.
    pub writable: bool,
}

/// A Telemetry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Telemetry {
    /// The type of its value.
    pub schema: Spanned<Schema>,
}

/// A Command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command {
    /// Its input.
    pub request: Option<Box<Payload>>,
    /// Its output.
    pub response: Option<Box<Payload>>,
    /// The ISO 8601 `ttl` of a Command co-typed Cacheable.
    pub ttl: Option<Spanned<String>>,
}

/// A Command's request or response.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Payload {
    /// The name, documentation and extension data.
    pub meta: Meta,
    /// The type of its value.
    pub schema: Spanned<Schema>,
    /// Whether the value may be null.
    pub nullable: bool,
    /// The `defaultValue` of a payload co-typed Optional. It conforms to `schema`.
    pub default: Option<Json>,
}

/// A Component.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The Interface it includes.
    pub interface: Spanned<InterfaceId>,
}

/// A Relationship.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relationship {
    /// The id of the Interface it points to, which need not be in the model.
    pub target: Option<Spanned<String>>,
    /// `minMultiplicity`.
    pub min_multiplicity: Option<u32>,
    /// `maxMultiplicity`.
    pub max_multiplicity: Option<u32>,
    /// Whether others may write it.
    pub writable: bool,
    /// The Properties of the link itself.
    pub properties: Vec<ContentId>,
}
