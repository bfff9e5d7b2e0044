//! An Interface extends itself.

dtdl::dtdl_interface!("structure/cycle.json");

fn main() {}
