//! Each kind of contents needs its topic.

dtdl::dtdl_interface!("bindings/missing_topics.json");

fn main() {}
