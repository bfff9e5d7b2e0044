//! Avro cannot carry an unknown value.

use dtdl::dtdl_interface;

dtdl_interface!("variants/drink.json", payload_format = "Avro/1.11.0", open_enums(Kind));

fn main() {}
