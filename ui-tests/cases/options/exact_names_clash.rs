//! Two names differ in nothing that Rust's case keeps.

dtdl::dtdl_interface!("options/clashes.json", exact_names);

fn main() {}
