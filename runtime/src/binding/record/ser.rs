//! Writing a struct by its [`Shape`].

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Fields, Member, Shape, unrolled};
use crate::format::foreign;

/// Writes `record`: for text formats sorted and without absent fields, otherwise in full.
/// Columns are sorted and in full.
pub fn serialize<R: Fields, S: Serializer>(
    record: &R,
    shape: &'static Shape,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let entry = |index: usize| Entry { record, member: &shape.members[index] };
    if serializer.is_human_readable() && !foreign::hides_positions::<S>() {
        let is_sent = |index: usize| foreign::has_columns::<S>() || entry(index).is_present();
        let mut count = shape.sorted.len();
        if foreign::needs_length::<S>() {
            count = (0..count).filter(|&index| is_sent(index)).count();
        }
        let mut out = serializer.serialize_struct(shape.name, count)?;
        for &index in shape.sorted {
            if is_sent(index) {
                out.serialize_field(shape.keys[index], &entry(index))?;
            }
        }
        return out.end();
    }
    let mut out = serializer.serialize_struct(shape.name, shape.keys.len())?;
    if const { R::UNROLLED > 0 } {
        return unrolled::write(record, shape.keys, out);
    }
    for (index, key) in shape.keys.iter().enumerate() {
        out.serialize_field(key, &entry(index))?;
    }
    out.end()
}

struct Entry<'a, R> {
    record: &'a R,
    member: &'static Member,
}

impl<R: Fields> Entry<'_, R> {
    #[inline]
    fn is_present(&self) -> bool {
        match self.member {
            Member::Slot(slot) => self.record.is_present(*slot),
            Member::Group(group) => Self::has_any(self.record, group),
        }
    }

    // Apart, since a function that calls itself is not inlined.
    #[inline(never)]
    fn has_any(record: &R, group: &'static Shape) -> bool {
        group.members.iter().any(|member| Entry { record, member }.is_present())
    }
}

impl<R: Fields> Serialize for Entry<'_, R> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.member {
            Member::Slot(slot) => self.record.serialize_slot(*slot, serializer),
            Member::Group(group) => serialize(self.record, group, serializer),
        }
    }
}
