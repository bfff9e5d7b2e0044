//! Plain bytes cannot carry a Property or a number.

dtdl::dtdl_interface!("bindings/not_bytes.json");

fn main() {}
