//! The first argument is not a path.

dtdl::dtdl_interface!();
dtdl::dtdl_interface!(name = kettle);

fn main() {}
