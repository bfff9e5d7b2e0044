//! Lowers Properties to reads, writes and the types that hold them all.

use dtdl_model::{Model, Property};
use proc_macro2::Ident;

use super::binding::Channel;
use super::contents::{Carrier, Element};
use super::definition::{Field, Form, Message, Place, Presence, Struct};
use super::docs::Docs;
use super::names::ident;
use super::operation::{Action, Body, Name, Operation, Reply, Request};
use super::ty::Ty;
use super::types::Types;
use crate::options::{Allowed, Selector};
use crate::report::Report;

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

/// One Property with its roles resolved.
struct Resolved<'a> {
    element: &'a Element<'a, Property>,
    field: Ident,
    /// The units and ranges that the Property does not itself have.
    measures: Docs,
    key: Name,
    read_as: Ty,
    /// `None` unless it is writable.
    written_as: Option<Ty>,
    fragmented: bool,
    read_error: Option<(Name, Ty)>,
    write_error: Option<(Name, Ty)>,
}

impl Properties {
    /// `restrictions` go with the `elements` of the same index. `fragments` is how a Fragmented
    /// Property stands in `Patch`.
    pub(crate) fn new(
        model: &Model,
        elements: &[Element<'_, Property>],
        restrictions: &[Option<(Allowed, &Selector)>],
        channel: Channel,
        fragments: Presence,
        types: &mut Types<'_>,
        report: &mut Report,
    ) -> Self {
        let mut all: Vec<_> =
            elements.iter().map(|element| Resolved::new(model, element, types)).collect();
        for (property, restriction) in all.iter_mut().zip(restrictions) {
            if let Some((allowed, selector)) = *restriction {
                property.restrict(allowed, selector, types, report);
            }
        }
        let values: Vec<_> = all
            .iter()
            .map(|it| Value { read: it.value_field(), written: it.patch_field(fragments) })
            .collect();
        let mut define = |name, summary: &str, message, fields: Vec<_>| {
            (!fields.is_empty()).then(|| {
                types.define(
                    name,
                    Docs::plain(summary),
                    Form::Struct(Struct::aggregate(fields, message)),
                )
            })
        };
        let fields = values.iter().map(|value| value.read.clone()).collect();
        define("Properties", "The value of every Property.", None, fields);
        let fields = values.iter().filter_map(|value| value.written.clone()).collect();
        let patch = define(
            "Patch",
            "A write to some of the Properties. The default changes nothing.",
            None,
            fields,
        );
        let fields = all.iter().filter_map(|it| it.error_field(it.write_error.as_ref())).collect();
        let write_errors = define(
            "WriteErrors",
            "Why a write was refused, by Property.",
            Some(Message::Each),
            fields,
        );

        let fields = all.iter().filter_map(|it| it.error_field(it.read_error.as_ref())).collect();
        let read_errors =
            define("ReadErrors", "Why a read failed, by Property.", Some(Message::Each), fields);

        let operations = if channel.is_separate() {
            let operations = all.iter().enumerate().flat_map(|(index, property)| {
                [Some(property.read()), property.write()]
                    .into_iter()
                    .flatten()
                    .map(move |operation| (operation, Some(index)))
            });
            operations.collect()
        } else {
            let write = patch.clone().map(|patch| write_all(patch, write_errors.clone()));
            [Some(read_all(read_errors.clone())), write]
                .into_iter()
                .flatten()
                .map(|operation| (operation, None))
                .collect()
        };
        Self { channel, values, operations, patch, write_errors, read_errors }
    }
}

impl<'a> Resolved<'a> {
    fn new(model: &'a Model, element: &'a Element<'a, Property>, types: &Types<'_>) -> Self {
        let carrier = Carrier::of_property(model, element);
        let (schema, fragmented) = (carrier.schema.value, carrier.meta.has("Fragmented"));
        let (read_as, written_as) = if fragmented {
            let item = Box::new(types.item_of(schema));
            (Ty::Map(item.clone()), Ty::MapPatch(item))
        } else {
            (types.of(schema), types.of(schema))
        };
        let error = |role| {
            carrier
                .sibling(role)
                .map(|field| (Name::of_error(field.meta.name()), types.of(field.schema.value)))
        };

        // Some peers key the value by the Property's name, which is clear unless a Field has it.
        let name = element.meta.name();
        let is_ambiguous = carrier
            .roles
            .is_some_and(|roles| roles.fields.iter().any(|field| field.meta.name() == name));
        let key = Name::new(carrier.meta.name());
        let measures = match carrier.roles {
            Some(_) => Docs::default().measured("", carrier.meta),
            None => Docs::default(),
        };
        Self {
            element,
            measures: measures.with_map_values(model, schema),
            field: ident(&element.stem, &[]),
            key: if is_ambiguous { key } else { key.or(name) },
            read_as,
            written_as: element.item.writable.then_some(written_as),
            fragmented,
            read_error: error("ReadError"),
            write_error: error("WriteError").filter(|_| element.item.writable),
        }
    }

    fn field(&self, ty: Ty, presence: Presence, docs: Docs) -> Field {
        let place = Some(Place::new(self.element.component, self.element.meta));
        Field { name: self.field.clone(), docs, ty, presence, place }
    }

