//! Writing a struct by its [`Shape`].

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::{Fields, Member, Shape};
use crate::format::foreign;

/// Writes `record`: for text formats sorted and without absent fields, otherwise in full.
/// Columns are sorted and in full.
pub fn serialize<R: Fields, S: Serializer>(
    record: &R,
    shape: &'static Shape,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let entries = |index: usize| {
        let member = &shape.members[index];
        (shape.keys[index], Entry { record, member })
    };
    if serializer.is_human_readable() && !foreign::hides_positions::<S>() {
        let present = shape
            .sorted
            .iter()
            .map(|&index| entries(index))
            .filter(|(_, entry)| foreign::has_columns::<S>() || entry.is_present());
        write(serializer.serialize_struct(shape.name, present.clone().count())?, present)
    } else {
        let count = shape.keys.len();
        write(serializer.serialize_struct(shape.name, count)?, (0..count).map(entries))
    }
}

fn write<S: SerializeStruct>(
    mut out: S,
    entries: impl Iterator<Item = (&'static str, impl Serialize)>,
) -> Result<S::Ok, S::Error> {
    for (key, value) in entries {
        out.serialize_field(key, &value)?;
    }
    out.end()
}

struct Entry<'a, R> {
    record: &'a R,
    member: &'static Member,
}

impl<R: Fields> Entry<'_, R> {
    fn is_present(&self) -> bool {
        let record = self.record;
        match self.member {
            Member::Slot(slot) => record.is_present(*slot),
            Member::Group(group) => {
                group.members.iter().any(|member| Self { record, member }.is_present())
            }
        }
    }
}

impl<R: Fields> Serialize for Entry<'_, R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.member {
            Member::Slot(slot) => self.record.serialize_slot(*slot, serializer),
            Member::Group(group) => serialize(self.record, group, serializer),
        }
    }
}
