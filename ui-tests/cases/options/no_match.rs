//! Options name things that the model lacks.

dtdl::dtdl_interface!(
    "kettle.json",
    rename(levle = depth),
    replace(Colour = u32),
    derive(Moed(PartialOrd)),
);

fn main() {}
