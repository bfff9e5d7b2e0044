//! A validated model, as plain typed data.

mod interface;
mod meta;
mod schema;
mod select;

use std::collections::HashSet;
use std::ops::Index;

pub use interface::{
    Command, Component, Content, ContentKind, Interface, Mqtt, Payload, Property, Relationship,
    Telemetry,
};
pub use meta::{CoType, Localized, Meta, Range};
pub use schema::{
    Array, Complex, ComplexKind, Enum, EnumKind, EnumLiteral, EnumValue, Field, Map, Object,
    Primitive, Schema,
};

pub(crate) use select::no_such_interface;

/// A valid DTDL model: the root files' Interfaces and all they refer to.
///
/// Index it with an [`InterfaceId`], a [`ContentId`] or a [`ComplexId`].
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) contents: Vec<Content>,
    pub(crate) complexes: Vec<Complex>,
}

macro_rules! arena {
    ($(#[$doc:meta])* $id:ident => $field:ident: $item:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub(crate) usize);

        impl Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }
    };
}

arena!(/** Identifies an [`Interface`] of a [`Model`]. */ InterfaceId => interfaces: Interface);
arena!(/** Identifies a [`Content`] of a [`Model`]. */ ContentId => contents: Content);
arena!(/** Identifies a [`Complex`] schema of a [`Model`]. */ ComplexId => complexes: Complex);

impl Model {
    /// Every Interface, those of the root files first.
    pub fn interfaces(&self) -> impl Iterator<Item = (InterfaceId, &Interface)> {
        self.interfaces.iter().enumerate().map(|(index, item)| (InterfaceId(index), item))
    }

    /// Every complex schema.
    pub fn complexes(&self) -> impl Iterator<Item = (ComplexId, &Complex)> {
        self.complexes.iter().enumerate().map(|(index, item)| (ComplexId(index), item))
    }

    /// The Interfaces that `interface` extends, directly or not, and last itself. Each comes once,
    /// after its own bases.
    #[must_use]
    pub fn lineage(&self, interface: InterfaceId) -> Vec<InterfaceId> {
        let mut lineage = Vec::new();
        self.trace(interface, &mut HashSet::new(), &mut lineage);
        lineage
    }

    // The language limits the depth of `extends`, and so of this recursion.
    fn trace(&self, id: InterfaceId, seen: &mut HashSet<InterfaceId>, out: &mut Vec<InterfaceId>) {
        if seen.insert(id) {
            for base in &self[id].extends {
                self.trace(base.value, seen, out);
            }
            out.push(id);
        }
    }

    /// The contents of `interface`, inherited ones first, each once.
    #[must_use]
    pub fn all_contents(&self, interface: InterfaceId) -> Vec<ContentId> {
        let mut seen = HashSet::new();
        let contents = self.lineage(interface).into_iter().flat_map(|id| &self[id].contents);
        contents.copied().filter(|&content| seen.insert(content)).collect()
    }
}
