//! An identifier is also a Property.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    resource(identifiers(size), properties(size), commands(reset))
);

fn main() {}
