//! One token is misspelt, and one is for Commands.

dtdl::dtdl_interface!("properties/unknown_tokens.json");

fn main() {}
