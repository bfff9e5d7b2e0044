//! What the MQTT binding asks of a model beyond the language.

use dtdl_model::{Command, Meta, Model, Primitive, Schema, Spanned};

use super::Channel;
use super::binding::{Binding, Format};
use super::contents::{Carrier, Contents, Element};
use super::topic::{COMMAND, PROPERTY, TELEMETRY};
use crate::report::Report;

/// The channel of each kind of contents that the Interface has.
#[derive(Debug)]
pub(crate) struct Channels {
    pub(crate) property: Option<Channel>,
    pub(crate) command: Option<Channel>,
    pub(crate) telemetry: Option<Channel>,
}

/// Reports every reason why `contents` cannot travel as `binding` says.
pub(crate) fn check(
    model: &Model,
    contents: &Contents<'_>,
    binding: &Binding,
    report: &mut Report,
) -> Channels {
    let Contents { properties, commands, telemetries, .. } = contents;
    let channels = Channels {
        property: binding.channel(&PROPERTY, properties.first().map(|it| it.meta.head()), report),
        command: binding.channel(&COMMAND, commands.first().map(|it| it.meta.head()), report),
        telemetry: binding.channel(
            &TELEMETRY,
            telemetries.first().map(|it| it.meta.head()),
            report,
        ),
    };

    if let Some(writable) = properties.iter().find(|it| it.item.writable) {
        let cause = (writable.meta.head(), "writes to this would look like reads");
        binding.require(&PROPERTY, "action", cause, report);
    }
    if let Some(second) = commands.get(1) {
        let cause = (second.meta.head(), "this second Command needs a topic of its own");
        binding.require(&COMMAND, COMMAND.name_token, cause, report);
    }
    for roles in
        properties.iter().filter_map(|property| Carrier::of_property(model, property).roles)
    {
        roles.require("PropertyResult", "PropertyValue", report);
    }
    let responses = commands.iter().filter_map(|command| command.item.response.as_deref());
    for roles in responses.filter_map(|response| Carrier::of_response(model, response).roles) {
        roles.require("Result", "NormalResult", report);
    }
    if binding.format.is_opaque() {
        check_opaque(model, contents, binding, report);
        if let Some(second) = telemetries.get(1) {
            let cause = (second.meta.head(), "plain bytes cannot hold this second Telemetry");
            binding.require(&TELEMETRY, TELEMETRY.name_token, cause, report);
        }
    }
    channels
}

const USE_A_CODEC: &str = "use the payload format \"Json/ecma/404\" or \"Avro/1.11.0\"";

fn check_opaque(model: &Model, contents: &Contents<'_>, binding: &Binding, report: &mut Report) {
    if let Some(property) = contents.properties.first() {
        binding.refuse_opaque("a Property", property.meta.head(), USE_A_CODEC, report);
    }
    for command in &contents.commands {
        check_opaque_command(model, command, binding, report);
    }
    for telemetry in &contents.telemetries {
        require_bytes(telemetry.meta, telemetry.item.schema, binding, report);
    }
}

fn check_opaque_command(
    model: &Model,
    command: &Element<'_, Command>,
    binding: &Binding,
    report: &mut Report,
) {
    if let Some(request) = &command.item.request {
        require_bytes(&request.meta, request.schema, binding, report);
        if let (Format::Custom, Some(default)) = (binding.format, &request.default) {
            let help =
                "a default has no content type: remove it, or use the payload format \"raw/0\"";
            binding.refuse_opaque("a default value", default.span, help, report);
        }
    }
    if let Some(response) = &command.item.response {
        let carrier = Carrier::of_response(model, response);
        require_bytes(carrier.meta, carrier.schema, binding, report);
        if let Some(error) = carrier.sibling("ErrorResult") {
            let help = "model the error with ErrorCode and ErrorInfo, which travel as headers";
            binding.refuse_opaque("an ErrorResult", error.meta.head(), help, report);
        }
    }
}

fn require_bytes(holder: &Meta, schema: Spanned<Schema>, binding: &Binding, report: &mut Report) {
    if schema.value != Schema::Primitive(Primitive::Bytes) {
        let what = format!("the schema of \"{}\"", holder.name());
        binding.refuse_opaque(
            &what,
            schema.span,
            &format!("change it to \"bytes\", or {USE_A_CODEC}"),
            report,
        );
    }
}
