//! The model is in the retired preview.

dtdl::dtdl_interface!("files/version_1.json");

fn main() {}
