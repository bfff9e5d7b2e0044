//! The format is misspelt.

dtdl::dtdl_interface!("bindings/unknown_format.json");

fn main() {}
