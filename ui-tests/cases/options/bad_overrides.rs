//! `overrides` names what is not a Property.

dtdl::dtdl_interface!("kettle.json", overrides(levle, boil, mode, mode));

fn main() {}
