//! Co-types of Objects and Fields are on Properties.

dtdl::dtdl_interface!("properties/misplaced.json");

fn main() {}
