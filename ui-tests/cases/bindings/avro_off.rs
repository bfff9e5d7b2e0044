//! The format needs a feature that is off.

dtdl::dtdl_interface!("bindings/avro_off.json");

fn main() {}
