//! Properties came with version 4 of the Mqtt extension.

dtdl::dtdl_interface!("properties/older_extension.json");

fn main() {}
