//! Names that the model does not have.

use dtdl::dtdl_interface;

dtdl_interface!(
    "variants/drink.json",
    name = a,
    variants(Oder(kind), Order(knd, kind(cocoa, tea(leafs))))
);
dtdl_interface!("variants/drink.json", name = b, open_enums(Order));
dtdl_interface!("gauge.json", name = c, open_enums);

fn main() {}
