//! A program that uses little of one generated module, and nothing of the others.

use dtdl::transport::InProcess;

dtdl::dtdl_interface!("models/lamp.json", include = ["models/parts"]);
#[expect(deprecated, reason = "some of its names are numbered")]
mod numbered {
    dtdl::dtdl_interface!("models/awkward.json");
}
dtdl::dtdl_interface!(
    "models/dryer.json",
    resource(
        identifiers(dryerId),
        properties(heat),
        commands(start(not_property(dryRun), property(target = heat))),
    ),
    view(Dashboard(read), Operator(read, write(heat), invoke(start))),
    restrict(tags(insert = false, delete = false)),
    reflect,
    variants(Cycle(kind(timed(minutes), sensed(moisture)))),
    open_enums,
);

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let broker = InProcess::new();
    let (device, panel) = (broker.connect("lamp-1"), broker.connect("panel"));

    let store = lamp::Store::new(lamp::Properties::default());
    let server = lamp::maintain(&device, store.clone()).await?;
    lamp::Consumer::new(&panel, "lamp-1")?.write_level(40).await?;
    println!("{} {:?}", lamp::MODEL_ID, store.get());
    server.shutdown().await?;
    Ok(())
}
