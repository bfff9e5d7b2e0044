//! Tells the Properties of a struct apart.

use std::any::Any;
use std::ops::Range;
use std::sync::OnceLock;

use super::PropertySet;

/// The value of one Property, whatever its type.
pub trait Property: Any {
    /// Whether `other` has the same type and value.
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: PartialEq + 'static> Property for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// What all stores of one Interface share.
#[derive(Debug)]
pub struct Table {
    /// The number of each writable Property, in order, and its name after any Component's and a dot.
    writable: &'static [(usize, &'static str)],
    /// The bytes of the struct that each Property takes, in the order of memory.
    places: OnceLock<Vec<(Range<usize>, usize)>>,
}

impl Table {
    /// The table of an Interface with these writable Properties.
    #[must_use]
    pub const fn new(writable: &'static [(usize, &'static str)]) -> Self {
        Self { writable, places: OnceLock::new() }
    }
}

pub(super) fn writable<P: PropertySet>() -> &'static [(usize, &'static str)] {
    P::table().map_or(&[], |table| table.writable)
}

pub(super) fn is_writable<P: PropertySet>(index: usize) -> bool {
    writable::<P>().binary_search_by_key(&index, |it| it.0).is_ok()
}

pub(super) fn count<P: PropertySet>(values: &P) -> usize {
    properties(values).count()
}

/// The Property of `values` that holds all of `part`, which [`addresses`] gave.
pub(super) fn locate<P: PropertySet>(values: &P, part: &Range<usize>) -> Option<usize> {
    let base = addresses(values).start;
    let places = P::table()?.places.get_or_init(|| {
        let mut places: Vec<_> = properties(values)
            .map(addresses)
            .map(|place| place.start - base..place.end - base)
            .zip(0..)
            .collect();
        places.sort_unstable_by_key(|(place, _)| (place.start, place.end));
        places
    });
    let (start, end) = (part.start.checked_sub(base)?, part.end - base);
    let (place, index) = places[..places.partition_point(|(it, _)| it.start <= start)].last()?;
    (end <= place.end).then_some(*index)
}

pub(super) fn addresses<T: ?Sized>(value: &T) -> Range<usize> {
    let start = std::ptr::from_ref(value).addr();
    start..start + size_of_val(value)
}

fn properties<P: PropertySet>(values: &P) -> impl Iterator<Item = &dyn Property> {
    (0..).map_while(|index| values.property(index))
}

/// The Properties that a change made differ.
#[derive(Debug)]
pub enum Changed {
    /// Those with these numbers.
    Only(Vec<usize>),
    /// Which ones is not known.
    Any,
}

impl Changed {
    /// No Property.
    pub const NONE: Self = Self::Only(Vec::new());

    pub(super) fn between<P: PropertySet>(old: &P, new: &P) -> Self {
        if P::table().is_none() {
            return Self::Any;
        }
        let pairs = properties(old).zip(properties(new)).zip(0..);
        Self::Only(pairs.filter(|((old, new), _)| !old.equals(*new)).map(|it| it.1).collect())
    }

    pub(crate) fn add(&mut self, index: usize) {
        if let Self::Only(indices) = self {
            indices.push(index);
        }
    }

    pub(super) fn has_writable<P: PropertySet>(&self) -> bool {
        match self {
            Self::Only(indices) => indices.iter().copied().any(is_writable::<P>),
            Self::Any => true,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Only(indices) if indices.is_empty())
    }
}
