#![deny(warnings)]

dtdl::dtdl_interface!("files/one_page.json");

#[allow(deprecated)]
mod silenced {
    dtdl::dtdl_interface!(concat!(env!("CARGO_MANIFEST_DIR"), "/files/one_page.json"));
}

fn main() {
    assert_eq!(fan::MODEL_ID, silenced::fan::MODEL_ID);
}
