//! A member is neither a Property, an identifier nor exempt.

use dtdl::dtdl_interface;

dtdl_interface!("resource/fleet.json", resource(properties(idList), commands(enrol)));

fn main() {}
