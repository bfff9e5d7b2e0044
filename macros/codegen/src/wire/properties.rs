//! Lowers Properties to reads and writes.

use std::sync::Arc;

use dtdl_model::Model;

use super::contents::Carrier;
use super::{
    Action, Allowed, Body, Channel, Element, Field, Name, Operation, Presence, Record, Reply,
    Request, Shape,
};

/// An Interface's Properties. The records are payloads only where they are aggregated.
#[derive(Debug)]
pub struct Properties<'m> {
    /// Their topics.
    pub channel: Channel,
    /// In the order of the contents.
    pub each: Vec<Property<'m>>,
    /// The value of every Property.
    pub values: Arc<Record<'m>>,
    /// A write to some of them, if any is writable.
    pub patch: Option<Arc<Record<'m>>>,
    /// Why a read failed, by Property.
    pub read_errors: Option<Arc<Record<'m>>>,
    /// Why a write was refused, by Property.
    pub write_errors: Option<Arc<Record<'m>>>,
    /// A read and perhaps a write for each Property, or for all together.
    pub operations: Vec<Operation<'m>>,
}

/// One Property with its roles resolved.
#[derive(Debug)]
pub struct Property<'m> {
    /// The Property.
    pub element: Element<'m, dtdl_model::Property>,
    /// What a read gives.
    pub read: Shape<'m>,
    /// What a write takes, if it is writable.
    pub written: Option<Shape<'m>>,
    /// Its `ReadError`.
    pub read_error: Option<&'m dtdl_model::Field>,
    /// Its `WriteError`, if it is writable.
    pub write_error: Option<&'m dtdl_model::Field>,
    key: Name,
}

impl<'m> Properties<'m> {
    /// `allowed` goes with the `elements` of the same index. `fragments` is how a Fragmented
    /// Property stands in an aggregated write.
    pub(super) fn new(
        model: &'m Model,
        elements: &[Element<'m, dtdl_model::Property>],
        allowed: &[Allowed],
        channel: Channel,
        fragments: Presence,
    ) -> Self {
        let each = elements.iter().zip(allowed);
        let each: Vec<_> = each.map(|(&it, &allowed)| Property::new(model, it, allowed)).collect();
        let record = |member: &dyn Fn(&Property<'m>) -> Option<(Presence, Shape<'m>)>| {
            Arc::new(Record::aggregate(each.iter().enumerate().filter_map(|(index, it)| {
                let (presence, shape) = member(it)?;
                Some(Field::of_element((index, &it.element), presence, shape))
            })))
        };
        let unless_empty = |record: Arc<Record<'m>>| (!record.fields.is_empty()).then_some(record);
        let errors = |error: fn(&Property<'m>) -> Option<&'m dtdl_model::Field>| {
            unless_empty(record(&|it| Some((Presence::Optional, Shape::of_field(error(it)?)))))
        };
        let patch = record(&|it| match it.written.clone()? {
            shape @ Shape::Patch { .. } => Some((fragments, shape)),
            shape => Some((Presence::Optional, shape)),
        });
        let mut properties = Self {
            values: record(&|it| Some((Presence::Required, it.read.clone()))),
            patch: unless_empty(patch),
            read_errors: errors(|it| it.read_error),
            write_errors: errors(|it| it.write_error),
            operations: Vec::new(),
            channel,
            each,
        };
        properties.operations = if properties.channel.is_separate() {
            let each = properties.each.iter().enumerate();
            each.flat_map(|(index, property)| property.operations(index)).collect()
        } else {
            properties.aggregated().collect()
        };
        properties
    }

    fn aggregated(&self) -> impl Iterator<Item = Operation<'m>> {
        let shape = |record: &Option<_>| record.clone().map(Shape::Aggregate);
        let errors_key = || Name::new("Errors").or("_errors");
        let read_errors = shape(&self.read_errors)
            .map(|errors| (Name::new("Properties").or("_properties"), errors_key(), errors));
        let write = shape(&self.patch).map(|patch| {
            let errors = shape(&self.write_errors).map(|errors| (errors_key(), errors));
            write(Request::new(patch, Body::Bare), errors)
        });
        let values = Shape::Aggregate(Arc::clone(&self.values));
        [read(values, Body::Bare, read_errors)].into_iter().chain(write)
    }
}

impl<'m> Property<'m> {
    fn new(model: &'m Model, element: Element<'m, dtdl_model::Property>, allowed: Allowed) -> Self {
        let carrier @ Carrier { meta: holder, schema, roles } =
            Carrier::of_property(model, &element);
        let written = if holder.has("Fragmented") {
            Shape::Patch { holder, schema, allowed }
        } else {
            carrier.shape()
        };
        // Some peers key the value by the Property's name, which is clear unless a Field has it.
        let (name, key) = (element.meta.name(), Name::new(holder.name()));
        let is_ambiguous =
            roles.is_some_and(|roles| roles.fields.iter().any(|field| field.meta.name() == name));
        Self {
            element,
            read: carrier.shape(),
            written: element.item.writable.then_some(written),
            read_error: carrier.sibling("ReadError"),
            write_error: carrier.sibling("WriteError").filter(|_| element.item.writable),
            key: if is_ambiguous { key } else { key.or(name) },
        }
    }

    fn operations(&self, index: usize) -> impl Iterator<Item = Operation<'m>> {
        let body = || Body::Keyed(self.key.clone());
        let error = |field: &'m dtdl_model::Field| {
            (Name::of_error(field.meta.name()), Shape::of_field(field))
        };
        let read_error = self.read_error.map(error).map(|(key, it)| (self.key.clone(), key, it));
        let write = (self.written.clone())
            .map(|shape| write(Request::new(shape, body()), self.write_error.map(error)));
        let all = [read(self.read.clone(), body(), read_error)].into_iter().chain(write);
        all.map(move |it| Operation { name: self.element.topic_name(), element: Some(index), ..it })
    }
}

/// `error` holds the keys of the value and of the error, and the error's shape.
fn read<'m>(
    value: Shape<'m>,
    plain: Body,
    error: Option<(Name, Name, Shape<'m>)>,
) -> Operation<'m> {
    let (reply, error) = match error {
        Some((value, error, shape)) => {
            (Reply::Outcome { value, error, nullable: false, error_first: false }, Some(shape))
        }
        None => (Reply::Plain(plain), None),
    };
    Operation { value: Some(value), error, reply, ..Operation::empty(Action::Read) }
}

fn write<'m>(request: Request<'m>, error: Option<(Name, Shape<'m>)>) -> Operation<'m> {
    let (key, error) = error.unzip();
    let reply = key.map_or(Reply::Plain(Body::Empty), Reply::Verdict);
    Operation { request: Some(request), error, reply, ..Operation::empty(Action::Write) }
}
