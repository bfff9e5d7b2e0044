//! Names that the model does not have.

use dtdl::dtdl_interface;

dtdl_interface!(
    "resource/fleet.json",
    resource(identifiers(shipId), properties(size, sice), exempt(Token), commands(reset(not_property(dryRun)), resett))
);

fn main() {}
