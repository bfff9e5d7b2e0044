//! A program that uses little of one generated module, and nothing of another.

use dtdl::transport::InProcess;

dtdl::dtdl_interface!("models/lamp.json", include = ["models/parts"]);
dtdl::dtdl_interface!("models/awkward.json");

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let broker = InProcess::new();
    let (device, panel) = (broker.connect("lamp-1"), broker.connect("panel"));

    let store = lamp::Store::new(lamp::Properties::default());
    let server = lamp::maintain(&device, store.clone()).await?;
    lamp::Consumer::new(&panel, "lamp-1")?
        .write_level(40)
        .await?;
    println!("{} {:?}", lamp::MODEL_ID, store.get());
    server.shutdown().await?;
    Ok(())
}
