//! What a payload holds inside its wrappers.

use std::sync::Arc;

use dtdl_model::{ComplexKind, Enum, Meta, Model, Primitive, Schema, Spanned};

use super::{Allowed, Record, Wire};

/// The type of a value that travels. [`Wire::form`] tells what it is made of.
#[derive(Clone, Debug)]
pub enum Shape<'m> {
    /// A value of a schema.
    Value {
        /// The element that has the schema, and with it any unit and range.
        holder: &'m Meta,
        /// The schema.
        schema: Spanned<Schema>,
    },
    /// Changes to a Fragmented Map: a value sets an entry, and null removes it.
    Patch {
        /// The element that is co-typed Fragmented.
        holder: &'m Meta,
        /// The Map.
        schema: Spanned<Schema>,
        /// What the changes may do.
        allowed: Allowed,
    },
    /// The values or errors of several Properties or Telemetries.
    Aggregate(Arc<Record<'m>>),
}

impl<'m> Shape<'m> {
    /// The value of a Field, or of a Map's entries.
    #[must_use]
    pub fn of_field(field: &'m dtdl_model::Field) -> Self {
        Self::Value { holder: &field.meta, schema: field.schema }
    }

    /// The holder and the schema, unless this is an aggregate.
    #[must_use]
    pub fn modeled(&self) -> Option<(&'m Meta, Spanned<Schema>)> {
        match *self {
            Self::Value { holder, schema } | Self::Patch { holder, schema, .. } => {
                Some((holder, schema))
            }
            Self::Aggregate(_) => None,
        }
    }

    pub(super) fn form(&self, model: &'m Model) -> Form<'m> {
        let schema = match self {
            Self::Aggregate(record) => return Form::Record(Arc::clone(record)),
            Self::Value { schema, .. } | Self::Patch { schema, .. } => schema.value,
        };
        let complex = match schema {
            Schema::Primitive(primitive) => return Form::Primitive(primitive),
            Schema::Complex(id) => &model[id],
        };
        match (&complex.kind, self) {
            (ComplexKind::Object(object), _) => Form::Record(Arc::new(Record::of_object(object))),
            (ComplexKind::Enum(body), _) => Form::Enum { body, is_open: false },
            (ComplexKind::Array(array), _) => {
                Form::Array(Self::Value { holder: &complex.meta, schema: array.element })
            }
            (ComplexKind::Map(map), &Self::Patch { allowed, .. }) => {
                Form::Patch(Self::of_field(&map.value), allowed)
            }
            (ComplexKind::Map(map), _) => Form::Map(Self::of_field(&map.value)),
        }
    }
}

/// The outermost level of a [`Shape`]. A schema may contain itself, so a walk must keep track.
#[derive(Clone, Debug)]
pub enum Form<'m> {
    /// A value without parts.
    Primitive(Primitive),
    /// An `enumValue` in JSON, and its position in Avro.
    Enum {
        /// The values.
        body: &'m Enum,
        /// Whether values that the model does not list are accepted.
        is_open: bool,
    },
    /// Items of this shape.
    Array(Shape<'m>),
    /// Entries of this shape.
    Map(Shape<'m>),
    /// Entries that are null or of this shape.
    Patch(Shape<'m>, Allowed),
    /// An Object or an aggregate.
    Record(Arc<Record<'m>>),
}

impl<'m> Wire<'m> {
    /// What `shape` is made of.
    #[must_use]
    pub fn form(&self, shape: &Shape<'m>) -> Form<'m> {
        match (shape.form(self.model), shape.modeled().map(|(_, schema)| schema.value)) {
            (Form::Enum { body, .. }, Some(Schema::Complex(id))) => {
                Form::Enum { body, is_open: self.refinements.open_enums.contains(&id) }
            }
            (form, _) => form,
        }
    }
}
