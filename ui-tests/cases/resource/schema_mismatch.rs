//! Members have other schemas than their Properties or identifiers.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    name = a,
    resource(properties(size, base), commands(resize, move))
);
dtdl_interface!(
    "resource/fleet.json",
    name = b,
    resource(identifiers(fleetId), properties(age), commands(survey(not_property(now, before, page)), retire))
);

fn main() {}
