//! DTDL v2 allows no Array in a Property.

dtdl::dtdl_interface!("structure/array_in_v2_property.json");

fn main() {}
