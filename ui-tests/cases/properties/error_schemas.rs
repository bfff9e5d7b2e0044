//! An error is an Error Object, whose one message is a string.

dtdl::dtdl_interface!("properties/error_schemas.json");

fn main() {}
