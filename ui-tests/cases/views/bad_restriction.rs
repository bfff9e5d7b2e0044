//! Restrictions on what cannot have them.

use dtdl::dtdl_interface;

dtdl_interface!(
    "views/shelf.json",
    name = a,
    restrict(label(delete = false), prices(delete = false), stok(delete = false))
);
dtdl_interface!(
    "views/shelf.json",
    name = b,
    restrict(stock(insert = false, update = false, delete = false))
);

fn main() {}
