//! Nested Properties on no Object, twice, beside a member, and with an exception.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    name = a,
    resource(identifiers(fleetId), properties(size), commands(reset, survey(nested_properties(page), not_property(now, before))))
);
dtdl_interface!(
    "resource/fleet.json",
    name = b,
    resource(identifiers(fleetId), properties(size), commands(reset, survey(nested_properties(before, now), not_property(page))))
);
dtdl_interface!(
    "resource/fleet.json",
    name = c,
    resource(identifiers(fleetId), properties(size), commands(reset, survey(nested_properties(before), not_property(now))))
);
dtdl_interface!(
    "resource/fleet.json",
    name = d,
    resource(identifiers(fleetId), properties(size), commands(reset, survey(nested_properties(now), not_property(before, page, note))))
);

fn main() {}
