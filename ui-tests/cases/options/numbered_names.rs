//! Clashes are settled by numbers, unless the options settle them.

#![deny(warnings)]

dtdl::dtdl_interface!("options/clashes.json");
dtdl::dtdl_interface!("options/clashes.json", name = quiet, exact_names, rename(maxRate = limit));

fn main() {}
