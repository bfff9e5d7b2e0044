//! One Field is both the value and the error.

dtdl::dtdl_interface!("properties/value_is_error.json");

fn main() {}
