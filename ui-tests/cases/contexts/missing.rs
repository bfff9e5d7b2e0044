//! The model does not say which DTDL it is in.

dtdl::dtdl_interface!("contexts/missing.json");

fn main() {}
