//! The base is in no file that the macro was given.

dtdl::dtdl_interface!("references/unresolved.json");

fn main() {}
