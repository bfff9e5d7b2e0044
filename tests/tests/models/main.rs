//! Models in use, from the macro to the bytes on a real broker.

mod aggregated;
mod attributes;
mod avro;
mod commands;
mod components;
mod concurrency;
mod corpus;
mod large_enums;
mod limits;
mod names;
mod omit;
mod optionality;
mod options;
mod overrides;
mod peers;
mod reflect;
mod resource;
mod restrict;
mod separate;
mod store;
mod telemetry;
mod topics;
mod values;
mod variants;
mod views;
mod wire;
