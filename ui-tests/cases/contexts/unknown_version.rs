//! There is no such DTDL.

dtdl::dtdl_interface!("contexts/unknown_version.json");

fn main() {}
