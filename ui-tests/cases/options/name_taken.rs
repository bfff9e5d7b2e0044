//! A new name is already in use.

dtdl::dtdl_interface!(
    "kettle.json",
    rename(level = target, Mode = Consumer),
);

fn main() {}
