//! The option `id` names no Interface.

dtdl::dtdl_interface!("selection/several.json", id = "dtmi:ui:Toaster;2");

fn main() {}
