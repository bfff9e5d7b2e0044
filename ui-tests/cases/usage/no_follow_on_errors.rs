//! Code that uses a faulty model adds no errors of its own.

dtdl::dtdl_interface!("usage/faulty.json");

use kettle::Consumer;

struct Firmware;

impl kettle::Maintainer for Firmware {
    async fn read_level(&self, _: &dtdl::Context) -> Result<f64, dtdl::Fault> {
        Ok(1.5)
    }
}

async fn run(connection: &dtdl::Connection) -> Result<f64, Box<dyn std::error::Error>> {
    kettle::maintain(connection, Firmware).await?;
    Ok(Consumer::new(connection, "kettle-7")?.read_level().await?)
}

fn main() {}
