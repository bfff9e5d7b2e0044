//! A strict library that exports generated modules.

#![deny(missing_docs)]
#![forbid(unsafe_code)]

dtdl::dtdl_interface!("models/lamp.json", include = ["models/parts"]);
dtdl::dtdl_interface!("models/separate.json", name = separate);
dtdl::dtdl_interface!("models/aggregated.json", name = aggregated);
dtdl::dtdl_interface!("models/commands.json");
dtdl::dtdl_interface!("models/telemetry.json");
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
dtdl::dtdl_interface!(
    "models/dryer.json",
    name = closed_dryer,
    property_topic = "dryers/{action}",
    view(Operator(read, write(heat))),
    restrict(tags(delete = false)),
    variants(Cycle(kind(timed(minutes)))),
);
dtdl::dtdl_interface!(
    "models/lamp.json",
    name = open_lamp,
    include = ["models/parts"],
    reflect,
    open_enums
);

/// Names the runtime in each way that the `crate` option allows.
pub mod named {
    pub use dtdl as runtime;

    dtdl::dtdl_interface!("models/separate.json", crate = ::dtdl);
    dtdl::dtdl_interface!("models/commands.json", crate = runtime);
    dtdl::dtdl_interface!("models/telemetry.json", crate = self::runtime);
}

/// Has numbered names, which the macro warns of.
#[expect(deprecated)]
pub mod numbered {
    dtdl::dtdl_interface!("models/awkward.json");
    dtdl::dtdl_interface!("models/awkward.json", name = named, crate = crate::named::runtime);
}
