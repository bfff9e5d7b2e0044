//! Fields that cannot depend on a kind.

use dtdl::dtdl_interface;

dtdl_interface!("variants/drink.json", name = a, variants(Order(kind(tea(price)))));
dtdl_interface!(
    "variants/drink.json",
    name = b,
    variants(Order(kind(coffee(shots)), cup(large(shots))))
);
dtdl_interface!("variants/drink.json", name = c, variants(Order(kind(tea(extras), coffee(milk)))));

fn main() {}
