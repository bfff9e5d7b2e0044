//! What runs in the background is not kept.

#![deny(unused_must_use)]

dtdl::dtdl_interface!("kettle.json");

async fn run(connection: &dtdl::Connection, kettle: &kettle::Consumer) -> Result<(), dtdl::Error> {
    connection.cover("kettles/#").await?;
    kettle::maintain(connection, kettle::Store::default()).await?;
    kettle::receive(connection).await?;
    kettle.watch_level().await?;
    dtdl::discover(connection, kettle::MODEL_ID).await?;
    Ok(())
}

fn main() {}
