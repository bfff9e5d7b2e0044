//! What the options allow and forbid in a value, beyond its schema.

use std::collections::{HashMap, HashSet};

use dtdl_model::{ComplexId, EnumLiteral};

/// What `open_enums`, `variants` and `replace` say, by the model's schemas.
#[derive(Debug, Default)]
pub struct Refinements {
    /// The Enums that take values which the model does not list.
    pub open_enums: HashSet<ComplexId>,
    pub(crate) discriminants: HashMap<ComplexId, Vec<Discriminant>>,
    /// The schemas that a type of the user's reads, of which nothing is known.
    pub(crate) replaced: HashSet<ComplexId>,
}

impl Refinements {
    /// The Fields of `object` that decide which others are valid.
    #[must_use]
    pub fn discriminants(&self, object: ComplexId) -> &[Discriminant] {
        self.discriminants.get(&object).map_or(&[], Vec::as_slice)
    }
}

/// An Enum Field that decides which other Fields are valid: a kind of `variants`.
#[derive(Debug)]
pub struct Discriminant {
    /// Its position among the Object's Fields.
    pub slot: usize,
    /// Each `enumValue`, with the dependent Fields that are valid beside it.
    pub cases: Vec<(EnumLiteral, Vec<Dependent>)>,
}

impl Discriminant {
    /// The dependent Fields that must be absent where this has `value`, or has none.
    pub fn excluded<'a>(
        &'a self,
        value: Option<&EnumLiteral>,
    ) -> impl Iterator<Item = Dependent> + use<'a> {
        let own = self.cases.iter().find(|(literal, _)| Some(literal) == value);
        let allowed = own.map_or(&[][..], |(_, dependents)| dependents);
        let all = self.cases.iter().flat_map(|(_, dependents)| dependents);
        all.filter(move |dependent| !allowed.contains(dependent)).copied()
    }
}

/// A Field that is valid for only some values of a [`Discriminant`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dependent {
    /// Its position in the Object, or that of the settings Object that holds it.
    pub slot: usize,
    /// That settings Object, and its position there.
    pub within: Option<(ComplexId, usize)>,
}
