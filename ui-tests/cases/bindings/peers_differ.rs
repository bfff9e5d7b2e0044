//! Only an aggregated Component without the option `peers` is a warning.
#![deny(deprecated)]

dtdl::dtdl_interface!("bindings/peers_differ.json");
dtdl::dtdl_interface!("bindings/peers_differ.json", name = ours, peers = dtdl);
dtdl::dtdl_interface!("bindings/peers_differ.json", name = theirs, peers = protocol_compiler);
dtdl::dtdl_interface!("bindings/peers_differ.json", name = apart, property_topic = "{propertyName}");

fn main() {}
