//! The examples of the Optionality extension have an empty context.

dtdl::dtdl_interface!("co_types/empty_context.json");

fn main() {}
