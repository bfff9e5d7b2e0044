//! The runtime's promises, on a scripted or an in-process transport.

mod calls;
mod connection;
mod duplicates;
mod requests;
mod serving;
mod support;
mod telemetry;
