//! The id is not a DTMI.

dtdl::dtdl_interface!("references/invalid_id.json");

fn main() {}
