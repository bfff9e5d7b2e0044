pub fn serve(connection: &dtdl::Connection) -> dtdl::Serve {
    device::maintain(connection, device::Store::default())
}
