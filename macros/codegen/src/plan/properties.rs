//! The methods of Properties, and the types that hold them all.

use std::sync::Arc;

use dtdl_model::{Model, Property};

use super::channel::Channel;
use super::contents::Element;
use super::definition::{Field, Form, Message, Struct};
use super::docs::Docs;
use super::names::ident;
use super::operation::{Methods, Operation, Signature};
use super::ty::Ty;
use super::types::Types;
use crate::options::Restriction;
use crate::report::Report;
use crate::wire::{self, Action, Presence, Record, Shape};

#[derive(Debug)]
pub(crate) struct Properties {
    pub(crate) channel: Channel,
    pub(crate) values: Vec<Value>,
    /// Each with the index of its Property in `values`, unless it concerns them all.
    pub(crate) operations: Vec<(Operation, Option<usize>)>,
    pub(crate) patch: Option<Ty>,
    pub(crate) write_errors: Option<Ty>,
    pub(crate) read_errors: Option<Ty>,
}

/// One Property as a field. It has the same name in `Properties`, `Patch` and the errors.
#[derive(Debug)]
pub(crate) struct Value {
    /// Its field in `Properties`.
    pub(crate) read: Field,
    /// Its field in `Patch`, if it is writable.
    pub(crate) written: Option<Field>,
}

/// What the fields and methods of one Property have in common.
struct Named<'a> {
    element: &'a Element<'a, Property>,
    /// The units and ranges that the Property does not itself have.
    measures: Docs,
}

impl Properties {
    pub(super) fn new(
        wire: &wire::Properties<'_>,
        elements: &[Element<'_, Property>],
        restrictions: &[Restriction],
        methods: &Methods<'_>,
        types: &mut Types<'_>,
        report: &mut Report,
    ) -> Self {
        let all = elements.iter().zip(&wire.each);
        let all: Vec<_> = all.map(|(it, wire)| Named::new(types.model, it, &wire.read)).collect();
        for (named, property) in all.iter().zip(&wire.each) {
            if let Some(ty @ Ty::Restricted(..)) =
                property.written.as_ref().map(|it| types.of_shape(it))
            {
                named.define_restricted(ty, restrictions, types, report);
            }
        }

        let mut define =
            |name, summary, message, record: Option<&Arc<Record<'_>>>, docs: Describe| {
                let field = |it: &wire::Field<'_>| {
                    let (named, ty) = (&all[it.index], types.of_shape(&it.shape));
                    Field::new(it, ident(&named.element.stem, &[]), ty, docs(named, it.presence))
                };
                let fields: Vec<_> = record?.fields.iter().map(field).collect();
                let form = Form::Struct(Struct::aggregate(fields.clone(), message));
                Some((types.define(name, Docs::plain(summary), form), fields))
            };
        let summary = "The value of every Property.";
        let read = define("Properties", summary, None, Some(&wire.values), value_docs);
        let summary = "A write to some of the Properties. The default changes nothing.";
        let (patch, written) =
            define("Patch", summary, None, wire.patch.as_ref(), patch_docs).unzip();
        let [write_errors, read_errors] = [
            ("WriteErrors", "Why a write was refused, by Property.", &wire.write_errors),
            ("ReadErrors", "Why a read failed, by Property.", &wire.read_errors),
        ]
        .map(|(name, summary, record)| {
            Some(define(name, summary, Some(Message::Each), record.as_ref(), error_docs)?.0)
        });

