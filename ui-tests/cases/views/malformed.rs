//! Views without grants, with unusable names, or with two methods of one name.

use dtdl::dtdl_interface;

dtdl_interface!(
    "views/shelf.json",
    name = a,
    view(Idle, clerk(read), Consumer(read), Both(read, invoke))
);
dtdl_interface!("views/shelf.json", name = b, view(Clerk(reed)));

fn main() {}
