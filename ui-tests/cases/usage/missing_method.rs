//! A Maintainer leaves out a method.

use dtdl::{Context, Fault, dtdl_interface};

dtdl_interface!("gauge.json");

struct Firmware;

impl gauge::Maintainer for Firmware {
    async fn read(&self, _: &Context) -> Result<gauge::Properties, Fault> {
        Ok(gauge::Properties::default())
    }
}

fn main() {}
