//! A kind is given a Field of another.

use dtdl::dtdl_interface;

dtdl_interface!("variants/drink.json", variants(Order(kind(tea(leaves), coffee(shots)))));

fn order() -> drink::OrderKind {
    drink::OrderKind::Tea { leaves: None, shots: Some(2) }
}

fn main() {}
