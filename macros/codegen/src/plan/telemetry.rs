//! Lowers Telemetry to the messages that a Sender sends and a Receiver yields.

use proc_macro2::Ident;

use super::binding::{Channel, Format};
use super::contents::Element;
use super::definition::{Alternative, Field, Form, Place, Presence, Struct};
use super::docs::Docs;
use super::names::{self, Case, Claim, Naming, Target, ident};
use super::operation::{Body, Name};
use super::ty::Ty;
use super::types::Types;
use crate::report::Report;

type Elements<'a> = [Element<'a, dtdl_model::Telemetry>];

#[derive(Debug)]
pub(crate) struct Telemetry {
    pub(crate) channel: Channel,
    pub(crate) signals: Vec<Signal>,
}

/// One kind of message.
#[derive(Debug)]
pub(crate) struct Signal {
    pub(crate) method: Ident,
    pub(crate) docs: Docs,
    /// The value of the topic's name token.
    pub(crate) name: String,
    pub(crate) ty: Ty,
    pub(crate) body: Body,
    /// The variant of `Telemetry` that holds it, unless it is the whole of `Telemetry`.
    pub(crate) variant: Option<Ident>,
}

impl Telemetry {
    pub(crate) fn new(
        elements: &Elements<'_>,
        channel: Channel,
        format: Format,
        types: &mut Types<'_>,
        naming: &Naming<'_>,
        report: &mut Report,
    ) -> Self {
        // Plain bytes have no room for keys, so a lone Telemetry is separate on any topic.
        let signals = if channel.is_separate() || format.is_opaque() {
            separate(elements, variant_names(elements, naming, report), format, types)
        } else {
            vec![aggregated(elements, types)]
        };
        Self { channel, signals }
    }
}

fn describe(element: &Element<'_, dtdl_model::Telemetry>, types: &Types<'_>) -> Docs {
    Docs::or(format!("The Telemetry `{}`.", element.topic_name()), element.meta)
        .with_map_values(types.model, element.item.schema.value)
}

/// The variants of the enum `Telemetry`.
pub(super) fn variant_names(
    elements: &Elements<'_>,
    naming: &Naming<'_>,
    report: &mut Report,
) -> Vec<String> {
    let (claims, targets): (Vec<_>, Vec<_>) = (elements.iter())
        .map(|element| {
            let claim = Claim::plain(naming.style.convert(Case::Camel, &element.stem));
            (claim, Target::new(element.selector(), element.meta.head()))
        })
        .unzip();
    naming.settle_derived(names::allocate(&claims, Case::Camel, &["Self"]), &targets, report)
}

fn separate(
    elements: &Elements<'_>,
    variants: Vec<String>,
    format: Format,
    types: &mut Types<'_>,
) -> Vec<Signal> {
    let (alternatives, signals) = (elements.iter().zip(variants))
        .map(|(element, variant)| {
            let (name, variant) = (element.topic_name(), ident(&variant, &[]));
            let ty = if format == Format::Custom {
                Ty::Payload
            } else {
                types.of(element.item.schema.value)
            };
            let alternative = Alternative {
                selector: element.selector(),
                name: variant.clone(),
                docs: describe(element, types),
                ty: ty.clone(),
            };
            let signal = Signal {
                method: ident(&format!("send_{}", element.stem), &[]),
                docs: Docs::new(format!("Sends the Telemetry `{name}`."), element.meta),
                name,
                ty,
                body: if format.is_opaque() {
                    Body::Opaque
                } else {
                    Body::Keyed(Name::new(element.meta.name()))
                },
                variant: Some(variant),
            };
            (alternative, signal)
        })
        .unzip();
    types.define(
        "Telemetry",
        Docs::plain("The value of one Telemetry."),
        Form::Choice(alternatives),
    );
    signals
}

fn aggregated(elements: &Elements<'_>, types: &mut Types<'_>) -> Signal {
    let fields = elements.iter().map(|element| Field {
        name: ident(&element.stem, &[]),
        docs: describe(element, types),
        ty: types.of(element.item.schema.value).optional(),
        presence: Presence::Optional,
        place: Some(Place::new(element.component, element.meta)),
    });
    let form = Form::Struct(Struct::aggregate(fields.collect(), None));
    Signal {
        method: ident("send", &[]),
        docs: Docs::plain("Sends the values that `value` has, in one message."),
        name: String::new(),
        ty: types.define("Telemetry", Docs::plain("The values of any of the Telemetries."), form),
        body: Body::Bare,
        variant: None,
    }
}
