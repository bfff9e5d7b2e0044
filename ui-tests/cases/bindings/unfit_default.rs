//! A default that a call cannot send as it is written is a warning.
#![deny(deprecated)]

dtdl::dtdl_interface!("bindings/unfit_default.json", variants(Schedule(repeat(often(pause)))));

fn main() {}
