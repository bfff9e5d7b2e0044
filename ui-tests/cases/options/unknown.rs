//! One option is misspelt and one does not exist.

dtdl::dtdl_interface!(
    "kettle.json",
    includes = ["gauge.json"],
    asynchronous,
);

fn main() {}
