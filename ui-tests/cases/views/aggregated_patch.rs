//! An aggregated view is given a Property that it was not granted.

use dtdl::dtdl_interface;

dtdl_interface!("views/shelf.json", property_topic = "shelf/{action}", view(Clerk(write(label))));

fn patch() -> shelf::ClerkPatch {
    shelf::ClerkPatch { label: None, stock: dtdl::MapPatch::new() }
}

fn main() {}
