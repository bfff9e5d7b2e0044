//! Reads and writes would share a topic.

dtdl::dtdl_interface!("properties/no_action.json");

fn main() {}
