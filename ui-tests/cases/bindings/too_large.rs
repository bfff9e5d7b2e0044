//! Components multiply into more contents than can be compiled.

dtdl::dtdl_interface!("bindings/too_large.json");

fn main() {}
