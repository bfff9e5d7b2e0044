//! A token must be a whole level.

dtdl::dtdl_interface!("properties/malformed_topic.json");

fn main() {}
