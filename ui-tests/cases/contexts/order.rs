//! An extension comes before the language.

dtdl::dtdl_interface!("contexts/order.json");

fn main() {}
