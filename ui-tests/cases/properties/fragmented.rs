//! Fragmented needs a Map, on a Property or a PropertyValue Field.

dtdl::dtdl_interface!("properties/fragmented.json");

fn main() {}
