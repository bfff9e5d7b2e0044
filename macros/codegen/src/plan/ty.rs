//! Rust types as generated code uses them, and the traits they have.

use dtdl_model::{ComplexId, Primitive};
use proc_macro2::Ident;

use crate::options::Allowed;

#[derive(Clone, Debug)]
pub(crate) enum Ty {
    Primitive(Primitive),
    /// The type generated for a schema.
    Schema(ComplexId, Ident),
    /// A type of our own making, such as `Properties`.
    Item(Ident),
    /// The type of the first item of `replace` that is spelt like this one, by its place there.
    Replaced(usize),
    Vec(Box<Ty>),
    Map(Box<Ty>),
    MapPatch(Box<Ty>),
    /// A `MapPatch` that can do only some things.
    Restricted(Box<Ty>, Allowed),
    Option(Box<Ty>),
    Box(Box<Ty>),
    /// A value with error headers: the value, the code and the information.
    Coded(Box<[Ty; 3]>),
    /// Bytes with a content type.
    Payload,
    Unit,
}

impl Ty {
    pub(crate) fn optional(self) -> Self {
        Self::Option(Box::new(self))
    }

    pub(crate) fn optional_if(self, condition: bool) -> Self {
        if condition { self.optional() } else { self }
    }

    /// The traits of this type, given those of the schemas' types.
    pub(crate) fn traits(&self, of_schema: &impl Fn(ComplexId) -> Traits) -> Traits {
        match self {
            Self::Primitive(Primitive::Double | Primitive::Float) => {
                Traits { eq: false, ..Traits::ALL }
            }
            Self::Primitive(Primitive::Bytes | Primitive::Decimal | Primitive::String) => {
                Traits { copy: false, ..Traits::ALL }
            }
            Self::Primitive(_) | Self::Unit => Traits::ALL,
            Self::Schema(id, _) => of_schema(*id),
            Self::Vec(item)
            | Self::Map(item)
            | Self::MapPatch(item)
            | Self::Restricted(item, _) => {
                Traits { copy: false, default: true, ..item.traits(of_schema) }
            }
            Self::Option(item) => Traits { default: true, ..item.traits(of_schema) },
            Self::Box(item) => Traits { copy: false, ..item.traits(of_schema) },
            Self::Item(_) | Self::Replaced(_) | Self::Coded(_) | Self::Payload => Traits::NONE,
        }
    }

    /// The schema of which every value of this type holds a value.
    pub(crate) fn unavoidable(&self) -> Option<ComplexId> {
        match self {
            Self::Schema(id, _) => Some(*id),
            Self::Box(item) => item.unavoidable(),
            _ => None,
        }
    }

    /// The schema whose type this is or holds, if any.
    pub(crate) fn schema(&self) -> Option<ComplexId> {
        match self {
            Self::Schema(id, _) => Some(*id),
            Self::Vec(item)
            | Self::Map(item)
            | Self::MapPatch(item)
            | Self::Restricted(item, _)
            | Self::Option(item)
            | Self::Box(item) => item.schema(),
            _ => None,
        }
    }
}

/// The standard traits that a type has beyond `Clone`, `Debug` and `PartialEq`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Traits {
    pub(crate) copy: bool,
    /// `Eq` and `Hash`, which floats lack.
    pub(crate) eq: bool,
    pub(crate) default: bool,
}

impl Traits {
    pub(crate) const ALL: Self = Self { copy: true, eq: true, default: true };
    const NONE: Self = Self { copy: false, eq: false, default: false };

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            copy: self.copy && other.copy,
            eq: self.eq && other.eq,
            default: self.default && other.default,
        }
    }
}
