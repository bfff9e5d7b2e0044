//! What editors allow in JSON and the standard does not.

dtdl::dtdl_interface!("files/lenient_json.json");

fn main() {}
