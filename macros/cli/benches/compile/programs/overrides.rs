struct Firmware(device::Store);

impl device::Overrides for Firmware {
    fn store(&self) -> &device::Store {
        &self.0
    }

    async fn write_value1(&self, context: &dtdl::Context, value: i32) -> Result<(), dtdl::Fault> {
        self.0.write_value1(context, value.min(100)).await
    }
}

pub fn serve(connection: &dtdl::Connection) -> dtdl::Serve {
    device::maintain(connection, Firmware(device::Store::default()))
}
