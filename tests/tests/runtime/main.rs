//! The runtime's promises, on a scripted or an in-process transport.

mod absent_readers;
mod calls;
mod closing;
mod connection;
mod duplicates;
mod floors;
mod requests;
mod resending;
mod serving;
mod support;
mod telemetry;
