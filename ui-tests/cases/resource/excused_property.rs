//! `not_property` names a member that is one.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    resource(properties(size), commands(reset(not_property(size))))
);

fn main() {}
