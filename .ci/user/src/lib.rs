//! A strict library that exports generated modules.

#![deny(missing_docs)]
#![forbid(unsafe_code)]

dtdl::dtdl_interface!("models/lamp.json", include = ["models/parts"]);
dtdl::dtdl_interface!("models/separate.json", name = separate);
dtdl::dtdl_interface!("models/aggregated.json", name = aggregated);
dtdl::dtdl_interface!("models/commands.json");
dtdl::dtdl_interface!("models/telemetry.json");
dtdl::dtdl_interface!("models/awkward.json");

/// Names the runtime in each way that the `crate` option allows.
pub mod named {
    pub use dtdl as runtime;

    dtdl::dtdl_interface!("models/separate.json", crate = ::dtdl);
    dtdl::dtdl_interface!("models/commands.json", crate = runtime);
    dtdl::dtdl_interface!("models/telemetry.json", crate = self::runtime);
    dtdl::dtdl_interface!("models/awkward.json", crate = crate::named::runtime);
}
