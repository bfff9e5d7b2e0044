//! The members of a record as one list, in the order of positional formats.

use dtdl_codegen::wire::{Entry, Field, Layout, Presence, Record};

use super::Version;
use super::contents::{Class, Content};
use crate::diff::finding::Leg;

/// A Field of an Object, or a content in an aggregate.
pub(super) struct Member<'a, 'm> {
    /// With its Component's in front.
    pub(super) key: String,
    pub(super) field: &'a Field<'m>,
    /// `None` in an Object.
    pub(super) content: Option<&'a Content<'m>>,
    /// Whether it is the error of that content, and not its value.
    pub(super) is_error: bool,
    /// Whether the other version has that content, though perhaps not in this aggregate.
    pub(super) is_in_both: bool,
    /// How a message names what the record is in.
    whole: &'a str,
}

impl<'a, 'm> Member<'a, 'm> {
    /// `aggregate` is the leg that the record travels on, unless it is an Object.
    pub(super) fn all(
        record: &'a Record<'m>,
        aggregate: Option<Leg>,
        whole: &'a str,
        version: &'a Version<'m>,
        other: &Version<'m>,
    ) -> Vec<Self> {
        let mut slots = Vec::new();
        flatten(&record.layout(), &mut slots);
        let member = |slot: usize| {
            let field = &record.fields[slot];
            let content = aggregate.map(|leg| {
                let class = if leg == Leg::Telemetry { Class::Telemetry } else { Class::Property };
                &version.contents.of(class)[field.index]
            });
            Some(Self {
                key: field.place.as_ref()?.path(),
                field,
                content,
                is_error: aggregate == Some(Leg::Response) && field.presence == Presence::Optional,
                is_in_both: content.is_some_and(|content| other.contents.twin(content).is_some()),
                whole,
            })
        };
        slots.into_iter().filter_map(member).collect()
    }

    pub(super) fn is_required(&self) -> bool {
        self.field.presence == Presence::Required
    }

    pub(super) fn subject(&self) -> String {
        match self.content {
            Some(content) if self.is_error => format!("the error of {}", content.subject()),
            Some(content) => content.subject(),
            None => format!("the Field `{}` in {}", self.key, self.whole),
        }
    }
}

/// A Component adds no byte of its own in Avro, and nothing but a level in JSON.
fn flatten(layout: &Layout<'_>, slots: &mut Vec<usize>) {
    for (_, entry) in &layout.members {
        match entry {
            Entry::Slot(slot) => slots.push(*slot),
            Entry::Group(group) => flatten(group, slots),
        }
    }
}
