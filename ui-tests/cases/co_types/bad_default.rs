//! The error is on the part of the default that does not conform.

dtdl::dtdl_interface!("co_types/bad_default.json");

fn main() {}
