//! A method is overridden for a Property that `overrides` does not list.

use dtdl::{Context, Fault, dtdl_interface};

dtdl_interface!("kettle.json", overrides(level));

struct Firmware(kettle::Store);

impl kettle::Overrides for Firmware {
    fn store(&self) -> &kettle::Store {
        &self.0
    }

    async fn read_target(&self, _: &Context) -> Result<i32, Fault> {
        Ok(90)
    }
}

fn main() {}
