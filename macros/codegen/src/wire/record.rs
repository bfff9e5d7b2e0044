//! Objects and aggregates: which members a payload has, and in what order.

use std::collections::BTreeMap;

use dtdl_model::{Meta, Object};

use super::order::Rank;
use super::{Element, Shape};

/// The members of an Object, or the Properties or Telemetries that travel together.
#[derive(Clone, Debug)]
pub struct Record<'m> {
    /// In the model's order.
    pub fields: Vec<Field<'m>>,
    /// Whether positional formats sort the fields as JSON does, or keep them as declared.
    pub always_sorted: bool,
}

impl<'m> Record<'m> {
    pub(crate) fn of_object(object: &'m Object) -> Self {
        let fields = object.fields.iter().enumerate().map(|(index, field)| {
            let is_header = field.meta.has("ErrorCode") || field.meta.has("ErrorInfo");
            let is_required = !is_header && field.meta.has("Required");
            Field {
                index,
                meta: &field.meta,
                place: (!is_header).then(|| Place::new(None, &field.meta)),
                presence: if is_required { Presence::Required } else { Presence::Optional },
                shape: Shape::of_field(field),
            }
        });
        Self { fields: fields.collect(), always_sorted: false }
    }

    pub(super) fn aggregate(fields: impl Iterator<Item = Field<'m>>) -> Self {
        Self { fields: fields.collect(), always_sorted: true }
    }

    /// Where its fields stand in a payload.
    #[must_use]
    pub fn layout(&self) -> Layout<'_> {
        Layout::new(self.fields.iter().map(|field| field.place.as_ref()), self.always_sorted)
    }
}

/// One member of a [`Record`].
#[derive(Clone, Debug)]
pub struct Field<'m> {
    /// Its position among the Object's Fields, or the Interface's Properties or Telemetries.
    pub index: usize,
    /// That Field, Property or Telemetry.
    pub meta: &'m Meta,
    /// Where it stands in a payload. `None` for one that travels as a header.
    pub place: Option<Place>,
    /// What it means to leave it out.
    pub presence: Presence,
    /// Its value.
    pub shape: Shape<'m>,
}

impl<'m> Field<'m> {
    pub(super) fn of_element<T>(
        (index, element): (usize, &Element<'m, T>),
        presence: Presence,
        shape: Shape<'m>,
    ) -> Self {
        let place = Some(Place::new(element.component, element.meta));
        Self { index, meta: element.meta, place, presence, shape }
    }
}

/// Whether a member may be left out. The runtime has a type for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// Always sent, and a payload without it is refused.
    Required,
    /// Missing or null in JSON, and `["null", T]` in Avro.
    Optional,
    /// A patch that is always sent, where missing or null reads as no change. Avro has
    /// `["null", map<["null", T]>]`.
    Fragments,
    /// The same in JSON. Avro has `["null", map<T>]`, which cannot remove an entry.
    Entries,
}

impl Presence {
    /// Whether the field holds changes to a Fragmented Property.
    #[must_use]
    pub fn is_patch(self) -> bool {
        matches!(self, Self::Fragments | Self::Entries)
    }
}

/// The keys that lead to a member.
#[derive(Clone, Debug)]
pub struct Place {
    /// The Component that it nests under.
    pub group: Option<Key>,
    /// Its own key.
    pub key: Key,
}

impl Place {
    fn new(component: Option<&Meta>, member: &Meta) -> Self {
        Self { group: component.map(Key::of), key: Key::of(member) }
    }

    /// The key, after its Component's and a dot if it has one.
    #[must_use]
    pub fn path(&self) -> String {
        let group = self.group.iter().map(|group| &*group.text);
        group.chain([&*self.key.text]).collect::<Vec<_>>().join(".")
    }
}

/// A key of a JSON object.
#[derive(Clone, Debug)]
pub struct Key {
    /// The key as it is written.
    pub text: String,
    rank: Rank,
}

impl Key {
    fn of(member: &Meta) -> Self {
        Self { text: member.name().to_owned(), rank: Rank::of(member) }
    }
}

/// One level of a record's payload.
#[derive(Debug)]
pub struct Layout<'a> {
    /// Each key with what it holds, in the order of positional formats.
    pub members: Vec<(&'a Key, Entry<'a>)>,
    /// Indices into `members`, in the order JSON is written.
    pub sorted: Vec<usize>,
}

/// What one key of a [`Layout`] holds.
#[derive(Debug)]
pub enum Entry<'a> {
    /// The record's field at this position.
    Slot(usize),
    /// The fields of a Component.
    Group(Layout<'a>),
}

impl<'a> Layout<'a> {
    pub(crate) fn new(
        places: impl Iterator<Item = Option<&'a Place>>,
        always_sorted: bool,
    ) -> Self {
        let (mut members, mut groups) = (Vec::new(), BTreeMap::new());
        for (slot, place) in places.enumerate() {
            let Some(Place { group, key }) = place else { continue };
            let level = match group {
                Some(group) => &mut groups.entry(&group.text).or_insert((group, Vec::new())).1,
                None => &mut members,
            };
            level.push((key, Entry::Slot(slot)));
        }
        let nested = |(key, members)| (key, Entry::Group(Self::ordered(members, always_sorted)));
        members.extend(groups.into_values().map(nested));
        Self::ordered(members, always_sorted)
    }

    fn ordered(mut members: Vec<(&'a Key, Entry<'a>)>, always_sorted: bool) -> Self {
        if always_sorted {
            members.sort_by_key(|(key, _)| &key.rank);
        }
        let mut sorted: Vec<_> = (0..members.len()).collect();
        sorted.sort_by_key(|&index| &members[index].0.rank);
        Self { members, sorted }
    }
}
