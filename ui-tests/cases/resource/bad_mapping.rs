//! `property(..)` names no Property, or one that another member has.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    name = a,
    resource(properties(size), commands(grow(property(count = sise))))
);
dtdl_interface!(
    "resource/fleet.json",
    name = b,
    resource(properties(size), commands(grow(property(count = size))))
);

fn main() {}
