//! A read-only Property has no field in a `Patch`.

use dtdl::{Error, dtdl_interface};

dtdl_interface!("gauge.json");

async fn fill(gauge: &gauge::Consumer) -> Result<(), Error> {
    let patch = gauge::Patch {
        level: Some(1.5),
        ..Default::default()
    };
    gauge.write(patch).await
}

fn main() {}
