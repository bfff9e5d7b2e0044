//! The file has nothing in it.

dtdl::dtdl_interface!("files/empty.json");

fn main() {}
