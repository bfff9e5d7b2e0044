//! `attributes` names what is not there, or gives no attribute.

dtdl::dtdl_interface!("kettle.json", attributes(Mood(#[must_use]), Mode::Eco(#[doc(hidden)])));
dtdl::dtdl_interface!("kettle.json", name = bare, attributes(Mode(must_use)));

fn main() {}
