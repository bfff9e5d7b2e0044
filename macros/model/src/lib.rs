//! Loads and validates DTDL models.
//!
//! A [`Loader`] reads JSON files and gives either a typed [`Model`] or a [`Diagnostic`] for
//! every fault in them. This crate knows DTDL v2, v3 and v4 and their extensions, and nothing of
//! Rust code generation.
//!
//! ```
//! use dtdl_model::{Loader, Style, render_all};
//!
//! let text = r#"{
//!     "@context": "dtmi:dtdl:context;4",
//!     "@id": "dtmi:example:Oven;1",
//!     "@type": "Interface",
//!     "contents": { "@type": "Property", "name": "setpoint", "schema": "dobule" }
//! }"#;
//! let loaded = Loader::new().text("oven.json", text).load();
//! let report = render_all(&loaded.model.unwrap_err(), &loaded.sources, Style::Plain);
//! assert!(report.ends_with(r#"help: did you mean "double"?"#));
//! ```
//!
//! Inside, `load` finds and decodes files, `json` parses them, `read` turns the JSON into a
//! `graph` of elements by the tables in `language`, `check` applies the rules that span elements,
//! and `lower` builds the [`Model`].

mod check;
mod diagnostic;
mod graph;
mod json;
mod language;
mod leniency;
mod load;
mod lower;
mod model;
mod positions;
mod quoted;
mod read;
mod sample;
mod source;

pub use diagnostic::{
    Code, Diagnostic, Label, MAX_SHOWN, Severity, Style, closest, omitted_note, render_all,
};
pub use json::{Json, JsonKind, Member};
pub use language::syntax::is_topic_level;
pub use leniency::{UndefinedExtensions, UnknownMembers};
pub use load::{Loaded, Loader};
pub use model::{
    Array, CoType, Command, Complex, ComplexId, ComplexKind, Component, Content, ContentId,
    ContentKind, Enum, EnumKind, EnumLiteral, EnumValue, Field, Interface, InterfaceId, Localized,
    Map, Meta, Model, Mqtt, Object, Payload, Primitive, Property, Range, Relationship, Schema,
    Telemetry,
};
pub use sample::Sampler;
pub use source::{Location, Skipped, Source, SourceId, Sources, Span, Spanned};
