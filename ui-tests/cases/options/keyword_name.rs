//! A module cannot be called `self`.

dtdl::dtdl_interface!("gauge.json", name = self);

fn main() {}
