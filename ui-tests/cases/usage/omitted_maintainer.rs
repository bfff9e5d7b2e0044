//! Without a `Maintainer`, `maintain` is given what is neither a `Store` nor an `Overrides`.

dtdl::dtdl_interface!("kettle.json", omit(Maintainer));

fn serve<T>(connection: &dtdl::Connection, firmware: T) -> dtdl::Serve {
    kettle::maintain(connection, firmware)
}

fn main() {}
