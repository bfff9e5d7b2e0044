//! Compares the values of two shapes, one level at a time.

use dtdl_codegen::wire::{Form, Shape};
use dtdl_model::{ComplexId, EnumKind, EnumLiteral, Meta, Primitive, Schema, Span};

use super::interval::Interval;
use super::{Comparison, Route, Version, is_now};
use crate::diff::codes;
use crate::diff::finding::Finding;
use crate::diff::pair::{Pair, Writers};

/// Two shapes that stand at the same place of a payload.
pub(super) struct Values<'m> {
    pub(super) route: Route,
    /// How a message names that place.
    pub(super) subject: String,
    /// How it names the Property, payload or error that the place is in.
    pub(super) whole: String,
    pub(super) shapes: Pair<Shape<'m>>,
}

impl Values<'_> {
    /// The schemas, if both are complex.
    pub(super) fn ids(&self) -> Option<Pair<ComplexId>> {
        self.shapes.as_ref().both(complex)
    }
}

fn complex(shape: &Shape<'_>) -> Option<ComplexId> {
    match shape.modeled()?.1.value {
        Schema::Complex(id) => Some(id),
        Schema::Primitive(_) => None,
    }
}

impl Version<'_> {
    /// Where the schema of `shape` is defined, so that all who share it share its findings.
    pub(super) fn definition(&self, shape: &Shape<'_>) -> Span {
        let written = shape.modeled().map_or(self.head(), |(_, schema)| schema.span);
        let own = complex(shape).filter(|_| self.built_in(shape).is_none());
        own.map_or(written, |id| self.wire.model[id].meta.head())
    }

    /// The name of a complex schema that comes with the language, such as `point`.
    fn built_in(&self, shape: &Shape<'_>) -> Option<&str> {
        let id = self.wire.model[complex(shape)?].meta.id.as_deref()?;
        let path = id.strip_prefix("dtmi:standard:").or(id.strip_prefix("dtmi:iotcentral:"))?;
        path.split(';').next()?.rsplit(':').next()
    }
}

impl<'m> Comparison<'_, 'm> {
    pub(super) fn queue(&mut self, route: Route, subject: String, shapes: Pair<&Shape<'m>>) {
        let (whole, shapes) = (subject.clone(), shapes.map(Clone::clone));
        self.pending.push_back(Values { route, subject, whole, shapes });
    }

    /// Queues a Field or an item of `outer`.
    pub(super) fn queue_part(
        &mut self,
        outer: &Values<'m>,
        subject: String,
        shapes: Pair<&Shape<'m>>,
    ) {
        let (whole, shapes) = (outer.whole.clone(), shapes.map(Clone::clone));
        self.pending.push_back(Values { route: outer.route, subject, whole, shapes });
    }

    pub(super) fn pending_values(&mut self) {
        while let Some(values) = self.pending.pop_front() {
            self.values(&values);
        }
    }

    pub(super) fn definitions(&self, values: &Values<'m>) -> Pair<Span> {
        self.versions.zip(values.shapes.as_ref()).map(|(version, it)| version.definition(it))
    }

    fn values(&mut self, values: &Values<'m>) {
        let shapes = values.shapes.as_ref();
        if let Some(holders) = shapes.both(|shape| Some(shape.modeled()?.0)) {
            self.measures(values, holders);
            self.fragments(values, holders);
        }
        // No two built-in schemas are alike, and their parts are not in the user's files.
        let built_in = self.versions.zip(shapes).both(|(version, shape)| version.built_in(shape));
        if let Some(names) = built_in.filter(Pair::differs) {
            return self.other_schema(values, names.map(|it| format!("`{it}`")), Writers::BOTH);
        }
        let forms = self.versions.zip(shapes).map(|(version, shape)| version.wire.form(shape));
        if let Some(ids) = values.ids().filter(|_| !forms.as_ref().map(describe).differs()) {
            if !self.seen.insert((ids, values.route)) {
                return;
            }
            self.type_name(values, ids);
        }
        match (&forms.old, &forms.new) {
            (Form::Record(old), Form::Record(new)) => self.records(values, Pair { old, new }),
            (&Form::Enum { body: old, is_open: was_open }, &Form::Enum { body: new, is_open })
                if old.kind == new.kind || values.route.is_positional =>
            {
                self.enums(values, Pair { old, new }, Pair { old: was_open, new: is_open });
            }
            (Form::Array(old), Form::Array(new))
            | (Form::Map(old) | Form::Patch(old, _), Form::Map(new) | Form::Patch(new, _)) => {
                let outer = values.subject.trim_start_matches("an item of ");
                self.queue_part(values, format!("an item of {outer}"), Pair { old, new });
            }
            _ => self.schemas(values, forms.as_ref()),
        }
    }

    /// Whether a write replaces a Map or patches it, and what a patch may do.
    fn fragments(&mut self, values: &Values<'m>, holders: Pair<&Meta>) {
        let patches = values.shapes.as_ref().map(|shape| match shape {
            Shape::Patch { allowed, .. } => Some(*allowed),
            _ => None,
        });
        let places = holders.map(Meta::head);
        if let Some(allowed) = patches.both(|allowed| allowed) {
            self.restrictions(values, allowed, places);
        } else if patches.differs() {
            let message =
                format!("{} {} Fragmented", values.subject, is_now(patches.new.is_some()));
            let finding = Finding::new(codes::FRAGMENTED, places, message);
            self.findings.add(values.route.leg.victims(Writers::BOTH), finding);
        }
    }

    /// Two primitives, or two schemas of different kinds.
    fn schemas(&mut self, values: &Values<'m>, forms: Pair<&Form<'m>>) {
        let writers = forms.zip(values.shapes.as_ref()).writers(|&(writer, shape), (reader, _)| {
            !is_readable(writer, shape, reader, values.route.is_positional)
        });
        self.other_schema(values, forms.map(describe), writers);
    }

    fn other_schema(&mut self, values: &Values<'m>, names: Pair<String>, writers: Writers) {
        let Pair { old, new } = names;
        let message = format!("the schema of {} was {old} and is now {new}", values.subject);
        let finding = Finding::new(codes::SCHEMA, self.definitions(values), message);
        self.findings.add(values.route.leg.victims(writers), finding);
    }
}

