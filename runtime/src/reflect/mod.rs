//! A static description of an Interface, which the macro's `reflect` option emits as `INTERFACE`.
//!
//! ```
//! dtdl::dtdl_interface!("examples/oven.json", reflect);
//!
//! # fn main() {
//! let setpoint = oven::INTERFACE.child("setpoint").unwrap();
//! assert!(setpoint.capabilities().writable);
//! assert_eq!(setpoint.annotations().boolean("calibrated"), None);
//! # }
//! ```

mod annotations;
pub(crate) mod build;

use std::fmt;

pub use annotations::{Annotation, Annotations, Value};

use build::Description;

/// The class of an [`Element`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Its children are its contents, inherited ones first.
    Interface,
    /// A Property.
    Property,
    /// A Telemetry.
    Telemetry,
    /// Its children are its request and its response, if it has them.
    Command,
    /// A Command's request. It has the annotation `nullable`.
    Request,
    /// A Command's response. It has the annotation `nullable`.
    Response,
    /// Its schema is an Interface.
    Component,
    /// Its children are its Properties; `target` and its multiplicities are annotations.
    Relationship,
    /// A schema without parts. Its name is the schema's, such as `double`.
    Primitive,
    /// Its children are its Fields.
    Object,
    /// A Field of an Object.
    Field,
    /// Its children are its values, and its schema is theirs.
    Enum,
    /// A value of an Enum. It has the annotation `enumValue`.
    EnumValue,
    /// Its schema is that of its items.
    Array,
    /// Its children are its key and its value, and its schema is the value's.
    Map,
    /// The key of a Map.
    MapKey,
    /// The value of a Map.
    MapValue,
}

/// What a Consumer can do with an element. Whatever the model does not allow is `false`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "they are independent facts")]
pub struct Capabilities {
    /// Every Property is readable.
    pub readable: bool,
    /// The model's `writable`.
    pub writable: bool,
    /// Whether a write can add entries: a writable Fragmented Property, unless restricted.
    pub insertable: bool,
    /// Whether a write can change what is there: a writable Property, unless restricted.
    pub updatable: bool,
    /// Whether a write can remove entries: a writable Fragmented Property, unless restricted.
    pub deletable: bool,
}

/// A text in any number of languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Texts(&'static [(&'static str, &'static str)]);

impl Texts {
    /// The text in `language`, or else in its base language: `de` for `de-CH`. A text that the
    /// model gives as a plain string is in `en`.
    #[must_use]
    pub fn get(self, language: &str) -> Option<&'static str> {
        let exact = |wanted: &str| self.iter().find(|(tag, _)| tag.eq_ignore_ascii_case(wanted));
        let (_, text) = exact(language).or_else(|| exact(language.split_once('-')?.0))?;
        Some(text)
    }

    /// Each language with its text.
    pub fn iter(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.0.iter().copied()
    }
}

/// One element of a model. Two references are equal if they lead to the same element.
pub struct Element(Description);

impl Element {
    /// Its class.
    #[must_use]
    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    /// Its `name`, or else the last segment of its `@id`. Empty for a schema that has neither.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// Its `@id`, if the model gives one.
    #[must_use]
    pub fn id(&self) -> Option<&'static str> {
        self.0.id
    }

    /// Its `displayName`, or else the nearest one that it inherits.
    #[must_use]
    pub fn display_name(&self) -> Texts {
        Texts(self.0.display_name)
    }

    /// Its `description`, or else the nearest one that it inherits.
    #[must_use]
    pub fn description(&self) -> Texts {
        Texts(self.0.description)
    }

    /// Its `comment`.
    #[must_use]
    pub fn comment(&self) -> Option<&'static str> {
        self.0.comment
    }

    /// Every `@type` but its class.
    #[must_use]
    pub fn co_types(&self) -> &'static [&'static str] {
        self.0.co_types
    }

    /// Its schema. [`Kind`] says what that is for a Component or for another schema.
    #[must_use]
    pub fn schema(&self) -> Option<&'static Self> {
        self.0.schema
    }

    /// The elements that it holds.
    #[must_use]
    pub fn children(&self) -> &'static [&'static Self] {
        self.0.children
    }

    /// The `schemas` of an Interface and of those that it extends.
    #[must_use]
    pub fn schemas(&self) -> &'static [&'static Self] {
        self.0.schemas
    }

    /// The child called `name`.
    #[must_use]
    pub fn child(&self, name: &str) -> Option<&'static Self> {
        self.children().iter().copied().find(|child| child.name() == name)
    }

    /// What a Consumer can do with it.
    #[must_use]
    pub fn capabilities(&self) -> Capabilities {
        let Description { readable, writable, insertable, updatable, deletable, .. } = self.0;
        Capabilities { readable, writable, insertable, updatable, deletable }
    }

    /// Its extensions' members and `ValueAnnotation`s, with those that it inherits.
    #[must_use]
    pub fn annotations(&self) -> Annotations {
        Annotations(self.0.annotations)
    }

    /// Its `unit`. `None` too if an Override leaves the unit to another Property's value, which
    /// `annotations().element("unit")` then gives.
    #[must_use]
    pub fn unit(&self) -> Option<&'static str> {
        let Value::String(unit) = self.annotations().own("unit")? else { return None };
        Some(unit)
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Element {}

// A schema may hold itself, so this does not descend.
impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?})", self.kind(), self.name())
    }
}
