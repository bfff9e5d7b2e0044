//! Options that are written wrongly.

use dtdl::dtdl_interface;

dtdl_interface!("gauge.json", name = a, id = 7, rename(level), derive = "Ord", reflect, reflect);
dtdl_interface!("gauge.json", name = b, include = "guage.json");
dtdl_interface!("gauge.json", name = c, id = "dtmi:ui:Toaster;2");

fn main() {}
