//! A call does nothing until it is awaited.

#![deny(unused_must_use)]

dtdl::dtdl_interface!("kettle.json");

fn boil(kettle: &kettle::Invoker) {
    kettle.boil();
}

fn main() {}
