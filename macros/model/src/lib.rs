//! Loads and validates DTDL models.
//!
//! A [`Loader`] reads JSON files and gives either a typed [`Model`] or a [`Diagnostic`] for
//! every fault in them. This crate knows DTDL v2, v3 and v4 and their extensions, and nothing of
//! Rust code generation.

mod check;
mod diagnostic;
mod graph;
mod json;
mod language;
mod load;
mod lower;
mod model;
mod read;
mod source;

pub use diagnostic::{
    Code, Diagnostic, Label, MAX_SHOWN, Style, closest, omitted_note, render_all,
};
pub use json::{Json, JsonKind, Member};
pub use load::{Loaded, Loader, UndefinedExtensions};
pub use model::{
    Array, CoType, Command, Complex, ComplexId, ComplexKind, Component, Content, ContentId,
    ContentKind, Enum, EnumKind, EnumLiteral, EnumValue, Field, Interface, InterfaceId, Localized,
    Map, Meta, Model, Mqtt, Object, Payload, Primitive, Property, Relationship, Schema, Telemetry,
};
pub use source::{Location, Source, SourceId, Sources, Span, Spanned};
