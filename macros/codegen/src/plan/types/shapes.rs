//! The Rust types of what travels, and what the options on types mean for the wire.

use dtdl_model::ComplexId;

use super::Types;
use crate::plan::definition::{Form, Kind};
use crate::plan::ty::Ty;
use crate::wire::{Allowed, Discriminant, Format, Refinements, Shape};

impl Types<'_> {
    /// The type of a schema's values or of a patch. An aggregate's type is defined by its user.
    pub(crate) fn of_shape(&self, shape: &Shape<'_>) -> Ty {
        match *shape {
            Shape::Value { holder, schema } if holder.has("Fragmented") => {
                Ty::Map(Box::new(self.item_of(schema.value)))
            }
            Shape::Value { schema, .. } => self.of(schema.value),
            Shape::Patch { schema, allowed, .. } if allowed == Allowed::default() => {
                Ty::MapPatch(Box::new(self.item_of(schema.value)))
            }
            Shape::Patch { schema, allowed, .. } => {
                Ty::Restricted(Box::new(self.item_of(schema.value)), allowed)
            }
            Shape::Aggregate(_) => Ty::Unit,
        }
    }

    /// The type of a value that is a whole request, response or message.
    pub(crate) fn of_payload(&self, shape: &Shape<'_>) -> Ty {
        if self.format == Format::Custom { Ty::Payload } else { self.of_shape(shape) }
    }

    /// What `open_enums`, `variants` and `replace` come to, now that their names are resolved.
    pub(crate) fn refinements(&self) -> Refinements {
        let mut refinements = Refinements::default();
        for (&id, definition) in &self.definitions {
            match &definition.form {
                _ if self.is_replaced(id) => _ = refinements.replaced.insert(id),
                Form::Enum(body) if body.is_open => _ = refinements.open_enums.insert(id),
                Form::Struct(body) if !body.kinds.is_empty() => {
                    refinements.discriminants.insert(id, body.kinds.iter().map(lower).collect());
                }
                _ => {}
            }
        }
        refinements
    }

    fn is_replaced(&self, id: ComplexId) -> bool {
        self.identities[&id].replacement.is_some()
    }
}

fn lower(kind: &Kind) -> Discriminant {
    let cases = kind.cases.iter().map(|it| (it.variant.value.clone(), it.dependents.clone()));
    Discriminant { slot: kind.slot, cases: cases.collect() }
}
