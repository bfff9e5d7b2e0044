//! Options that would do nothing, or leave out what is needed.

use dtdl::dtdl_interface;

dtdl_interface!("views/shelf.json", name = a, restrict(stock));
dtdl_interface!("variants/drink.json", open_enums());
dtdl_interface!("resource/fleet.json", resource(properties(), commands(reset)));

fn main() {}
