//! A request with a read-only Property has no conversion to a patch.

use dtdl::dtdl_interface;

dtdl_interface!("resource/clock.json", resource);

fn patch() -> clock::Patch {
    clock::Patch::from_set_request(clock::Time { hour: Some(1), drift: None })
}

fn main() {}