/// Whether `reader` takes every value of `writer`, which is the form of `shape`, for what it is.
fn is_readable(writer: &Form<'_>, shape: &Shape<'_>, reader: &Form<'_>, is_avro: bool) -> bool {
    use Primitive::{Bytes, Date, DateTime, Decimal, Double, Duration, Float, String, Time, Uuid};
    match (writer, reader) {
        (&Form::Primitive(writer), &Form::Primitive(reader)) => match (writer, reader) {
            _ if writer == reader => true,
            (Decimal | Duration | Uuid, String) => true,
            (Bytes | Date | DateTime | Time, String) | (Float, Double) => !is_avro,
            _ => {
                let range = shape.modeled().and_then(|(holder, _)| holder.range());
                let sent = Interval::of_integer(writer, is_avro).map(|it| it.within(range));
                sent.zip(Interval::read_exactly(reader, is_avro))
                    .is_some_and(|(sent, read)| read.contains(sent))
            }
        },
        // Avro has only the position of an Enum's value.
        _ if is_avro => false,
        (Form::Enum { body, .. }, &Form::Primitive(reader)) => {
            body.values.iter().all(|value| match value.value.value {
                EnumLiteral::String(_) => reader == String,
                EnumLiteral::Integer(number) => Interval::read_exactly(reader, false)
                    .is_some_and(|read| read.contains(Interval::of(number))),
            })
        }
        (&Form::Primitive(writer), Form::Enum { body, is_open: true }) => {
            let raw = if body.kind == EnumKind::String { String } else { Primitive::Integer };
            is_readable(&Form::Primitive(writer), shape, &Form::Primitive(raw), false)
        }
        _ => false,
    }
}

fn describe(form: &Form<'_>) -> String {
    match form {
        Form::Primitive(primitive) => return format!("`{}`", primitive.term()),
        Form::Enum { body, .. } if body.kind == EnumKind::String => "an Enum of strings",
        Form::Enum { .. } => "an Enum of integers",
        Form::Array(_) => "an Array",
        Form::Map(_) | Form::Patch(..) => "a Map",
        Form::Record(_) => "an Object",
    }
    .to_owned()
}
