//! Only the first faults are shown.

dtdl::dtdl_interface!("elements/too_many_faults.json");

fn main() {}
