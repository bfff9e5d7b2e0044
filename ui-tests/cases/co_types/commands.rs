//! Co-types of Commands that lack what they need.

dtdl::dtdl_interface!("co_types/commands.json");

fn main() {}
