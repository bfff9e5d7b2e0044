//! A new name is one that a keyword has been given.

dtdl::dtdl_interface!("options/escaped_name.json", rename(other = self_));

fn main() {}
