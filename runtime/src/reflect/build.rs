//! How generated code spells an [`Element`].

use super::{Annotation, Annotations, Element, Kind, Value};

/// An [`Element`] with its fields open. Its methods say what they mean.
#[derive(Debug)]
#[expect(missing_docs, clippy::struct_excessive_bools, reason = "see `Element` and `Capabilities`")]
pub struct Description {
    pub kind: Kind,
    pub name: &'static str,
    pub id: Option<&'static str>,
    pub display_name: &'static [(&'static str, &'static str)],
    pub description: &'static [(&'static str, &'static str)],
    pub comment: Option<&'static str>,
    pub co_types: &'static [&'static str],
    pub schema: Option<&'static Element>,
    pub children: &'static [&'static Element],
    pub schemas: &'static [&'static Element],
    pub annotations: &'static [Annotation],
    pub readable: bool,
    pub writable: bool,
    pub insertable: bool,
    pub updatable: bool,
    pub deletable: bool,
}

impl Description {
    /// What an element has unless it says otherwise.
    pub const EMPTY: Self = Self {
        kind: Kind::Primitive,
        name: "",
        id: None,
        display_name: &[],
        description: &[],
        comment: None,
        co_types: &[],
        schema: None,
        children: &[],
        schemas: &[],
        annotations: &[],
        readable: false,
        writable: false,
        insertable: false,
        updatable: false,
        deletable: false,
    };

    /// Closes the fields.
    #[must_use]
    pub const fn into_element(self) -> Element {
        Element(self)
    }
}

/// The annotation that gives `term` its `value`.
#[must_use]
pub const fn annotation(term: &'static str, value: Value) -> Annotation {
    Annotation { term, value }
}

/// The members of a record.
#[must_use]
pub const fn annotations(members: &'static [Annotation]) -> Annotations {
    Annotations(members)
}
