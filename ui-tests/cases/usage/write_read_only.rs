//! A read-only Property has no write method.

use dtdl::{Error, dtdl_interface};

dtdl_interface!("kettle.json");

async fn fill(kettle: &kettle::Consumer) -> Result<(), Error> {
    kettle.write_level(1.5).await
}

fn main() {}
