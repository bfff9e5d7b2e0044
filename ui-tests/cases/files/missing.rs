//! The path names no file.

dtdl::dtdl_interface!("ketle.json");

fn main() {}
