//! Positional formats without the table, for a small struct whose fields are already in order.
//!
//! Such a format spends so little on a field that looking it up would cost as much again. Here each
//! field's number is a constant, so the compiler keeps only that arm of the struct's `match`. The
//! steps are written out here, once, so that no model's expansion grows by them.

use serde::de::{DeserializeSeed, Deserializer, SeqAccess};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Fields, Member, Shape, Slots};
use crate::binding::key;

/// Without Avro, no payload would gain from the code that this adds to a program.
const MOST_FIELDS: usize = if cfg!(feature = "avro") { 24 } else { 0 };

/// Runs `$step` with each constant `$slot` below `$count`, which is at most [`MOST_FIELDS`].
macro_rules! unroll {
    ($slot:ident in $count:expr => $step:expr) => {
        unroll!($slot, $count, $step, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    };
    ($slot:ident, $count:expr, $step:expr, $($number:literal)*) => {{$(
        if const { $count > $number } {
            const $slot: usize = $number;
            $step;
        }
    )*}};
}

impl Shape {
    /// How many keys there are, if they are few and each holds the field of its own number. Else 0.
    pub const fn unrolled(&self) -> usize {
        let mut count = 0;
        while count < self.members.len() {
            match self.members[count] {
                Member::Slot(slot) if slot == count && count != MOST_FIELDS => count += 1,
                _ => return 0,
            }
        }
        count
    }
}

pub(super) fn write<R: Fields, S: SerializeStruct>(
    record: &R,
    keys: &[&'static str],
    mut out: S,
) -> Result<S::Ok, S::Error> {
    let keys = &keys[..R::UNROLLED];
    unroll!(SLOT in R::UNROLLED => out.serialize_field(keys[SLOT], &Field::<_, SLOT>(record))?);
    out.end()
}

#[inline]
pub(super) fn read<'de, B: Slots, A: SeqAccess<'de>>(
    slots: &mut B,
    keys: &[&'static str],
    mut seq: A,
) -> Result<(), A::Error> {
    let keys = &keys[..B::UNROLLED];
    unroll!(SLOT in B::UNROLLED => {
        let key = &keys[SLOT];
        seq.next_element_seed(Slot::<_, SLOT>(slots, key))?.ok_or_else(|| key::missing(key))?
    });
    Ok(())
}

struct Field<'a, R, const SLOT: usize>(&'a R);

impl<R: Fields, const SLOT: usize> Serialize for Field<'_, R, SLOT> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize_slot(SLOT, serializer)
    }
}

struct Slot<'a, B, const SLOT: usize>(&'a mut B, &'a &'static str);

impl<'de, B: Slots, const SLOT: usize> DeserializeSeed<'de> for Slot<'_, B, SLOT> {
    type Value = bool;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        self.0.fill(SLOT, deserializer).map_err(|error| key::within(self.1, &error))
    }
}
