//! Nor does code that uses a module with a faulty option.

dtdl::dtdl_interface!("gauge.json", name = kettle, nonsense);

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
