//! A co-type is used without its extension.

dtdl::dtdl_interface!("contexts/missing_extension.json");

fn main() {}
