//! An option is given twice.

dtdl::dtdl_interface!(
    "kettle.json",
    name = kettle,
    name = boiler,
);

fn main() {}
