//! The file is some other JSON.

dtdl::dtdl_interface!("files/not_dtdl.json");

fn main() {}
