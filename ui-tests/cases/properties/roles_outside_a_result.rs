//! Each role needs an Object with the matching co-type.

dtdl::dtdl_interface!("properties/roles_outside_a_result.json");

fn main() {}
