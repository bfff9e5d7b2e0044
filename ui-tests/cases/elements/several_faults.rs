//! Independent faults all show in one build.

dtdl::dtdl_interface!("elements/several_faults.json");

fn main() {}
