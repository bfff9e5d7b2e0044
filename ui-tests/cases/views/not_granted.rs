//! A view is used for more than it was granted, and widened.

use dtdl::dtdl_interface;

dtdl_interface!("views/shelf.json", view(Dashboard(read(weight)), Clerk(write(label))));

fn misuse(dashboard: shelf::Dashboard) {
    let _ = dashboard.read_label();
    let _ = dashboard.write_label(String::new());
    let _ = dashboard.tare();
    let _: shelf::Consumer = dashboard.into();
}

fn main() {}