    /// Narrows the type that it is written as, and gives that a name.
    fn restrict(
        &mut self,
        allowed: Allowed,
        selector: &Selector,
        types: &mut Types<'_>,
        report: &mut Report,
    ) {
        let Some(Ty::MapPatch(item)) = self.written_as.take() else {
            return;
        };
        let (ty, name) = (
            Ty::Restricted(item, allowed),
            format!("{}Patch", types.type_name(&self.element.stem)),
        );
        types.claim(&name, selector.span, self.element.meta.head(), report);
        types.define(
            &name,
            Docs::plain(format!("A write to the Property `{}`.", self.element.topic_name())),
            Form::Alias(ty.clone()),
        );
        self.written_as = Some(ty);
    }

    fn value_field(&self) -> Field {
        let docs =
            Docs::or(format!("The Property `{}`.", self.element.topic_name()), self.element.meta);
        self.field(self.read_as.clone(), Presence::Required, docs.then(&self.measures))
    }

    fn patch_field(&self, fragments: Presence) -> Option<Field> {
        let (ty, name) = (self.written_as.clone()?, self.element.topic_name());
        Some(if self.fragmented {
            let removal = if fragments == Presence::Entries {
                ". A removal cannot be sent"
            } else {
                " and remove"
            };
            self.field(
                ty,
                fragments,
                Docs::plain(format!("The entries of `{name}` to set{removal}."))
                    .then(&self.measures),
            )
        } else {
            self.field(
                ty.optional(),
                Presence::Optional,
                Docs::plain(format!("The new value of `{name}`."))
                    .measured("", self.element.meta)
                    .then(&self.measures),
            )
        })
    }

    fn error_field(&self, error: Option<&(Name, Ty)>) -> Option<Field> {
        let docs = Docs::plain(format!("The error of `{}`.", self.element.topic_name()));
        error.map(|(_, ty)| self.field(ty.clone().optional(), Presence::Optional, docs))
    }

    fn read(&self) -> Operation {
        let name = self.element.topic_name();
        let docs = Docs::new(format!("Reads the Property `{name}`."), self.element.meta)
            .then(&self.measures);
        let method = format!("read_{}", self.element.stem);
        let body = Body::Keyed(self.key.clone());
        let error = self.read_error.clone().map(|(name, ty)| (self.key.clone(), name, ty));
        Operation { docs, name, ..read(&method, self.read_as.clone(), body, error) }
    }

    fn write(&self) -> Option<Operation> {
        let (ty, name) = (self.written_as.clone()?, self.element.topic_name());
        let (parameter, summary) = if self.fragmented {
            (
                "patch",
                format!("Sets and removes entries of the Property `{name}`, and leaves the rest."),
            )
        } else {
            ("value", format!("Writes the Property `{name}`."))
        };
        let request = Request {
            parameter: ident(parameter, &[]),
            ty,
            body: Body::Keyed(self.key.clone()),
            default: None,
        };
        let method = format!("write_{}", self.element.stem);
        Some(Operation {
            docs: Docs::new(summary, self.element.meta).then(&self.measures),
            name,
            ..write(&method, request, self.write_error.clone())
        })
    }
}

fn errors_key() -> Name {
    Name::new("Errors").or("_errors")
}

fn read_all(errors: Option<Ty>) -> Operation {
    let error = errors.map(|ty| (Name::new("Properties").or("_properties"), errors_key(), ty));
    let docs = Docs::plain("Reads every Property, as one consistent snapshot.");
    Operation { docs, ..read("read", Ty::Item(ident("Properties", &[])), Body::Bare, error) }
}

fn write_all(patch: Ty, errors: Option<Ty>) -> Operation {
    let request =
        Request { parameter: ident("patch", &[]), ty: patch, body: Body::Bare, default: None };
    let docs = Docs::plain("Writes the Properties that `patch` has a value for, in one step.");
    Operation { docs, ..write("write", request, errors.map(|ty| (errors_key(), ty))) }
}

/// `error` holds the keys of the value and of the error, and the error's type.
fn read(method: &str, value: Ty, plain: Body, error: Option<(Name, Name, Ty)>) -> Operation {
    let (reply, error) = match error {
        Some((value, error, ty)) => {
            (Reply::Outcome { value, error, nullable: false, error_first: false }, Some(ty))
        }
        None => (Reply::Plain(plain), None),
    };
    let (method, docs, name) = (ident(method, &[]), Docs::default(), String::new());
    Operation {
        method,
        docs,
        name,
        action: Action::Read,
        change_topic: None,
        request: None,
        value,
        error,
        reply,
    }
}

fn write(method: &str, request: Request, error: Option<(Name, Ty)>) -> Operation {
    let (key, error) = error.unzip();
    let reply = key.map_or(Reply::Plain(Body::Empty), Reply::Verdict);
    let (method, docs, name) = (ident(method, &[]), Docs::default(), String::new());
    Operation {
        method,
        docs,
        name,
        action: Action::Write,
        change_topic: None,
        request: Some(request),
        value: Ty::Unit,
        error,
        reply,
    }
}
