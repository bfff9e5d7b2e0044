//! Models in use, from the macro to the bytes on a real broker.

mod aggregated;
mod avro;
mod commands;
mod components;
mod concurrency;
mod corpus;
mod names;
mod optionality;
mod options;
mod separate;
mod store;
mod telemetry;
mod topics;
mod values;
mod wire;
