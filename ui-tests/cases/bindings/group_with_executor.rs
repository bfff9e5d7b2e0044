//! A service group contradicts an addressed executor.

dtdl::dtdl_interface!("bindings/group_with_executor.json");

fn main() {}
