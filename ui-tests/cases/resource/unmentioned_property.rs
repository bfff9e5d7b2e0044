//! No listed Command mentions a listed Property.

use dtdl::dtdl_interface;

dtdl_interface!("resource/fleet.json", resource(properties(size, age), commands(reset)));

fn main() {}
