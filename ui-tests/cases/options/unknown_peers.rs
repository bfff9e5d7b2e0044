//! `peers` has two values.

dtdl::dtdl_interface!("kettle.json", peers = microsoft);

fn main() {}
