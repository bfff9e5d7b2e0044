//! Kinds that are missing, no Enum, or dependent themselves.

use dtdl::dtdl_interface;

dtdl_interface!("variants/drink.json", name = a, variants(Order));
dtdl_interface!("variants/drink.json", name = b, variants(Order(shots(one))));
dtdl_interface!("variants/drink.json", name = c, variants(Order(kind(tea(cup)), cup)));

fn main() {}
