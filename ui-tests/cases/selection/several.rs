//! Either Interface could be meant.

dtdl::dtdl_interface!("selection/several.json");

fn main() {}
