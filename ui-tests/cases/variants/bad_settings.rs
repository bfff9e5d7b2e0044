//! A settings Object has Fields with no place in the variants.

use dtdl::dtdl_interface;

dtdl_interface!("variants/drink.json", name = a, variants(Order(kind(tea(sugar)))));
dtdl_interface!(
    "variants/drink.json",
    name = b,
    variants(Order(kind(tea(milk, sugar), coffee(milk))))
);

fn main() {}
