//! `omit` names what is misspelt, repeated, absent or needed.

dtdl::dtdl_interface!("kettle.json", name = misspelt, omit(Maintaner, Properties));
dtdl::dtdl_interface!("kettle.json", name = repeated, omit(Sender, Sender));
dtdl::dtdl_interface!("gauge.json", name = absent, omit(Invoker));
dtdl::dtdl_interface!("kettle.json", name = needed, omit(Store), overrides(level));

fn main() {}
