//! The error says where the base was looked for.

dtdl::dtdl_interface!(
    "references/unresolved.json",
    include = ["gauge.json"],
    repository = "references",
);

fn main() {}
