//! Both places of a duplicate are shown.

dtdl::dtdl_interface!("elements/duplicate_name.json");

fn main() {}
