//! Reading a struct by its [`Shape`].

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Member, Shape, Slots, unrolled};
use crate::binding::key::{self, Key};
use crate::format::foreign;

/// Reads a struct into the empty `slots`, ignoring keys that `shape` does not have.
#[inline]
pub fn deserialize<'de, B: Slots, D: Deserializer<'de>>(
    mut slots: B,
    shape: &'static Shape,
    deserializer: D,
) -> Result<B::Record, D::Error> {
    Object::new(&mut slots, shape).read(deserializer)?;
    slots.finish(|slot| missing(shape, slot))
}

#[cold]
fn missing<E: Error>(shape: &Shape, slot: usize) -> E {
    key::missing(&shape.path_of(slot).unwrap_or_default())
}

struct Object<'a, B> {
    slots: &'a mut B,
    shape: &'static Shape,
    /// Whether values without keys are in the order of text, as in CSV without a header.
    is_sorted: bool,
}

impl<'a, B: Slots> Object<'a, B> {
    fn new(slots: &'a mut B, shape: &'static Shape) -> Self {
        Self { slots, shape, is_sorted: false }
    }

    #[inline]
    fn read<'de, D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if !deserializer.is_human_readable() {
            deserializer.deserialize_struct(self.shape.name, self.shape.keys, self)
        } else if foreign::hides_binary::<D>() {
            deserializer.deserialize_any(self)
        } else {
            deserializer.deserialize_map(Self { is_sorted: true, ..self })
        }
    }

    fn entry(&mut self, index: usize) -> Entry<'_, B> {
        Entry { slots: self.slots, key: self.shape.keys[index], member: &self.shape.members[index] }
    }
}

impl<'de, B: Slots> Visitor<'de> for Object<'_, B> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        let Shape { keys, sorted, .. } = self.shape;
        // Peers send keys in sorted order, so resuming after the last hit finds the next at once.
        let mut resume = 0;
        while let Some(found) = map.next_key_seed(Key(|key: &str| {
            let is_at = |&place: &usize| key::same(keys[sorted[place]], key);
            (resume..sorted.len()).find(is_at).or_else(|| (0..resume).find(is_at))
        }))? {
            if let Some(place) = found {
                resume = place + 1;
                map.next_value_seed(self.entry(sorted[place]))?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<(), A::Error> {
        let Shape { keys, sorted, .. } = self.shape;
        if const { B::UNROLLED > 0 } && !self.is_sorted {
            return unrolled::read(self.slots, keys, seq);
        }
        for (place, &sorted_index) in sorted.iter().enumerate() {
            let index = if self.is_sorted { sorted_index } else { place };
            seq.next_element_seed(self.entry(index))?.ok_or_else(|| key::missing(keys[index]))?;
        }
        Ok(())
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.read(deserializer)
    }
}

struct Entry<'a, B> {
    slots: &'a mut B,
    key: &'static str,
    member: &'static Member,
}

impl<'de, B: Slots> DeserializeSeed<'de> for Entry<'_, B> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Self { slots, key, member } = self;
        let was_full = match member {
            Member::Slot(slot) => slots.fill(*slot, deserializer),
            // Null for a whole Component says as little as leaving it out.
            Member::Group(shape) if deserializer.is_human_readable() => {
                deserializer.deserialize_option(Object::new(slots, shape)).map(|()| false)
            }
            Member::Group(shape) => Object::new(slots, shape).read(deserializer).map(|()| false),
        };
        if was_full.map_err(|error| key::within(key, &error))? {
            return Err(Error::duplicate_field(key));
        }
        Ok(())
    }
}
