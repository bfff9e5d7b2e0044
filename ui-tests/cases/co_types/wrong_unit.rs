//! The unit measures something else.

dtdl::dtdl_interface!("co_types/wrong_unit.json");

fn main() {}
