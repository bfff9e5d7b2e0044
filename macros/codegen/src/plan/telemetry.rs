//! The methods of a Sender, and the type that a Receiver yields.

use proc_macro2::Ident;

use super::channel::Channel;
use super::contents::Element;
use super::definition::{Alternative, Field, Form, Struct};
use super::docs::Docs;
use super::names::{self, Case, Claim, Naming, Target, ident};
use super::operation::Methods;
use super::ty::Ty;
use super::types::Types;
use crate::report::Report;
use crate::wire::{self, Body, Record, Shape};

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
    pub(super) fn new(
        wire: &wire::Telemetry<'_>,
        elements: &Elements<'_>,
        methods: &Methods<'_>,
        types: &mut Types<'_>,
        naming: &Naming<'_>,
        report: &mut Report,
    ) -> Self {
        let mut signals = match &*wire.signals {
            [all @ wire::Signal { shape: Shape::Aggregate(record), .. }] => {
                vec![aggregated(all, record, elements, types)]
            }
            each => separate(each, elements, variant_names(elements, naming, report), types),
        };
        for (signal, travelling) in signals.iter_mut().zip(&wire.signals) {
            signal.docs.0.push(methods.message(&wire.channel, travelling));
        }
        Self { channel: Channel::new(&wire.channel), signals }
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
    signals: &[wire::Signal<'_>],
    elements: &Elements<'_>,
    variants: Vec<String>,
    types: &mut Types<'_>,
) -> Vec<Signal> {
    let (alternatives, signals) = (signals.iter().zip(elements).zip(variants))
        .map(|((signal, element), variant)| {
            let (name, variant) = (signal.name.clone(), ident(&variant, &[]));
            let ty = types.of_payload(&signal.shape);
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
                body: signal.body.clone(),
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

fn aggregated(
    signal: &wire::Signal<'_>,
    record: &Record<'_>,
    elements: &Elements<'_>,
    types: &mut Types<'_>,
) -> Signal {
    let fields = record.fields.iter().zip(elements).map(|(field, element)| {
        let (name, ty) = (ident(&element.stem, &[]), types.of_shape(&field.shape));
        Field::new(field, name, ty, describe(element, types))
    });
    let form = Form::Struct(Struct::aggregate(fields.collect(), None));
    Signal {
        method: ident("send", &[]),
        docs: Docs::plain("Sends the values that `value` has, in one message."),
        name: signal.name.clone(),
        ty: types.define("Telemetry", Docs::plain("The values of any of the Telemetries."), form),
        body: signal.body.clone(),
        variant: None,
    }
}
