//! A topic token is left unbound.

use dtdl::{Connection, dtdl_interface};

dtdl_interface!("kettle.json");

fn connect(connection: &Connection) {
    let _ = kettle::Consumer::new(connection, "kettle-7");
}

fn main() {}
