//! The format exists, but not here.

dtdl::dtdl_interface!("bindings/unsupported_format.json");

fn main() {}
