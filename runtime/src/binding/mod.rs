//! What generated code and the `dtdl` command are made of. They reach this as `dtdl::__private`,
//! which is not public API: the crates pin each other's exact versions.

#![allow(
    clippy::missing_errors_doc,
    clippy::must_use_candidate,
    reason = "only generated code calls these"
)]

mod body;
mod channel;
mod choices;
mod convert;
mod deferred;
pub mod enumeration;
mod envelope;
mod gather;
mod headers;
mod key;
mod limited;
mod maintainer;
mod members;
mod message;
mod operation;
mod payload_format;
pub mod record;
mod reply;
mod routes;
mod rpc;
mod seed;
mod serde_impls;
mod telemetry;
pub mod variants;

pub use dtdl_macros::interface;
pub use serde;

pub use self::body::{Bare, Body, Custom, Empty, Keyed, Nullable, Raw};
pub use self::channel::Channel;
pub use self::choices::choices;
pub use self::convert::{map_entries, map_items, set_all};
pub use self::envelope::Name;
pub use self::gather::{Gather, Gathered, Part};
pub use self::headers::{CodedError, CodedValue, ErrorHeaders, HeaderFields, NO_INFO};
pub use self::limited::{Limit, Limited, Precision};
pub use self::maintainer::{assign, merge, no_error, read, read_all, write, write_patch};
pub use self::message::{display_each, display_message};
pub use self::operation::{Action, Operation};
pub use self::payload_format::Format;
pub use self::record::Member::{Group, Slot};
pub use self::record::Shape;
pub use self::reply::{NullableOutcome, Outcome, Plain, ReplyBody, Verdict};
pub use self::routes::{Handler, Routes, serve};
pub use self::rpc::Client;
pub use self::seed::OrNull;
pub use self::telemetry::{Publisher, Signal, Source, receive};
pub use self::variants::{OpenKind, Unknowns, Variants, refuse_leftovers, require};
#[cfg(feature = "avro")]
pub use crate::format::Avro;
pub use crate::format::{Codec, Json};
pub use crate::reflect::build::{Description, annotation, annotations};
pub use crate::store::stored::Stored;
pub use crate::store::table::{Changed, Property, Table};
pub use crate::{
    __enumeration as enumeration, __newtype as newtype, __record as record, __variants as variants,
};
