/// Expands a DTDL model to a module of typed clients and servers.
///
/// The first argument is the model's path, relative to the crate's manifest: a file, an export
/// from Azure Digital Twins or IoT Central, or a folder of them. Any path may start with an
/// environment variable, as in `"$OUT_DIR/oven.json"`, or be written with `concat!` and `env!`.
///
/// The module is named after the last segment of the Interface's DTMI, and has a type for each schema
/// and those of these items that the model calls for:
///
/// | Contents | Serving side | Calling side |
/// |---|---|---|
/// | Properties on separate topics | trait `Maintainer` with `read_x` and `write_x`; `Store`; `maintain` | `Consumer` with `read_x`, `write_x` and `watch_x`, and `read` and `watch` for all |
/// | aggregated Properties | the same with `read` and `write`, of `Properties` and `Patch` | `Consumer` with `read`, `write` and `watch` |
/// | Commands | trait `Executor` with a method each; `execute` | `Invoker` with a method each |
/// | Telemetry | `Sender` with `send_x`, or `send` if aggregated | `Receiver`; `receive` |
///
/// Their documentation has the model's descriptions, units and ranges, and each method's topic and
/// an example payload.
///
/// An invalid model is a compile error that points into the file. Editing it rebuilds the crate.
/// Warnings come through the `deprecated` lint, which `#[allow(deprecated)]` on the module around
/// the invocation silences.
///
/// ```
/// dtdl::dtdl_interface!(
///     "examples/oven.json",
///     name = kitchen,
///     property_topic = "kitchen/{maintainerId}/{action}",
///     rename(setpoint = target),
/// );
///
/// async fn preheat(oven: &kitchen::Consumer) -> Result<(), dtdl::Error<kitchen::WriteErrors>> {
///     oven.write(kitchen::Patch { target: Some(180.0), ..Default::default() }).await
/// }
/// # fn main() {}
/// ```
///
/// # Options
///
/// Options name a type by its generated name or by its `@id` in quotes, and anything else as the
/// model spells it: `setpoint`, `component::setpoint`, `Type::field`. The manual in the
/// repository's `docs` folder has the details.
///
/// | Option | Meaning |
/// |---|---|
/// | `name = oven` | The module's name. |
/// | `crate = path` | Where this crate is found. |
/// | `id = "dtmi:example:Oven;1"` | Which Interface. By default the only Mqtt one, or else the only one that no other uses. |
/// | `include = ["file or folder"]`, `repository = "folder"` | Where to find the Interfaces that it refers to. |
/// | `property_topic = ".."`, `command_topic`, `telemetry_topic`, `payload_format` | Set or override the MQTT binding. |
/// | `undefined_extensions = allow` or `deny` | Whether to accept unknown extensions. By default only in DTDL v2. |
/// | `unknown_members = ignore` or `deny` | Whether to skip members that DTDL does not allow on an element. The default is `deny`. |
/// | `peers = protocol_compiler` or `dtdl` | Whose aggregated payloads to use. Microsoft's compiler leaves Components out, and in Avro cannot remove a Fragmented Property's entries. The default is `dtdl`. |
/// | `derive(PartialOrd, Mode(Ord))` | Further derives, for every type or for one and those within it. |
/// | `attributes(#[must_use], Mode(#[non_exhaustive]), Program::kind(#[doc(hidden)]))` | Attributes for every type, or for one type, field or variant. A derive sees Rust's names, and learns the wire's only from these. |
/// | `rename(setpoint = target, Mode = Heating)` | Other Rust names. The wire does not change. |
/// | `exact_names` | Names keep digits apart (`Hz12_5`, `Hz125`) and do not depend on the order of the model. A clash is an error, and not settled by a number. |
/// | `replace(Mode = crate::Mode)` | An existing type in place of a schema's. |
/// | `resource(identifiers(ovenId), commands(configure(not_property(dryRun))))` | Commands must agree with the Properties, and convert to and from them. |
/// | `view(Operator(read, write(setpoint), invoke(configure)))` | A client with only these methods. |
/// | `restrict(tags(insert = false))` | Limits on writes to a Fragmented Property: see [`RestrictedPatch`](crate::RestrictedPatch). |
/// | `variants(Program(kind(roast(probeTarget))))` | An Enum Field and the Fields that depend on it, as an enum with data. |
/// | `open_enums`, `open_enums(Mode)` | Enums keep values that the model does not list, as `Unknown`. |
/// | `overrides`, `overrides(temperature)` | A trait `Overrides`: the Maintainer's methods, for all Properties or those listed, each defaulting to a `Store`. |
/// | `omit(Maintainer, Sender)` | Leaves out those items: `Maintainer`, `Store`, `Consumer`, `Executor`, `Invoker`, `Sender` or `Receiver`. |
/// | `enforce_limits` | The serving side refuses a write or request outside a Limited element's range, with status 400. |
/// | `reflect` | `INTERFACE`, a static description: see [`reflect`](crate::reflect). |
#[macro_export]
macro_rules! dtdl_interface {
    ($($arguments:tt)*) => {
        $crate::__private::interface! { $crate $($arguments)* }
    };
}
