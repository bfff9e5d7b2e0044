//! Each Field of a PropertyResult has a role of its own.

dtdl::dtdl_interface!("properties/roles_in_a_result.json");

fn main() {}
