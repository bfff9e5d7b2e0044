//! A comma is missing.

dtdl::dtdl_interface!("files/broken_json.json");

fn main() {}
