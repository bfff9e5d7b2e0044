//! An included path names no file.

dtdl::dtdl_interface!(
    "kettle.json",
    include = ["guage.json"],
);

fn main() {}
