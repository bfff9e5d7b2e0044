//! The value is not of the Property's schema.

use dtdl::{Error, dtdl_interface};

dtdl_interface!("kettle.json");

async fn heat(kettle: &kettle::Consumer) -> Result<(), Error> {
    kettle.write_target(99.5).await?;
    kettle.write_mode("eco").await
}

fn main() {}
