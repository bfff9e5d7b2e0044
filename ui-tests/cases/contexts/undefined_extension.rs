//! An extension is misspelt.

dtdl::dtdl_interface!("contexts/undefined_extension.json");

fn main() {}
