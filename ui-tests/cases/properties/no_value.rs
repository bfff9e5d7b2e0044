//! A PropertyResult has nothing to read.

dtdl::dtdl_interface!("properties/no_value.json");

fn main() {}
