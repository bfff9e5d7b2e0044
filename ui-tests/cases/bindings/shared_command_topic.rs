//! Two Commands would share a topic.

dtdl::dtdl_interface!("bindings/shared_command_topic.json");

fn main() {}
