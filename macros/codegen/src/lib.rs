//! Turns a DTDL model into Rust bindings.
