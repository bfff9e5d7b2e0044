//! The reference is close to an id.

dtdl::dtdl_interface!("references/misspelt.json");

fn main() {}