        let mut written = written.into_iter().flatten();
        let values = read.into_iter().flat_map(|(_, fields)| fields).zip(&wire.each);
        let values = values.map(|(read, property)| Value {
            read,
            written: property.written.as_ref().and_then(|_| written.next()),
        });
        let mut properties = Self {
            channel: Channel::new(&wire.channel),
            values: values.collect(),
            operations: Vec::new(),
            patch,
            write_errors,
            read_errors,
        };
        for operation in &wire.operations {
            let signature = match operation.element {
                Some(index) => all[index].signature(operation, types),
                None => properties.aggregated(operation.action),
            };
            let method = methods.operation(&wire.channel, operation, signature);
            properties.operations.push((method, operation.element));
        }
        properties
    }

    fn aggregated(&self, action: Action) -> Signature {
        let (method, summary, patch, value, error) = if action == Action::Read {
            let summary = "Reads every Property, as one consistent snapshot.";
            ("read", summary, None, Ty::Item(ident("Properties", &[])), &self.read_errors)
        } else {
            let summary = "Writes the Properties that `patch` has a value for, in one step.";
            ("write", summary, self.patch.clone(), Ty::Unit, &self.write_errors)
        };
        Signature {
            method: ident(method, &[]),
            docs: Docs::plain(summary),
            parameter: patch.map(|ty| (ident("patch", &[]), ty)),
            value,
            error: error.clone(),
            headers: Vec::new(),
        }
    }
}

impl<'a> Named<'a> {
    fn new(model: &Model, element: &'a Element<'a, Property>, read: &Shape<'_>) -> Self {
        let mut measures = Docs::default();
        if let Some((holder, schema)) = read.modeled() {
            if !std::ptr::eq(holder, element.meta) {
                measures = measures.measured("", holder);
            }
            measures = measures.with_map_values(model, schema.value);
        }
        Self { element, measures }
    }

    /// Gives a name to the narrower type that it is written as.
    fn define_restricted(
        &self,
        ty: Ty,
        restrictions: &[Restriction],
        types: &mut Types<'_>,
        report: &mut Report,
    ) {
        let name = format!("{}Patch", types.type_name(&self.element.stem));
        let selector = self.element.selector();
        if let Some(option) = restrictions.iter().find(|it| it.selector.text == selector) {
            types.claim(&name, option.selector.span, self.element.meta.head(), report);
        }
        let summary = format!("A write to the Property `{}`.", self.element.topic_name());
        types.define(&name, Docs::plain(summary), Form::Alias(ty));
    }

    fn signature(&self, operation: &wire::Operation<'_>, types: &Types<'_>) -> Signature {
        let name = &operation.name;
        let request = operation.request.as_ref().map(|request| &request.shape);
        let (parameter, summary) = match request {
            None => ("", format!("Reads the Property `{name}`.")),
            Some(Shape::Patch { .. }) => (
                "patch",
                format!("Sets and removes entries of the Property `{name}`, and leaves the rest."),
            ),
            Some(_) => ("value", format!("Writes the Property `{name}`.")),
        };
        Signature {
            method: ident(&format!("{}_{}", operation.action.token(), self.element.stem), &[]),
            docs: Docs::new(summary, self.element.meta).then(&self.measures),
            parameter: request.map(|shape| (ident(parameter, &[]), types.of_shape(shape))),
            value: operation.value.as_ref().map_or(Ty::Unit, |shape| types.of_shape(shape)),
            error: operation.error.as_ref().map(|shape| types.of_shape(shape)),
            headers: Vec::new(),
        }
    }
}

/// The documentation of a Property's field in one of the structs.
type Describe = fn(&Named<'_>, Presence) -> Docs;

fn value_docs(Named { element, measures }: &Named<'_>, _: Presence) -> Docs {
    Docs::or(format!("The Property `{}`.", element.topic_name()), element.meta).then(measures)
}

fn patch_docs(Named { element, measures }: &Named<'_>, presence: Presence) -> Docs {
    let name = element.topic_name();
    let docs = match presence {
        Presence::Fragments => Docs::plain(format!("The entries of `{name}` to set and remove.")),
        Presence::Entries => {
            Docs::plain(format!("The entries of `{name}` to set. A removal cannot be sent."))
        }
        _ => Docs::plain(format!("The new value of `{name}`.")).measured("", element.meta),
    };
    docs.then(measures)
}

fn error_docs(Named { element, .. }: &Named<'_>, _: Presence) -> Docs {
    Docs::plain(format!("The error of `{}`.", element.topic_name()))
}
