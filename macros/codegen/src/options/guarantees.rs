//! The options that add guarantees to a model: `resource`, `view`, `restrict` and `variants`.

use darling::FromMeta;

use super::list::{List, Named, Nested, Selection};
use super::{Assignment, Selector};

/// `resource(..)`.
#[derive(Debug, Default, FromMeta)]
#[darling(default, from_word = || Ok(Self::default()))]
pub(crate) struct Resource {
    pub(crate) identifiers: List<Selector>,
    pub(crate) properties: Option<List<Selector>>,
    /// Co-types that excuse a member from being a Property.
    pub(crate) exempt: List<Selector>,
    pub(crate) commands: Option<List<Named<Nested<Members>>>>,
}

/// What `resource` says about the members of one Command.
#[derive(Debug, Default, FromMeta)]
#[darling(default)]
pub(crate) struct Members {
    pub(crate) not_property: List<Selector>,
    pub(crate) property: List<Assignment<Selector>>,
    pub(crate) nested_properties: List<Selector>,
}

/// An item of `view(..)`.
pub(crate) type View = Named<Nested<Grants>>;

#[derive(Debug, FromMeta)]
pub(crate) struct Grants {
    pub(crate) read: Option<Selection>,
    pub(crate) write: Option<Selection>,
    pub(crate) invoke: Option<Selection>,
}

/// An item of `restrict(..)`.
pub(crate) type Restriction = Named<Nested<Allowed>>;

/// What a write may do to the entries of a Fragmented Property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromMeta)]
#[darling(default)]
pub struct Allowed {
    /// Set a key that is not there.
    pub insert: bool,
    /// Set a key that is there.
    pub update: bool,
    /// Remove a key.
    pub delete: bool,
}

impl Default for Allowed {
    fn default() -> Self {
        Self { insert: true, update: true, delete: true }
    }
}

/// An item of `variants(..)`: `Object(kindField(value(field, ..), ..), ..)`.
pub(crate) type Variants = Named<List<KindField>>;
pub(crate) type KindField = Named<List<KindValue>>;
pub(crate) type KindValue = Named<List<Selector>>;
