//! The `peers` option: the payloads in which Microsoft's `ProtocolCompiler` differs from us.

use dtdl_model::{Diagnostic, Meta, Model, Property};

use super::binding::{Binding, Format};
use super::contents::{Carrier, Contents, Element};
use super::topic::{COMMAND, Kind, PROPERTY, TELEMETRY};
use super::{Channel, Presence};
use crate::codes;
use crate::options::Peers;
use crate::report::Report;

/// Drops what that compiler's peers do not expect on a shared topic: the contents of Components.
pub(super) fn leave_out_components(contents: &mut Contents<'_>, binding: &Binding) {
    fn retain<T>(elements: &mut Vec<Element<'_, T>>, channel: Option<&Channel>) {
        if !channel.is_some_and(Channel::is_separate) {
            elements.retain(|element| element.component.is_none());
        }
    }
    retain(&mut contents.properties, binding.given(&PROPERTY));
    retain(&mut contents.commands, binding.given(&COMMAND));
    retain(&mut contents.telemetries, binding.given(&TELEMETRY));
}

/// How a Fragmented Property stands in a `Patch`.
pub(super) fn fragments(peers: Option<Peers>, binding: &Binding) -> Presence {
    if peers == Some(Peers::ProtocolCompiler) && has_avro_patches(binding) {
        Presence::Entries
    } else {
        Presence::Fragments
    }
}

fn has_avro_patches(binding: &Binding) -> bool {
    binding.format == Format::Avro && is_aggregated(binding, &PROPERTY)
}

fn is_aggregated(binding: &Binding, kind: &Kind) -> bool {
    !binding.format.is_opaque() && binding.given(kind).is_some_and(|it| !it.is_separate())
}

pub(super) fn takes_fragments<'m>(model: &'m Model, property: &Element<'m, Property>) -> bool {
    property.item.writable && Carrier::of_property(model, property).meta.has("Fragmented")
}

/// Warns of the first element of each kind whose payloads depend on the option.
pub(crate) fn warn(model: &Model, contents: &Contents<'_>, binding: &Binding, report: &mut Report) {
    let mut warn = |element: &Meta, message: String, effect: &str| {
        let help = format!(
            "give the macro `peers = protocol_compiler` to {effect}, \
             or `peers = dtdl` if every peer uses this crate"
        );
        report
            .model(Diagnostic::warning(codes::PEERS_DIFFER, message).at(element.head()).help(help));
    };
    let components = [
        (&PROPERTY, contents.properties.iter().find_map(|it| it.component)),
        (&TELEMETRY, contents.telemetries.iter().find_map(|it| it.component)),
    ];
    let component =
        components.into_iter().find_map(|(kind, it)| it.filter(|_| is_aggregated(binding, kind)));
    if let Some(component) = component {
        let message = format!(
            "the ProtocolCompiler's aggregated payloads lack the Component \"{}\"",
            component.name()
        );
        warn(component, message, "leave Components out too");
    }
    if has_avro_patches(binding)
        && let Some(property) = contents.properties.iter().find(|it| takes_fragments(model, it))
    {
        let message = format!(
            "the ProtocolCompiler encodes a write to the Fragmented \"{}\" differently in Avro",
            property.meta.name()
        );
        warn(property.meta, message, "use its form, which cannot remove entries");
    }
}
